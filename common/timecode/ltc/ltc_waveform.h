// What the unfiltered samples say about a word whose place is roughly known.
#pragma once

#include <optional>

#include "common/timecode/ltc/ltc_filter.h"
#include "common/timecode/ltc/ltc_sighting.h"

namespace testsignal {

// Sets the level, and moves the start to where the edges are steepest. A slicer fires early or
// late, as the signal's shape has it.
void measure_word(const LtcFilter& input, double sample_rate, const LtcCells& cells,
                  LtcSighting& sighting);

// The word at a place where one is due, if it has the sync word. With the clock known, whole
// half bits can be summed, which reads through more noise than any slicer.
std::optional<LtcSighting> demodulate_word(const LtcFilter& input, const LtcSighting& place);

}  // namespace testsignal

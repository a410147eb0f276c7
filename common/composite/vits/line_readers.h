// Each recognises one kind of test line by its shape, at any gain, and reads its parts.
#pragma once

#include <optional>

#include "common/composite/vits/line_probe.h"
#include "common/composite/vits/parts.h"

namespace testsignal {

// A real line lies up to a microsecond from where the standard has it.
constexpr double kMostShiftUs = 2;

// Bar, pulses and staircase: lines 17 and 330, and NTC-7's composite line.
std::optional<Parts> read_bar_line(const LineProbe& line);
// Line 18, and NTC-7's combination line.
std::optional<Parts> read_multiburst_line(const LineProbe& line);
// Line 331.
std::optional<Parts> read_chroma_line(const LineProbe& line);

}  // namespace testsignal

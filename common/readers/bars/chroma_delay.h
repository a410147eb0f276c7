// Measures how far the chroma's edges lie from the luma's, between the bars.
#pragma once

#include "common/readers/bars/bars_search.h"

namespace testsignal {

struct ChromaDelay {
  double pixels = 0;  // To the right of where the caps' siting puts it.
  // What noise, or the way in which the bars were drawn, can account for.
  double least_excused = 0;
  double most_excused = 0;
};

// The format must have colour. Nothing if no edge has a step in both.
std::optional<ChromaDelay> measure_chroma_delay(const Frame& frame, const ColourGrid& grid,
                                                const BarsPlace& place);

}  // namespace testsignal

// Reads anyone's colour bars: which they are, and what a chain did to their colours.
#pragma once

#include "common/readers/bars/colour_grid.h"
#include "common/readers/colour/colour_limits.h"
#include "common/readers/finding.h"

namespace testsignal {

struct BarsLimits {
  double max_chroma_delay = 0.3;  // Pixels.
};

class BarsReader {
 public:
  explicit BarsReader(const Format& format) : grid_(format) {}

  Finding read(const Frame& frame, const BarsLimits& limits, const ColourLimits& colour_limits);

 private:
  ColourGrid grid_;
};

}  // namespace testsignal

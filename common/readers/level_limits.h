// The check of black and white that RP 10 and RP 133 share.
#pragma once

#include <cmath>

#include "common/readers/finding.h"
#include "common/text.h"

namespace testsignal {

struct LevelLimits {
  double max_level_error = 2;  // Per cent.

  // Names what is wrong. Empty if both are right.
  std::string wrong_levels(double black, double white) const {
    if (std::max(std::abs(black), std::abs(white - 100)) <= max_level_error) return "";
    return text("the levels are wrong: black is %.1f %% and white %.1f %%, past max-level-error %g",
                black, white, max_level_error);
  }
};

}  // namespace testsignal

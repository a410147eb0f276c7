// Reads the grey scale and the resolution groups of SMPTE RP 133, and names the classic faults.
#pragma once

#include "common/readers/finding.h"
#include "common/readers/level_limits.h"
#include "common/readers/plane.h"

namespace testsignal {

struct Rp133Limits {
  double max_gamma_error = 0.05;
  double min_modulation = 50;  // Per cent.
  bool allow_scaling = false;
  bool invert = false;  // Whether the source inverts the pattern.
};

// `format` has the picture's size.
Finding read_rp133(const Plane& picture, const Format& format, const Rp133Limits& limits,
                   const LevelLimits& level_limits);

}  // namespace testsignal

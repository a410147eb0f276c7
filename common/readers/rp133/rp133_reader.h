// Reads the grey scale and the resolution groups of SMPTE RP 133, and names the classic faults.
#pragma once

#include "common/readers/colour/colour_limits.h"
#include "common/readers/finding.h"
#include "common/readers/plane.h"

namespace testsignal {

struct Rp133Limits {
  double min_modulation = 50;  // Per cent.
  bool allow_scaling = false;
  bool invert = false;  // Whether the source inverts the pattern.
};

// `format` has the picture's size.
Finding read_rp133(const Plane& picture, const Format& format, const Rp133Limits& limits,
                   const ColourLimits& level_limits);

}  // namespace testsignal

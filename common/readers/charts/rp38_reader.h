// Reads geometric distortion from the SMPTE RP 38.1 chart: how far each ring lies from the crossing
// of the standard's grating.
#pragma once

#include "common/readers/finding.h"
#include "common/readers/plane.h"

namespace testsignal {

struct Rp38Limits {
  double max_distortion = 1;  // Per cent of the height: the rings' inner circle.
};

// `format` has the picture's size.
Finding read_rp38(const Plane& picture, const Format& format, const Rp38Limits& limits);

}  // namespace testsignal

// Reads the registration of red and blue against green from the TE179 chart's V marks.
#pragma once

#include "common/readers/finding.h"
#include "common/readers/plane.h"

namespace testsignal {

struct Te179Limits {
  double max_misregistration = 0.05;  // Per cent of the height.
};

// `luma` is the whole frame's, and the chart fills its `area`.
Finding read_te179(const Frame& frame, const Plane& luma, const Rect& area,
                   const Te179Limits& limits);

}  // namespace testsignal

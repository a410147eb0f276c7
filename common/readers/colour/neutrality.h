// Measures the tint of a picture that should be grey all over.
#pragma once

#include "common/readers/finding.h"
#include "common/readers/plane.h"

namespace testsignal {

// Sets `cast`, from the range of levels or the part of `area` that has most, and names color-cast.
// Fringes and noise, which have both signs, are no cast. `luma` is the whole frame's.
void check_neutrality(const Frame& frame, const Plane& luma, const Rect& area, double max_cast,
                      Finding& finding);

}  // namespace testsignal

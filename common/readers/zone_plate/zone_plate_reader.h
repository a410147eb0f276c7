// Reads a chain's frequency response and aliasing from one frame of a circular or elliptical plate.
#pragma once

#include "common/readers/finding.h"
#include "common/readers/plane.h"

namespace testsignal {

struct ZonePlateLimits {
  double min_bandwidth = 0.7;  // Of the lower of the source's Nyquist frequency and the picture's.
  double max_aliasing_db = -12;
  double max_peaking_db = 2;
};

Finding read_zone_plate(const Plane& picture, const Format& format, const ZonePlateLimits& limits);

}  // namespace testsignal

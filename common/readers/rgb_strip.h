// Some rows of a picture as R', G' and B', in per cent.
#pragma once

#include <array>

#include "common/readers/plane.h"

namespace testsignal {

class RgbStrip {
 public:
  // The format must have colour.
  explicit RgbStrip(const Format& format);

  // The frame must hold `area`. The planes are valid until the next call. Nothing is clipped.
  std::array<Plane, 3> read(const Frame& frame, const Rect& area);

 private:
  std::vector<ComponentReader> components_;
  std::array<std::vector<float>, 3> levels_;
};

}  // namespace testsignal

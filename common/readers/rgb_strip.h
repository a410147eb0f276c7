// Some rows of a picture as R', G' and B', in per cent.
#pragma once

#include <array>

#include "common/readers/plane.h"

namespace testsignal {

class RgbStrip {
 public:
  // The format must have colour.
  explicit RgbStrip(const Format& format) : format_(format) {}

  // The frame must hold `area`. The planes are valid until the next call. Nothing is clipped.
  std::array<Plane, 3> read(const Frame& frame, const Rect& area, const Team& team = {});

 private:
  using Readers = std::array<ComponentReader, 3>;

  void read_rgb_row(Readers& readers, const Frame& frame, const Rect& area, int y);

  Format format_;
  std::deque<Readers> readers_;  // For each band.
  std::array<std::vector<float>, 3> levels_;
};

}  // namespace testsignal

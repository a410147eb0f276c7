// Reads steadiness from the SMPTE RP 32 target, by following its large pie from frame to frame.
#pragma once

#include <optional>

#include "common/readers/finding.h"
#include "common/readers/plane.h"

namespace testsignal {

// Peak to peak. Either is just under one pixel of a 1920x1080 picture, or less.
struct Rp32Limits {
  double max_jump = 0.05;   // Per cent of the height.
  double max_weave = 0.05;  // Per cent of the width.
};

class Rp32Reader {
 public:
  Finding read(const Plane& picture, const Format& format, const Rp32Limits& limits);

 private:
  // The extremes of one coordinate so far.
  struct Travel {
    double lowest, highest;
  };
  struct Travels {
    Travel across, down;
  };

  std::optional<Travels> travels_;
};

}  // namespace testsignal

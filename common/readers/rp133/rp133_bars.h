// Reads the bars of one of RP 133's resolution groups, at whatever pitch they arrive.
#pragma once

#include "common/readers/rp133/rp133_place.h"

namespace testsignal {

// The bars of one direction.
struct BarReading {
  // The height of each block's fundamental, in per cent of what the source gave it: high contrast
  // from fine to coarse, then low contrast from faint to strong. 0 for bars that are finer than the
  // picture's pixels. Empty if even the coarse bars are gone, for they give the others' pitch.
  std::vector<double> modulation;
  // The picture's pixels to one of the source's. Unknown for the frequencies of §3.5.
  std::optional<double> scale;
  // Whether a mark covers high-contrast bars. Low-contrast ones that it covers are not a number.
  bool hidden = false;
};

// `group` counts the layout's groups. `swing` is white less black, in per cent.
BarReading read_bars(const Plane& picture, const Rp133Place& place, size_t group, bool upright,
                     double swing);

}  // namespace testsignal

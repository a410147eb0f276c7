// The gamut meter's inner loop. ORC has neither the loads askew nor the branches.
#pragma once

#include "common/draw/canvas.h"
#include "common/levels/gamut/band.h"

namespace testsignal {

// Levels are those of the band's Decoding. A level on a limit is within it.
struct GamutLimits {
  float lowest, highest;
};

struct GamutTally {
  float lowest = HUGE_VALF;  // Of R', G' and B'.
  float highest = -HUGE_VALF;
  // Pixels with any signal outside the limits, above them, and below them.
  uint64_t out = 0, above = 0, below = 0;
  std::array<uint64_t, 4> signals{};  // Pixels with R', G', B' and Y' outside.
  Rect place;                         // Holds them all.

  void include(const Rect& area);
  // Pixels that all have the same R', G', B' and Y'.
  void add_flat(const Rect& area, const std::array<float, 4>& levels, const GamutLimits& limits);
  void add(const GamutTally& other);
};

// Adds a smoothed band to the tally. No pixel can lie beyond what the extremes of the samples round
// it would give, so a tile is passed over if those can change nothing in the tally. The result is
// the same in any order of bands, and comes soonest if those with the extremes come first.
void tally_gamut(const Band& band, const GamutLimits& limits, GamutTally& tally);
void tally_gamut_reference(const Band& band, const GamutLimits& limits, GamutTally& tally);

}  // namespace testsignal

// How the card sits in the picture.
#pragma once

#include "common/card/reading/finder.h"

namespace testsignal {

// Each is for the left, top, right and bottom edge, in pixels of the view.
struct Framing {
  std::array<double, 4> outside{};  // How far the card reaches past the picture; below 0 in a box.
  std::array<double, 4> blanked{};  // How much of the card that is in the picture is black.
  double stretch = 1;               // Its shape as it is shown, over the source's.
};

// `black` and `ground` are the levels at which those arrive.
Framing read_framing(CardView& view, const FoundCard& found, double black, double ground);

}  // namespace testsignal

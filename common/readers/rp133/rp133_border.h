// Tells from RP 133's border whether the picture was cropped.
#pragma once

#include "common/readers/rp133/rp133_place.h"

namespace testsignal {

struct Rp133Border {
  const Plane& picture;
  const Rp133Place& place;
  double ground, line;  // The levels of the background and of the border.

  // At any scale, as far as the rounding of an unknown source's sizes lets one tell.
  bool is_whole() const;
  // To the pixel, for a picture that was not scaled. Generators round the standard's per cents
  // either way. `format` has the picture's size.
  bool is_exact(const Format& format) const;
};

}  // namespace testsignal

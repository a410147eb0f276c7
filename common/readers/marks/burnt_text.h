// Finds a timecode that was burnt in as light figures on a dark box, at any place and size.
#pragma once

#include <optional>

#include "common/readers/plane.h"

namespace testsignal {

// The box. It may reach past the picture.
std::optional<Rect> find_burnt_timecode(const Plane& picture);

}  // namespace testsignal

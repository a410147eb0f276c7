// Tells a picture whose fields lie on each other's lines.
#pragma once

#include <optional>

#include "common/readers/plane.h"

namespace testsignal {

// 0 or 1, if most of the picture's columns are smoother with the rows swapped in pairs from there.
std::optional<int> first_swapped_row(const Plane& picture);

}  // namespace testsignal

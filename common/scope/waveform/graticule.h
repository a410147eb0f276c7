// The scales of level and time: IEEE 205 5.2.4.
#pragma once

#include "common/scope/face.h"

namespace testsignal {

void paint_graticule(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                     Typesetter& typesetter);

}  // namespace testsignal

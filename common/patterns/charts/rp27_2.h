// The SMPTE RP 27.2 registration chart: a black grid, circles, diagonals and wedges on white.
//
// At any aspect ratio the squares are square and 18 high, counted from the centre: 24 across at
// 4:3, and 32 at 16:9. The diagonals join the corners, and the corner circles keep near them.
#pragma once

#include "common/draw/drawing.h"

namespace testsignal {

Drawing rp27_drawing(const Format& format, const std::string& label);

}  // namespace testsignal

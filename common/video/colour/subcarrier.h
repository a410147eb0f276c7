// The colour differences on a composite signal's subcarrier.
#pragma once

#include "common/video/colour/matrix.h"

namespace testsignal {

// U and V are these parts of B' - Y' and R' - Y', in NTSC and PAL alike.
constexpr double kUPerBlueDifference = 0.492111;
constexpr double kVPerRedDifference = 0.877283;

// The same for Cb and Cr.
constexpr double kUPerCb = kUPerBlueDifference * 2 * (1 - kBt601.blue);
constexpr double kVPerCr = kVPerRedDifference * 2 * (1 - kBt601.red);

}  // namespace testsignal

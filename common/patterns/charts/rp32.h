// The SMPTE RP 32 steadiness and registration target: white on black.
//
// At any aspect ratio the inner rectangle takes 90 % of the width and the height, and what stands
// along its sides moves with them. The pies and the wedges keep their place against the centre.
#pragma once

#include "common/draw/drawing.h"

namespace testsignal {

constexpr double kRp32RectangleShare = 0.9;  // To the middle of its lines.
// One inch of film, in picture heights. A2: the rectangle is 30 in high when enlarged 192 times.
constexpr double kRp32Inch = kRp32RectangleShare * 192 / 30;
constexpr double kRp32LineWidth = 0.001 * kRp32Inch;  // §3.3

// A4: the large pie, in the picture's centre. It has kRp32PieSlices white slices and as many black
// ones, all of one angle. A white slice is centred on each half of both axes.
constexpr double kRp32PieRadius = 0.025 * kRp32Inch;
constexpr int kRp32PieSlices = 12;

// A4: eight dots, centred on the rectangle's sides, kRp32DotFromCorner from each corner.
constexpr double kRp32DotRadius = 0.0025 * kRp32Inch;
constexpr double kRp32DotFromCorner = 0.01 * kRp32Inch;

// The inner rectangle's bottom right corner.
constexpr ChartPoint rp32_corner(double aspect) {
  return {kRp32RectangleShare * aspect / 2, kRp32RectangleShare / 2};
}

// Resolution patterns that are too fine for the format's pixels are left out.
Drawing rp32_drawing(const Format& format, const std::string& label);

}  // namespace testsignal

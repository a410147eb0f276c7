// The TE179 registration chart: five rows of five dark V marks.
//
// At any aspect ratio the marks stand in the middles of a 5 x 5 division of the picture. Their size
// follows the height, and their arms stay at 45° on the display, as the data sheet's equations
// need.
#pragma once

#include "common/draw/drawing.h"

namespace testsignal {

constexpr int kTe179Columns = 5;
constexpr int kTe179Rows = 5;

// The levels that the data sheet has the camera set to: 70 %, and 35 mV of 700.
constexpr float kTe179Background = 70;
constexpr float kTe179MarkLevel = 5;

// A V points down. The level line through its centre crosses the middle of each arm
// kTe179ArmOffset to the side; a line that is d lower crosses them d nearer. The arms are apart and
// whole for kTe179ArmReach above and below the centre.
constexpr double kTe179ArmOffset = 0.04;
constexpr double kTe179ArmWidth = 0.02;  // Along a level line.
constexpr double kTe179ArmReach = kTe179ArmOffset - kTe179ArmWidth / 2;

// `column` and `row` count from 0; the chart and the data sheet number them from 1.
constexpr ChartPoint te179_mark_centre(double aspect, double column, double row) {
  return {((column + 0.5) / kTe179Columns - 0.5) * aspect, (row + 0.5) / kTe179Rows - 0.5};
}

Drawing te179_drawing(const Format& format, const std::string& label);

}  // namespace testsignal

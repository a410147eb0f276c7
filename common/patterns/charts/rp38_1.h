// The SMPTE RP 38.1 linearity chart: black rings on grey, and the grating that they should meet.
//
// The grating is defined in time, so at any aspect ratio the columns spread over the same shares of
// the width. The rings stay round, and keep their size against the height.
#pragma once

#include "common/draw/drawing.h"

namespace testsignal {

constexpr int kRp38Columns = 17;           // §3.4: named 1 to 17
constexpr int kRp38Rows = 14;              // §3.4: named A to N
constexpr double kRp38InnerRadius = 0.01;  // §3.3
constexpr double kRp38OuterRadius = 0.02;

// §3.7: a twentieth of a line of 858 samples, of which the width is 720, and a fifteenth of a
// raster of 525 lines, of which the height is 486.
constexpr double kRp38ColumnPitchOfWidth = 858.0 / 20 / 720;
constexpr double kRp38RowPitch = 525.0 / 15 / 486;

// `column` and `row` count from 0. Lettering, arrows and the cross lie midway between rings.
constexpr ChartPoint rp38_ring_centre(double aspect, double column, double row) {
  return {(column - (kRp38Columns - 1) / 2.0) * kRp38ColumnPitchOfWidth * aspect,
          (row - (kRp38Rows - 1) / 2.0) * kRp38RowPitch};
}

enum class Grating { off, over, alone };

Drawing rp38_drawing(const Format& format, Grating grating, const std::string& label);

}  // namespace testsignal

#include "common/patterns/charts/rp38_1.h"

#include "common/patterns/charts/density.h"

namespace testsignal {
namespace {

constexpr double kBackgroundDensity = 0.6;   // §5.1
constexpr double kGratingWidth = 2.0 / 486;  // §3.7: one line of each field.

// The dimensional drawing is not in the text, so these are ours.
constexpr double kCrossSize = 0.024;
constexpr double kCrossLineWidth = 0.006;
constexpr double kArrowLength = 0.03;
constexpr double kBorderWidth = 0.002;
constexpr double kLetterHeight = 0.016;

// §3.3
void add_rings(Layer& ink, double aspect) {
  for (int row = 0; row < kRp38Rows; ++row) {
    for (int column = 0; column < kRp38Columns; ++column) {
      ink.rings.push_back(
          {rp38_ring_centre(aspect, column, row), kRp38InnerRadius, kRp38OuterRadius});
    }
  }
}

// §3.4
void add_names(Layer& ink, double aspect) {
  for (int column = 1; column < kRp38Columns - 1; ++column) {
    ink.texts.push_back(
        {std::to_string(column + 1), rp38_ring_centre(aspect, column, 0.5), kLetterHeight});
  }
  for (int row = 1; row < kRp38Rows - 1; ++row) {
    ink.texts.push_back({std::string(1, static_cast<char>('A' + row)),
                         rp38_ring_centre(aspect, 0.5, row), kLetterHeight});
  }
}

// §3.5
void add_cross(Layer& ink) {
  ink.add_box({}, kCrossSize, kCrossLineWidth);
  ink.add_box({}, kCrossLineWidth, kCrossSize);
}

// §3.6
void add_boundary(Layer& ink, double aspect) {
  ink.add_boundary_arrows(aspect, rp38_ring_centre(aspect, 12.5, 10.5), kArrowLength);
  for (const double side : {-0.5, 0.5}) {
    ink.add_box({0, side * (1 - kBorderWidth)}, aspect, kBorderWidth);
    ink.add_box({side * (aspect - kBorderWidth), 0}, kBorderWidth, 1);
  }
}

// §3.7
Layer grating_lines(double aspect) {
  Layer lines = {100};
  for (int column = 0; column < kRp38Columns; ++column) {
    lines.add_box({rp38_ring_centre(aspect, column, 0).x, 0}, kGratingWidth, 1);
  }
  for (int row = 0; row < kRp38Rows; ++row) {
    lines.add_box({0, rp38_ring_centre(aspect, 0, row).y}, aspect, kGratingWidth);
  }
  return lines;
}

ChartText title(const std::string& words, double aspect, double row) {
  return {words, {0, rp38_ring_centre(aspect, 0, row).y}, kLetterHeight, 0.8 * aspect};
}

}  // namespace

Drawing rp38_drawing(const Format& format, Grating grating, const std::string& label) {
  const double aspect = ChartSpace(format).aspect;
  const ChartText caption = title(label, aspect, 11.5);
  if (grating == Grating::alone) {
    return {0, {grating_lines(aspect), {.percent = 100, .texts = {caption}}}};
  }

  const float black = percent_from_density(kLowlightDensity, format.transfer);  // §5.2, §5.3
  Layer ink = {black};
  add_rings(ink, aspect);
  add_boundary(ink, aspect);
  Drawing chart = {percent_from_density(kBackgroundDensity, format.transfer), {ink}};
  if (grating == Grating::over) chart.layers.push_back(grating_lines(aspect));

  // These stand on the grating's lines, which would hide them.
  Layer signs = {.percent = black,
                 .texts = {title("SMPTE RP 38.1", aspect, 12.5), caption}};  // §3.8
  add_names(signs, aspect);
  add_cross(signs);
  chart.layers.push_back(signs);
  return chart;
}

}  // namespace testsignal

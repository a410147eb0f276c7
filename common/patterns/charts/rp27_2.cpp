#include "common/patterns/charts/rp27_2.h"

#include "common/patterns/charts/density.h"

namespace testsignal {
namespace {

constexpr double kSquare = 1.0 / 18;    // §3.3
constexpr double kLineWidth = 0.00167;  // §4.4

// The dimensional drawings are not in the text, so these are ours.
constexpr double kCentreRadii[] = {4 * kSquare, 8 * kSquare};
constexpr double kCornerRadius = 2 * kSquare;
constexpr int kCornerRow = 6;  // Squares from the centre.
constexpr double kWedgeCoarseTvLines = 200;
constexpr double kWedgeFineTvLines = 600;
constexpr double kArrowLength = 0.75 * kSquare;
constexpr double kBorderWidth = 0.008;
constexpr double kLetterHeight = 0.02;

// The grid crossing that is nearest to the diagonal.
ChartPoint corner_circle_centre(double aspect, ChartPoint quadrant) {
  return {quadrant.x * std::round(kCornerRow * aspect) * kSquare,
          quadrant.y * kCornerRow * kSquare};
}

// §3.3: the outermost square's depth has half squares.
void add_grid(Layer& ink, double aspect) {
  for (const bool upright : {true, false}) {
    const double across = upright ? aspect : 1;
    const double length = upright ? 1 : aspect;
    const auto add_piece = [&](double position, double from, double to) {
      ink.add_line(turned({}, {position, from}, upright ? 0 : 1),
                   turned({}, {position, to}, upright ? 0 : 1), kLineWidth);
    };
    const int last = static_cast<int>((across - kLineWidth) / kSquare);
    for (int halves = -last; halves <= last; ++halves) {
      const double position = halves * kSquare / 2;
      if (halves % 2 == 0 || std::abs(position) > across / 2 - kSquare) {
        add_piece(position, -length / 2, length / 2);
      } else {
        add_piece(position, -length / 2, kSquare - length / 2);
        add_piece(position, length / 2 - kSquare, length / 2);
      }
    }
  }
}

// §3.4
void add_circles_and_diagonals(Layer& ink, double aspect) {
  for (const double radius : kCentreRadii) ink.add_circle({}, radius, kLineWidth);
  for (const ChartPoint& quadrant : kQuadrants) {
    ink.add_circle(corner_circle_centre(aspect, quadrant), kCornerRadius, kLineWidth);
  }
  for (const double side : {-0.5, 0.5}) {
    ink.add_line({side * aspect, -0.5}, {-side * aspect, 0.5}, kLineWidth);
  }
}

// §3.5: four wedges that narrow towards `centre`, each of four black lines on a white ground.
void add_wedges(Layer& ground, Layer& ink, ChartPoint centre, double near, double far) {
  for (int turns = 0; turns < 4; ++turns) {
    // The sides are counted in lines from the wedge's axis.
    const auto strip = [&](double left, double right) {
      return Polygon{turned(centre, {left / kWedgeFineTvLines, near}, turns),
                     turned(centre, {right / kWedgeFineTvLines, near}, turns),
                     turned(centre, {right / kWedgeCoarseTvLines, far}, turns),
                     turned(centre, {left / kWedgeCoarseTvLines, far}, turns)};
    };
    ground.polygons.push_back(strip(-5, 5));
    for (const double line : {-3, -1, 1, 3}) ink.polygons.push_back(strip(line - 0.5, line + 0.5));
  }
}

// §3.6: black and white by turns, a square at a time.
void add_border(Layer& ink, double aspect) {
  for (int turns = 0; turns < 4; ++turns) {
    const double distance = ((turns % 2 == 0 ? aspect : 1) - kBorderWidth) / 2;
    const int last = static_cast<int>((turns % 2 == 0 ? 1 : aspect) / kSquare / 4) + 1;
    for (int pair = -last; pair <= last; ++pair) {
      ink.add_line(turned({}, {distance, 2 * pair * kSquare}, turns),
                   turned({}, {distance, (2 * pair + 1) * kSquare}, turns), kBorderWidth);
    }
  }
}

}  // namespace

Drawing rp27_drawing(const Format& format, const std::string& label) {
  const double aspect = ChartSpace(format).aspect;
  const float white = 100;                                                      // §5.2
  const float black = percent_from_density(kLowlightDensity, format.transfer);  // §5.3, §5.4
  Layer lines = {black};
  add_grid(lines, aspect);
  add_circles_and_diagonals(lines, aspect);
  add_border(lines, aspect);
  lines.add_boundary_arrows(aspect, {6 * kSquare, 4 * kSquare}, kArrowLength);

  Layer ground = {white};
  Layer wedges = {black};
  add_wedges(ground, wedges, {}, 0.75 * kSquare, 3.75 * kSquare);
  for (const ChartPoint& quadrant : kQuadrants) {
    add_wedges(ground, wedges, corner_circle_centre(aspect, quadrant), 0.4 * kSquare,
               1.8 * kSquare);
  }
  const double room = 2 * (corner_circle_centre(aspect, {1, 1}).x - kCornerRadius - kLetterHeight);
  wedges.texts = {{"SMPTE RP 27.2", {0, 6.5 * kSquare}, kLetterHeight, room, true},  // §3.7
                  {label, {0, -6.5 * kSquare}, kLetterHeight, room, true}};
  return {white, {lines, ground, wedges}};
}

}  // namespace testsignal

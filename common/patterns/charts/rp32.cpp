#include "common/patterns/charts/rp32.h"

#include <numbers>

#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kMil = kRp32Inch / 1000;
constexpr double kMillimetre = kRp32Inch / 25.4;

constexpr double kWedgeWidth = 2 * kMil;    // A3
constexpr double kScaleStep = 2.5 * kMil;   // A4
constexpr double kBlockHeight = 7 * kMil;   // A6
constexpr double kResolutionStepLog = 0.1;  // A7

// The figures are not in the text, so these are ours, as are the places below.
constexpr double kWedgeLength = 30 * kMil;
constexpr double kWedgeDistance = 32 * kMil;
constexpr double kBlockWidth = 6 * kMil;
constexpr double kCoarsestResolutionLog = 1.3;  // 20 lines per millimetre
constexpr double kLetterHeight = 3 * kMil;

// A4, A8
void add_pie(Layer& ink, ChartPoint centre, double radius) {
  constexpr int kChords = 32;
  constexpr double kSliceAngle = std::numbers::pi / kRp32PieSlices;
  Polygon slices;
  for (int slice = 0; slice < kRp32PieSlices; ++slice) {
    slices.push_back(centre);
    for (int chord = 0; chord <= kChords; ++chord) {
      const double angle = kSliceAngle * (2 * slice - 0.5 + static_cast<double>(chord) / kChords);
      slices.push_back({centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)});
    }
  }
  ink.polygons.push_back(slices);
}

// A3: the A wedges' inner sides are upright, and the B wedges' outer sides level. A tick stands
// beside the place where a wedge is half as wide.
void add_wedges(Layer& ink) {
  for (int turns = 0; turns < 4; ++turns) {
    const bool is_a = turns % 2 == 0;
    const auto at = [&](double outward, double along) {
      return turned({}, {kWedgeDistance + outward, along}, turns);
    };
    ink.polygons.push_back({at(0, -kWedgeLength / 2), at(0, kWedgeLength / 2),
                            at(is_a ? kWedgeWidth : -kWedgeWidth, kWedgeLength / 2)});
    ink.add_line(at(3 * kMil, 0), at(5 * kMil, 0), kRp32LineWidth);
    ink.texts.push_back({is_a ? "A" : "B", at(0, -kWedgeLength / 2 - 4 * kMil), kLetterHeight});
  }
}

// A4, A6: each side of the rectangle, with a scale across its middle and a dot near each end.
void add_sides(Layer& ink, ChartPoint corner) {
  for (int turns = 0; turns < 4; ++turns) {
    const double distance = turns % 2 == 0 ? corner.x : corner.y;
    const double reach = turns % 2 == 0 ? corner.y : corner.x;
    const auto add_line = [&](double outward, double half_length) {
      ink.add_line(turned({}, {distance + outward, -half_length}, turns),
                   turned({}, {distance + outward, half_length}, turns), kRp32LineWidth);
    };
    add_line(0, reach + kRp32LineWidth / 2);
    for (const int step : {-3, -2, -1, 1, 2, 3}) {
      add_line(step * kScaleStep, (step % 2 == 0 ? 4 : 2) * kMil);
    }
    for (const double along : {kRp32DotFromCorner - reach, reach - kRp32DotFromCorner}) {
      ink.rings.push_back({turned({}, {distance, along}, turns), 0, kRp32DotRadius});
    }
  }
}

// A5, A6: the blocks step inwards from the top and the bottom, so each has black above and below.
void add_ghost_blocks(Layer& ink, Layer& cut_out, ChartPoint corner) {
  for (const int turns : {0, 2}) {
    for (int block = 0; block < 4; ++block) {
      const ChartPoint centre = turned(
          {},
          {9 * kMil + block * kBlockWidth, corner.y - kScaleStep - (block + 0.5) * kBlockHeight},
          turns);
      ink.add_box(centre, kBlockWidth, kBlockHeight);
      cut_out.texts.push_back({std::string(1, static_cast<char>('A' + block)), centre, 4 * kMil});
    }
  }
}

// A7: two rows of four patterns. Each has its lines per millimetre, three upright bars and three
// level ones.
void add_resolution_chart(Layer& ink, ChartPoint centre, const ChartSpace& space) {
  constexpr double kBarLength = 5 * kMil;
  for (int pattern = 0; pattern < 8; ++pattern) {
    const double per_mm = std::pow(10, kCoarsestResolutionLog + pattern * kResolutionStepLog);
    const double bar = kMillimetre / per_mm / 2;
    if (bar * std::min(space.rows, space.columns) < 1) return;
    const double x = centre.x + (pattern % 4 - 1.5) * 10 * kMil;
    const double y = centre.y + (pattern < 4 ? -10 : 10) * kMil;
    ink.texts.push_back({text("%.0f", per_mm), {x, y - 6 * kMil}, kLetterHeight});
    for (const double offset : {-2 * bar, 0.0, 2 * bar}) {
      ink.add_box({x + offset, y}, bar, kBarLength);
      ink.add_box({x, y + 6.5 * kMil + offset}, kBarLength, bar);
    }
  }
}

// A8
void add_focus_marks(Layer& ink, ChartPoint corner) {
  const double letter_x = corner.x - 14 * kMil;
  for (const double side : {-1, 1}) {
    ink.texts.push_back({"A", {side * letter_x, 0}, 7 * kMil});
    add_pie(ink, {side * (kWedgeDistance + letter_x + 2 * kMil) / 2, 0}, 9 * kMil);
  }
}

}  // namespace

Drawing rp32_drawing(const Format& format, const std::string& label) {
  const ChartSpace space(format);
  const ChartPoint corner = rp32_corner(space.aspect);
  Layer ink = {100};
  Layer cut_out = {0};
  add_pie(ink, {}, kRp32PieRadius);
  add_wedges(ink);
  add_sides(ink, corner);
  add_ghost_blocks(ink, cut_out, corner);
  add_focus_marks(ink, corner);
  for (const auto& [x, y] : kQuadrants) {
    add_resolution_chart(ink, {x * (corner.x - 26 * kMil), y * (corner.y - 28 * kMil)}, space);
  }
  const double room = 2 * (corner.x - 46 * kMil);  // Between the resolution charts.
  ink.texts.push_back({"SMPTE RP 32", {0, -42 * kMil}, kLetterHeight, room});
  ink.texts.push_back({label, {0, 42 * kMil}, kLetterHeight, room});
  return {0, {ink, cut_out}};
}

}  // namespace testsignal

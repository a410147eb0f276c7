#include "common/patterns/charts/te179.h"

namespace testsignal {
namespace {

constexpr double kArrowLength = 0.03;
constexpr double kLetterHeight = 0.018;

Polygon v_mark(ChartPoint centre) {
  const double inner = kTe179ArmOffset - kTe179ArmWidth / 2;
  const double outer = kTe179ArmOffset + kTe179ArmWidth / 2;
  const double top = centre.y - kTe179ArmReach;
  return {{centre.x - outer - kTe179ArmReach, top},
          {centre.x - inner - kTe179ArmReach, top},
          {centre.x, centre.y + inner},
          {centre.x + inner + kTe179ArmReach, top},
          {centre.x + outer + kTe179ArmReach, top},
          {centre.x, centre.y + outer}};
}

// Results name a mark as column-row.
void add_numbers(Layer& ink, double aspect) {
  for (int column = 0; column < kTe179Columns; ++column) {
    ink.texts.push_back(
        {std::to_string(column + 1), te179_mark_centre(aspect, column, -0.37), kLetterHeight});
  }
  for (int row = 0; row < kTe179Rows; ++row) {
    ink.texts.push_back({std::to_string(row + 1),
                         {kLetterHeight - aspect / 2, te179_mark_centre(aspect, 0, row + 0.25).y},
                         kLetterHeight});
  }
}

}  // namespace

Drawing te179_drawing(const Format& format, const std::string& label) {
  const double aspect = ChartSpace(format).aspect;
  Layer ink = {kTe179MarkLevel};
  for (int row = 0; row < kTe179Rows; ++row) {
    for (int column = 0; column < kTe179Columns; ++column) {
      ink.polygons.push_back(v_mark(te179_mark_centre(aspect, column, row)));
    }
  }
  add_numbers(ink, aspect);
  ink.add_boundary_arrows(aspect, te179_mark_centre(aspect, 3.5, 3.5), kArrowLength);
  ink.texts.push_back({"TE179", te179_mark_centre(aspect, 2, 4.38), kLetterHeight});
  ink.texts.push_back({label, te179_mark_centre(aspect, 2, 3.55), kLetterHeight, 0.8 * aspect});
  return {kTe179Background, {ink}};
}

}  // namespace testsignal

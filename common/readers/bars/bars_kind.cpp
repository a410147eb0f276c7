#include "common/readers/bars/bars_kind.h"

#include "common/maths.h"

namespace testsignal {
namespace {

// A patch of grey that a layout has, between two places that count bars.
struct Grey {
  double from, to;
  double percent;
};

// Narrow enough for every generator's widths.
constexpr std::array<Grey, 3> kRp219Foot = {{{1.8, 3.2, 100}, {0.3, 1.2, 0}, {3.7, 4.15, 0}}};
constexpr std::array<Grey, 2> kEg1Foot = {{{1.5, 2.15, 100}, {4.2, 4.55, 0}}};
constexpr CellSpan kEg1Q = {2.8, 3.3};

// Looks at rows other than the bars' own.
class Surroundings {
 public:
  Surroundings(const ColourGrid& grid, const BarsPlace& place)
      : grid_(grid), place_(place), cube_(place.colours) {}

  YCbCr colour(int row, double from, double to) const {
    return mean_of(cells_in(grid_.row(row), place_.span(from, to)));
  }
  // From 0 for the bars' black to 1 for their white. Not a number for a colour.
  double grey(int row, double from, double to) const {
    const YCbCr above = colour(row, from, to) - cube_.base;
    const double share = above.luma / cube_.swing.luma;
    const double tint = std::min(chroma_of(above - share * cube_.swing),
                                 chroma_of(above + cube_.base - place_.colours[0]));
    return tint < 0.12 * cube_.swing.luma ? share : NAN;
  }
  bool shows(int row, const Grey& patch) const {
    const double middle = (patch.from + patch.to) / 2;
    const double left = grey(row, patch.from, middle);
    const double right = grey(row, middle, patch.to);
    // A conversion or a gamma lifts the black and the white that the colours imply.
    const double white_bar =
        std::min((place_.colours[0] - cube_.base).luma / cube_.swing.luma, 1.0);
    return std::abs(left - right) < 0.06 &&
           (patch.percent > 0 ? left > 0.85 * white_bar : left < 0.15);
  }
  bool shows(int row, std::span<const Grey> patches) const {
    return std::all_of(patches.begin(), patches.end(),
                       [&](const Grey& patch) { return shows(row, patch); });
  }

  // None if they are too few to be more than chance.
  template <class Test>
  std::vector<int> rows_where(const Test& test) const {
    std::vector<int> rows;
    for (int row = 0; row < grid_.rows(); ++row) {
      if (test(row)) rows.push_back(row);
    }
    return rows.size() >= std::max<size_t>(place_.rows.size() / 16, 2) ? rows : std::vector<int>();
  }

  void add(BarsKind& kind, const std::vector<int>& rows, std::span<const Grey> greys) const {
    for (const auto& [from, to, percent] : greys) {
      kind.patches.push_back(
          {{percent, percent, percent}, grid_.colour_of(rows, place_.span(from, to))});
    }
    kind.upside_down = rows.back() < place_.rows[place_.rows.size() / 2];
  }

 private:
  const ColourGrid& grid_;
  const BarsPlace& place_;
  ColourCube cube_;
};

// BT.2111's stair has steps of 10 %, each half a bar wide, from the second bar on.
Grey stair_step(int step) { return {1.1 + step / 2.0, 1.4 + step / 2.0, 10.0 * step}; }

// A ramp rises as much within a step as from one to the next.
bool has_stair(const Surroundings& around, int row) {
  double within = 0;
  double before = -HUGE_VAL;
  double first = 0;
  for (int step = 0; step <= 8; ++step) {
    const auto [from, to, percent] = stair_step(step);
    const double left = around.grey(row, from, from + 0.15);
    const double right = around.grey(row, from + 0.15, to);
    if (!(left + right > before + 0.06)) return false;
    if (step == 0) first = left + right;
    before = left + right;
    within += right - left;
  }
  return first < 0.3 && before - first > 1.5 && std::abs(within) < 0.07 * (before - first);
}

bool identify_bt2111(const Surroundings& around, const BarsPlace& place, BarsKind& kind) {
  constexpr double kPqWhite = 100.0 * (573 - 64) / 876;
  const auto rows = around.rows_where([&](int row) { return has_stair(around, row); });
  // Above the bars are the same at 100 %.
  const auto brighter = around.rows_where([&](int row) {
    return around.grey(row, 0.25, 0.75) > 1.15 &&
           around.colour(row, 1.25, 1.75).luma > place.colours[0].luma &&
           around.colour(row, 6.25, 6.75).luma < place.colours[4].luma + 10;
  });
  if (rows.empty() || brighter.empty()) return false;
  around.add(kind, rows,
             std::array{stair_step(0), stair_step(2), stair_step(4), stair_step(6), stair_step(8),
                        stair_step(10)});
  // 67 % lies between the two levels that the bars may have.
  const double between =
      (kind.patches[kBars + 3].measured.luma * 2 + kind.patches[kBars + 4].measured.luma) / 3;
  kind.range = place.colours[0].luma > between ? DynamicRange::hlg : DynamicRange::pq;
  const double level = kind.range == DynamicRange::hlg ? 75 : kPqWhite;
  kind.set_levels(level, level);
  kind.name = "bt2111";
  return true;
}

// RP 219 and EG 1 have black and 100 % white below the bars.
bool identify_by_foot(const Surroundings& around, const BarsPlace& place, BarsKind& kind) {
  constexpr double kDimmer = 0.92;  // 75 % bars reach 0.87 of white under a gamma of 0.5.
  const auto rp219 = around.rows_where([&](int row) { return around.shows(row, kRp219Foot); });
  const auto eg1 = around.rows_where([&](int row) {
    const double white = around.colour(row, kEg1Foot[0].from, kEg1Foot[0].to).luma;
    return around.shows(row, kEg1Foot) &&
           around.colour(row, kEg1Q.from, kEg1Q.to).luma < white / 2 &&
           around.colour(row, 0.3, 1.1).luma < white / 2;
  });
  if (rp219.empty() && eg1.empty()) return false;
  if (rp219.size() > eg1.size()) {
    around.add(kind, rp219, kRp219Foot);
    kind.name = "rp219";
  } else {
    around.add(kind, eg1, kEg1Foot);
    kind.name = "eg1";
  }
  const double white = kind.patches[kBars].measured.luma;
  const double black = kind.patches.back().measured.luma;
  const ColourCube cube(place.colours);
  const auto level_of = [&](double luma) {
    return luma - black < kDimmer * (white - black) ? 75 : 100;
  };
  const int white_bar = level_of(place.colours[0].luma);
  kind.set_levels(white_bar, std::min(white_bar, level_of((cube.base + cube.swing).luma +
                                                          0.05 * (white - black))));
  if (kind.level == 100) kind.name += "-100";
  return true;
}

// Bars alone, which may end in a black one.
void identify_plain(const Surroundings& around, const ColourGrid& grid, const BarsPlace& place,
                    BarsKind& kind) {
  constexpr double kBrighter = 1.15;
  // Midway between 75 % with its range expanded and 100 % with its range compressed.
  constexpr double kFullWhite = 86;
  constexpr Grey kBlackBar = {7.25, 7.65, 0};
  std::vector<int> rows = place.rows;
  std::erase_if(rows, [&](int row) { return !around.shows(row, kBlackBar); });
  const bool eight = 2 * rows.size() > place.rows.size();
  if (eight)
    kind.patches.push_back({{}, grid.colour_of(rows, place.span(kBlackBar.from, kBlackBar.to))});
  const ColourCube cube(place.colours);
  const double white = place.colours[0].luma;
  if (white - cube.base.luma > kBrighter * cube.swing.luma) {
    kind.set_levels(100, 75);
    kind.name = "ebu-75";
  } else if (white > kFullWhite) {
    kind.set_levels(100, 100);
    kind.name = "ebu-100";
  } else {
    kind.set_levels(75, 75);
    kind.name = "plain-75";
  }
}

}  // namespace

void BarsKind::set_levels(double white, double colours) {
  level = colours;
  for (int bar = 0; bar < kBars; ++bar) {
    const double top = bar == 0 ? white : colours;
    const Rgb& has = kBarPrimaries.at(bar);
    patches[bar].intended = {top * has.red, top * has.green, top * has.blue};
  }
}

BarsKind identify_bars(const ColourGrid& grid, const BarsPlace& place) {
  BarsKind kind;
  for (const YCbCr& colour : place.colours) kind.patches.push_back({{}, colour});
  const Surroundings around(grid, place);
  if (!identify_bt2111(around, place, kind) && !identify_by_foot(around, place, kind)) {
    identify_plain(around, grid, place, kind);
  }
  return kind;
}

}  // namespace testsignal

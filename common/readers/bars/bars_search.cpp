#include "common/readers/bars/bars_search.h"

#include "common/readers/fit.h"

namespace testsignal {
namespace {

// Of the picture's width.
constexpr double kNarrowestBar = 0.035;
constexpr double kWidestBar = 0.21;
constexpr double kLeastSwing = 15;  // Per cent.

// The steepest steps of a line, from left to right.
std::vector<double> edges_of(ColourLine line) {
  constexpr double kFaintest = 1.5;
  constexpr size_t kMost = 32;
  const int size = static_cast<int>(line.size());
  const int reach = std::max(size / 80, 1);
  std::vector<double> steps(size + 1);
  for (int x = reach; x + reach <= size; ++x) {
    steps[x] = size_of(mean_of(line.subspan(x, reach)) - mean_of(line.subspan(x - reach, reach)));
  }
  std::vector<std::pair<double, int>> peaks;
  for (int x = reach; x + reach <= size; ++x) {
    const auto here = steps.begin() + x;
    if (*here > kFaintest && std::max_element(here - reach, here + reach + 1) == here) {
      peaks.emplace_back(-*here, x);
    }
  }
  std::sort(peaks.begin(), peaks.end());
  std::vector<double> edges;
  for (size_t i = 0; i < std::min(peaks.size(), kMost); ++i) edges.push_back(peaks[i].second);
  std::sort(edges.begin(), edges.end());
  return edges;
}

// Without colour, only a standard matrix's uneven steps tell bars from a grey scale.
bool has_steps_of_a_matrix(const BarColours& bars) {
  constexpr double kTolerance = 0.025;
  const double whole = bars[1].luma - bars.back().luma;
  return std::any_of(std::begin(kNamedMatrices), std::end(kNamedMatrices), [&](const auto& named) {
    const auto luma = [&](int bar) { return named.matrix.to_ycbcr(kBarPrimaries.at(bar)).luma; };
    for (int bar = 1; bar + 1 < kBars; ++bar) {
      const double step = (luma(bar) - luma(bar + 1)) / (luma(1) - luma(kBars - 1));
      if (std::abs((bars.at(bar).luma - bars.at(bar + 1).luma) / whole - step) > kTolerance)
        return false;
    }
    return true;
  });
}

bool are_colour_bars(const BarsPlace& place, bool hdr) {
  // Of the swing. Clipping and gamma bend the cube, but fewer bars have to fit better.
  const double worst_corner = place.cut_off.any() ? 0.05 : 0.12;
  const double bend = hdr && place.cut_off.none() ? 2.5 : 1;
  const BarColours& bars = place.colours;
  constexpr double kLeastChroma = 3;
  const ColourCube cube(bars);
  const double swing = cube.swing.luma;
  if (!(swing > kLeastSwing)) return false;
  const double chroma =
      std::max({chroma_of(cube.red), chroma_of(cube.green), chroma_of(cube.blue)});
  const YCbCr white = bars.front() - (cube.base + cube.swing);
  if (cube.error > bend * worst_corner * std::max(swing, 2 * chroma) ||
      std::min({cube.red.luma, cube.green.luma, cube.blue.luma}) < -0.02 * swing ||
      white.luma < -0.25 * bend * swing || white.luma > 0.6 * swing ||
      chroma_of(white) > bend * (0.15 * swing + 0.3 * chroma)) {
    return false;
  }
  // Any five neighbouring bars have some such cube. The right ones have a grey diagonal, and get
  // darker one by one.
  const auto darker = [](const YCbCr& a, const YCbCr& b) { return a.luma < b.luma; };
  if (place.cut_off.any() && (chroma_of(cube.swing) > 0.25 * chroma + 1 ||
                              !std::is_sorted(bars.rbegin(), bars.rend(), darker)))
    return false;
  // A tinted grey scale has chroma too, but it all points one way.
  const bool coloured = chroma > kLeastChroma && chroma_of(cube.swing) < chroma;
  return coloured || (has_steps_of_a_matrix(bars) && bars[0].luma > bars[1].luma + 0.03 * swing);
}

void imply_cut_bars(BarsPlace& place) {
  auto& [white, yellow, cyan, green, magenta, red, blue] = place.colours;
  if (place.cut_off[kBars - 1]) blue = 0.5 * (cyan + red + magenta + green) - yellow;
  if (place.cut_off[0]) white = yellow + 0.5 * (cyan - green + magenta - red);
}

// Fills in the colours. Each bar must be flat.
bool has_bars(ColourLine line, bool hdr, BarsPlace& place) {
  constexpr double kRoughest = 0.1;  // Of the swing.
  for (int bar = 0; bar < kBars; ++bar) {
    const ColourLine cells = cells_in(line, place.middle_of(bar));
    place.cut_off[bar] = static_cast<double>(cells.size()) < 0.25 * std::abs(place.width);
    if (place.cut_off[bar] && bar > 0 && bar < kBars - 1) return false;
    place.colours.at(bar) = mean_of(cells);
  }
  imply_cut_bars(place);
  if (!are_colour_bars(place, hdr)) return false;
  const double roughest = kRoughest * ColourCube(place.colours).swing.luma;
  for (int bar = 0; bar < kBars; ++bar) {
    std::vector<double> errors;
    for (const YCbCr& cell : cells_in(line, place.middle_of(bar))) {
      errors.push_back(size_of(cell - place.colours.at(bar)));
    }
    if (!place.cut_off[bar] && median(errors) > roughest) return false;
  }
  return true;
}

// How far the edges lie from those between bars, at worst, and the bars that fit them best.
double fit_to_edges(const std::vector<double>& edges, double size, BarsPlace& place) {
  LeastSquares<2> fit;
  double misfit = 0;
  for (int bar = 1; bar < kBars; ++bar) {
    const double x = place.start + bar * place.width;
    if (std::min(x, size - x) < 0.3 * std::abs(place.width)) continue;
    const double edge = *std::min_element(edges.begin(), edges.end(), [&](double a, double b) {
      return std::abs(a - x) < std::abs(b - x);
    });
    misfit = std::max(misfit, std::abs(edge - x));
    fit.add({1, static_cast<double>(bar)}, edge);
  }
  const auto line = fit.solve();
  if (!line) return HUGE_VAL;
  place.start = (*line)[0];
  place.width = (*line)[1];
  return misfit;
}

// Tries each pair of edges as the outer ones of the three bars in the middle.
std::optional<BarsPlace> bars_in(ColourLine line, bool hdr) {
  constexpr double kSlack = 0.12;  // Of a bar.
  const std::vector<double> edges = edges_of(line);
  const auto size = static_cast<double>(line.size());
  std::optional<BarsPlace> best;
  double least_doubt = HUGE_VAL;
  for (const double first : edges) {
    for (const double last : edges) {
      const double width = std::abs(last - first) / 3;
      if (width < std::max(kNarrowestBar * size, 3.0) || width > kWidestBar * size) continue;
      BarsPlace place = {first - 2 * (last - first) / 3, (last - first) / 3, {}};
      const double misfit = fit_to_edges(edges, size, place);
      if (misfit > kSlack * width + 1 || !has_bars(line, hdr, place)) continue;
      const double doubt = misfit + static_cast<double>(place.cut_off.count()) * size;
      if (doubt >= least_doubt) continue;
      best = place;
      least_doubt = doubt;
    }
  }
  return best;
}

// Those in which most of the bars show. An ident may cover the others.
std::vector<int> rows_of(const ColourGrid& grid, const BarsPlace& place) {
  const int fewest = place.cut_off.any() ? 4 : 5;
  const double tolerance = 0.1 * ColourCube(place.colours).swing.luma;
  std::vector<int> rows;
  for (int row = 0; row < grid.rows(); ++row) {
    int shown = 0;
    for (int bar = 0; bar < kBars; ++bar) {
      const YCbCr colour = mean_of(cells_in(grid.row(row), place.middle_of(bar)));
      if (size_of(colour - place.colours.at(bar)) < tolerance) ++shown;
    }
    if (shown >= fewest) rows.push_back(row);
  }
  return rows;
}

// Measures each bar in the rows where it is like the colour that it was found with.
void measure(const ColourGrid& grid, BarsPlace& place) {
  const double tolerance = 0.1 * ColourCube(place.colours).swing.luma;
  for (int bar = 0; bar < kBars; ++bar) {
    if (place.cut_off[bar]) continue;
    std::vector<int> rows = place.rows;
    std::erase_if(rows, [&](int row) {
      return size_of(mean_of(cells_in(grid.row(row), place.middle_of(bar))) -
                     place.colours.at(bar)) > tolerance;
    });
    place.colours.at(bar) = grid.colour_of(rows.empty() ? place.rows : rows, place.middle_of(bar));
  }
  imply_cut_bars(place);
}

}  // namespace

ColourCube::ColourCube(const BarColours& bars) {
  const auto& [white, yellow, cyan, green_bar, magenta, red_bar, blue_bar] = bars;
  red = 0.5 * (yellow - green_bar + magenta - blue_bar);
  green = 0.5 * (yellow - red_bar + cyan - blue_bar);
  blue = 0.5 * (cyan - green_bar + magenta - red_bar);
  swing = red + green + blue;
  base = mean_of(std::span(bars).subspan(1)) - 0.5 * swing;
  error = 0;
  for (int bar = 1; bar < kBars; ++bar) {
    const Rgb& has = kBarPrimaries.at(bar);
    error = std::max(
        error, size_of(base + has.red * red + has.green * green + has.blue * blue - bars.at(bar)));
  }
}

std::optional<BarsPlace> find_bars(const ColourGrid& grid, bool hdr) {
  constexpr int kBand = 7;    // Rows.
  constexpr int kLowest = 7;  // A seventh of the picture's height.
  std::optional<BarsPlace> best;
  for (int top = 0; top + kBand <= grid.rows(); top += kBand - 2) {
    if (best && 2 * std::ssize(best->rows) > grid.rows()) break;
    if (best && std::binary_search(best->rows.begin(), best->rows.end(), top + kBand / 2)) continue;
    std::optional<BarsPlace> place = bars_in(grid.median_line(top, kBand), hdr);
    if (!place) continue;
    place->rows = rows_of(grid, *place);
    if (!best || place->rows.size() > best->rows.size()) best = place;
  }
  if (!best || kLowest * std::ssize(best->rows) < grid.rows()) return std::nullopt;
  measure(grid, *best);
  return best;
}

}  // namespace testsignal

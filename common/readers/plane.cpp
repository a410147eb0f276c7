#include "common/readers/plane.h"

#include "common/readers/fit.h"

namespace testsignal {
namespace {

constexpr double kBrightestBar = 8;  // Black that was compressed to limited range twice is 6.3.

// The rows at the top and at the bottom that are dark and flat.
std::pair<int, int> black_rows(const Plane& plane) {
  constexpr double kRoughestBar = 4;
  const auto is_bar = [&](int y) {
    const Spread row = spread_of(plane.row(y));
    return row.mean < kBrightestBar && row.deviation < kRoughestBar;
  };
  int above = 0;
  while (above < plane.height && is_bar(above)) ++above;
  if (above == plane.height) return {0, 0};
  int below = 0;
  while (is_bar(plane.height - 1 - below)) ++below;
  return {above, below};
}

}  // namespace

double Plane::between(double x, double y) const {
  x = std::clamp(x, 0.0, width - 1.0);
  y = std::clamp(y, 0.0, height - 1.0);
  const auto left = static_cast<int>(x);
  const auto top = static_cast<int>(y);
  const int right = std::min(left + 1, width - 1);
  const auto along = [&](int row) {
    return at(left, row) + (at(right, row) - at(left, row)) * (x - left);
  };
  const double upper = along(top);
  return upper + (along(std::min(top + 1, height - 1)) - upper) * (y - top);
}

Rect rect_between(double left, double top, double right, double bottom) {
  const int x = nearest(left);
  const int y = nearest(top);
  return {x, y, std::max(nearest(right) - x, 1), std::max(nearest(bottom) - y, 1)};
}

Spread spread_of(const Plane& plane) {
  double sum = 0;
  double squares = 0;
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) {
      const double level = plane.at(x, y);
      sum += level;
      squares += level * level;
    }
  }
  const double count = static_cast<double>(plane.width) * plane.height;
  const double mean = sum / count;
  return {mean, std::sqrt(std::max(squares / count - mean * mean, 0.0))};
}

std::vector<double> column_means(const Plane& plane) {
  std::vector<double> means(plane.width);
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) means[x] += plane.at(x, y);
  }
  for (double& mean : means) mean /= plane.height;
  return means;
}

Rect inside_black_bars(const Plane& plane) {
  const auto [top, bottom] = black_rows(plane);
  const int rows = plane.height - top - bottom;
  const auto [left, right] = black_rows(plane.part({0, top, plane.width, rows}).transposed());
  return {left, top, plane.width - left - right, rows};
}

Rect inside_box(const Plane& plane) {
  constexpr int kRounding = 2;  // To whole chroma samples.
  const Rect whole = {0, 0, plane.width, plane.height};
  Rect lit = inside_black_bars(plane);
  // A chart's own dark border is no bar.
  const int thinnest = std::max(plane.height / 100, 2);
  if (plane.width - lit.width < 2 * thinnest) lit = {0, lit.top, plane.width, lit.height};
  if (plane.height - lit.height < 2 * thinnest) lit = {lit.left, 0, lit.width, plane.height};
  if ((lit.width < plane.width) == (lit.height < plane.height) ||
      std::abs(lit.left + lit.right() - plane.width) > kRounding ||
      std::abs(lit.top + lit.bottom() - plane.height) > kRounding) {
    return whole;
  }
  const double inset = lit.height / 150.0;
  for (const double x : {lit.left + inset, lit.right() - 1 - inset}) {
    for (const double y : {lit.top + inset, lit.bottom() - 1 - inset}) {
      if (plane.between(x, y) < kBrightestBar) return whole;
    }
  }
  return lit;
}

Plane LumaPlane::read(const Frame& frame) {
  const size_t width = frame.format.width;
  levels_.resize(width * frame.format.height);
  for (int y = 0; y < frame.format.height; ++y) {
    reader_.read_percent(frame, y, std::span(levels_).subspan(y * width, width));
  }
  return {levels_.data(), frame.format.width, frame.format.height, 1, frame.format.width};
}

}  // namespace testsignal

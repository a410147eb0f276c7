#include "common/readers/plane.h"

#include "common/readers/fit.h"

namespace testsignal {
namespace {

constexpr double kBrightestBar = 8;  // Black that was compressed to limited range twice is 6.3.

// How many rows at the top are dark and flat. Hidden rows count if such a row follows them.
int black_rows_above(const Plane& plane) {
  constexpr double kRoughestBar = 4;
  int rows = 0;
  for (int y = 0; y < plane.height; ++y) {
    const Spread row = spread_of(plane.row(y));
    if (std::isnan(row.mean)) continue;
    if (row.mean >= kBrightestBar || row.deviation >= kRoughestBar) return rows;
    rows = y + 1;
  }
  return plane.height;
}

// At the top and at the bottom.
std::pair<int, int> black_rows(const Plane& plane) {
  const std::vector<int> rows = plane.team.map(
      2, [&](int side) { return black_rows_above(side == 0 ? plane : plane.upside_down()); });
  if (rows[0] == plane.height) return {0, 0};
  return {rows[0], rows[1]};
}

// Each sum is taken from the top down. Several go at once, so that none waits for its last
// addition.
void add_up_columns(const Plane& plane, double* sums) {
  constexpr int kAtOnce = 8;
  int x = 0;
  for (; std::abs(plane.y_step) == 1 && x + kAtOnce <= plane.width; x += kAtOnce) {
    std::array<double, kAtOnce> some{};
    for (int y = 0; y < plane.height; ++y) {
      for (int i = 0; i < kAtOnce; ++i) some[i] += plane.at(x + i, y);
    }
    std::copy(some.begin(), some.end(), sums + x);
  }
  // A band's own, since threads that keep writing to one cache line hold each other up.
  std::vector<double> rest(plane.width - x);
  for (int y = 0; y < plane.height && !rest.empty(); ++y) {
    for (int i = 0; i < std::ssize(rest); ++i) rest[i] += plane.at(x + i, y);
  }
  std::copy(rest.begin(), rest.end(), sums + x);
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

Rect Plane::clip(const Rect& area) const {
  const int left = std::clamp(area.left, 0, width);
  const int top = std::clamp(area.top, 0, height);
  return {left, top, std::clamp(area.right(), left, width) - left,
          std::clamp(area.bottom(), top, height) - top};
}

bool Plane::hides(const Rect& area) const {
  if (!has_gaps) return false;
  const Rect inside = clip(area);
  for (int y = inside.top; y < inside.bottom(); ++y) {
    for (int x = inside.left; x < inside.right(); ++x) {
      if (std::isnan(at(x, y))) return true;
    }
  }
  return false;
}

void Plane::share_columns(const std::function<void(int first, int end)>& work) const {
  constexpr int kFewestPixels = 1 << 15;
  const int grain = std::max(kFewestPixels / std::max(height, 1), kNarrowestBand);
  const int grains = width / grain;
  if (grains < 2) return work(0, width);
  team.in_bands(grains, 1, [&](const Workers::Band& band) {
    work(band.first * grain, band.end == grains ? width : band.end * grain);
  });
}

Rect rect_between(double left, double top, double right, double bottom) {
  const int x = nearest(left);
  const int y = nearest(top);
  return {x, y, std::max(nearest(right) - x, 1), std::max(nearest(bottom) - y, 1)};
}

Spread spread_of(const Plane& plane) {
  double sum = 0;
  double squares = 0;
  int64_t hidden = 0;
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) {
      const double level = plane.at(x, y);
      if (std::isnan(level)) {
        ++hidden;
        continue;
      }
      sum += level;
      squares += level * level;
    }
  }
  const double count =
      static_cast<double>(plane.width) * plane.height - static_cast<double>(hidden);
  if (count == 0) return {NAN, 0};
  const double mean = sum / count;
  return {mean, std::sqrt(std::max(squares / count - mean * mean, 0.0))};
}

std::vector<double> column_means(const Plane& plane) {
  std::vector<double> means(plane.width);
  plane.share_columns([&](int first, int end) {
    add_up_columns(plane.part({first, 0, end - first, plane.height}), means.data() + first);
  });
  for (int x = 0; x < plane.width; ++x) {
    means[x] =
        std::isnan(means[x]) ? spread_of(plane.transposed().row(x)).mean : means[x] / plane.height;
  }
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

void LumaPlane::read(const Frame& frame, unsigned threads) {
  const int width = frame.format.width;
  levels_.resize(static_cast<size_t>(width) * frame.format.height);
  plane_ = {levels_.data(), width, frame.format.height, 1, width, false, Team(workers_, threads)};
  hidden_ = 0;
  constexpr int kGrain = 16;
  while (std::ssize(readers_) < plane_.team.bands(plane_.height, kGrain))
    readers_.emplace_back(format_);
  plane_.team.in_bands(plane_.height, kGrain, [&](const Workers::Band& band) {
    for (int y = band.first; y < band.end; ++y) readers_[band.index].read_percent(frame, y, row(y));
  });
}

void LumaPlane::hide(const Rect& area) {
  const Rect inside = plane_.clip(area);
  plane_.has_gaps = true;
  for (int y = inside.top; y < inside.bottom(); ++y) {
    for (float& level : row(y).subspan(inside.left, inside.width)) {
      hidden_ += std::isnan(level) ? 0 : 1;
      level = NAN;
    }
  }
}

void LumaPlane::swap_rows(int first) {
  for (int y = first; y + 1 < plane_.height; y += 2) {
    std::swap_ranges(row(y).begin(), row(y).end(), row(y + 1).begin());
  }
}

std::span<float> LumaPlane::row(int y) {
  return std::span(levels_).subspan(static_cast<size_t>(y) * plane_.width, plane_.width);
}

}  // namespace testsignal

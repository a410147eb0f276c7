#include "common/scope/colour/vector_trace.h"

#include <bit>
#include <utility>

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr int kMostCells = 2048;  // Along a side of the grid.
constexpr int kStretch = 16;      // Cells that are passed over at once if all are empty.
constexpr double kLeastCellPixels = 0.7;
// At intensity 1, a square of 1 % by 1 % glows fully if it has this share of the samples.
constexpr double kFullGlowShare = 0.02;
// A cell with this share is a flat colour, and gets a spot that can be seen from across a room.
constexpr double kSpotShare = 0.002;

// The beam's path from one colour to the next is drawn for this many lines, and not for one so busy
// that it has more turns or is longer than this, in heights of the tube.
constexpr size_t kPathLines = 16;
constexpr size_t kMostTurns = 100;
constexpr int kLongestPath = 6;
constexpr int kPathGlow = 56;

// As the waveform monitor's phosphor: a float's bits rise by 2²³ for each doubling.
uint8_t glow_of(uint32_t count, float gain) {
  const float charge = static_cast<float>(static_cast<int32_t>(count)) * gain;
  const int rise = (std::bit_cast<int32_t>(1 + charge) - std::bit_cast<int32_t>(1.0F)) >> 16;
  const int glow =
      static_cast<int>(kFaintestGlow) + (rise * static_cast<int>(kGlowPerDoubling) >> 7);
  return std::min(glow, 255) & -static_cast<int>(count != 0);
}

}  // namespace

void VectorTrace::draw(ComponentRows& rows, const Layout& layout, const VectorPlane& plane,
                       double intensity) {
  lay_grid(rows.scale(1), layout.plot, plane);
  const std::vector<int> lines = rows.rows(1);
  double samples = 0;
  for (const int row : lines) {
    const CodeRow cb = rows.read(1, row);
    count_chroma(cb, rows.read(2, row), grid_, counts_.data());
    samples += cb.size;
  }
  draw_paths(rows, lines);
  draw_dots(samples, intensity, layout.stroke);
}

void VectorTrace::show(const Layout& layout, const Screen& face, const Screen& screen) {
  for (int y = 0; y < screen.height; ++y) {
    const uint32_t* under = face.row(y);
    uint32_t* pixels = screen.row(y);
    const int row = y - layout.plot.top;
    int done = 0;
    if (row >= 0 && row < height_ && lit_[row].end > 0) {
      const Span lit = std::exchange(lit_[row], {});
      uint8_t* glow = &glow_[static_cast<size_t>(row) * width_ + lit.first];
      const int left = layout.plot.left + lit.first;
      done = layout.plot.left + lit.end;
      std::copy_n(under, left, pixels);
      add_light(glow, colours::kGreenTrace, under + left, pixels + left, done - left);
      std::fill_n(glow, done - left, 0);
    }
    std::copy(under + done, under + screen.width, pixels + done);
  }
}

void VectorTrace::light_up(const Rect& area, uint8_t glow) {
  const int left = std::max(area.left, 0), right = std::min(area.right(), width_);
  if (left >= right) return;
  for (int y = std::max(area.top, 0); y < std::min(area.bottom(), height_); ++y) {
    uint8_t* row = &glow_[static_cast<size_t>(y) * width_];
    for (int x = left; x < right; ++x) row[x] = std::max(row[x], glow);
    lit_[y] = {std::min(lit_[y].first, left), std::max(lit_[y].end, right)};
  }
}

// The grid reaches a little past the tube, or to the ends of the codes.
void VectorTrace::lay_grid(const Scale& scale, const Rect& plot, const VectorPlane& plane) {
  const double code_pixels = plane.pixels_per_percent * 100 / scale.span;
  const auto zero = static_cast<int>(scale.zero);
  for (grid_.shift = 0;; ++grid_.shift) {
    const double cell_pixels = std::ldexp(code_pixels, grid_.shift);
    const int reach = nearest((std::max(plot.width, plot.height) / 2.0 + 8) / cell_pixels) + 2;
    const int half = std::min(reach, zero >> grid_.shift);
    grid_.side = (2 * half + kStretch - 1) / kStretch * kStretch;
    grid_.first_code = std::max(zero - (grid_.side / 2 << grid_.shift), 0);
    if (grid_.side <= kMostCells && cell_pixels >= kLeastCellPixels) break;
  }
  counts_.resize(static_cast<size_t>(grid_.side) * grid_.stride());
  cell_percent_ = std::ldexp(100 / scale.span, grid_.shift);

  const double half = std::max(cell_percent_ * plane.pixels_per_percent, 1.0) / 2;
  const auto extent = [&](double middle) {
    const auto pixel = [](double place) { return static_cast<int>(std::floor(place + 0.5)); };
    return Extent{pixel(middle - half + 0.5), pixel(middle + half + 0.5), pixel(middle)};
  };
  width_ = plot.width, height_ = plot.height;
  glow_.resize(static_cast<size_t>(width_) * height_);
  lit_.resize(height_);
  cell_glow_.resize(grid_.side);
  pixel_glow_.resize(width_);
  across_.clear(), down_.clear();
  cells_at_.assign(width_, {UINT16_MAX, 0});
  for (int cell = 0; cell < grid_.side; ++cell) {
    const double percent = scale.percent(grid_.middle_code(cell));
    Extent columns = extent(plane.x(percent) - plot.left);
    // Rounding must leave no pixel without a cell.
    if (cell > 0) columns.first = std::min(columns.first, across_.back().end);
    across_.push_back(columns);
    down_.push_back(extent(plane.y(percent) - plot.top));
    for (int x = std::max(columns.first, 0); x < std::min(columns.end, width_); ++x) {
      cells_at_[x] = {std::min<uint16_t>(cells_at_[x][0], cell), static_cast<uint16_t>(cell)};
    }
  }
}

// Empty for a line that is too busy, or that leaves the grid and so has no known place.
std::vector<VectorTrace::Pixel> VectorTrace::path_of(const CodeRow& cb, const CodeRow& cr) const {
  std::vector<Pixel> path;
  int length = 0;
  size_t turns = 0;
  for (int x = 0; x < cb.size; ++x) {
    if (x > 0 && cb[x] == cb[x - 1] && cr[x] == cr[x - 1]) continue;
    const int column = grid_.cell(cb[x]), line = grid_.cell(cr[x]);
    if (std::min(column, line) == 0 || std::max(column, line) == grid_.side - 1) return {};
    const Pixel here = {across_[column].middle, down_[line].middle};
    if (!path.empty())
      length += std::abs(here.x - path.back().x) + std::abs(here.y - path.back().y);
    if (++turns > kMostTurns || length > kLongestPath * height_) return {};
    if (path.empty() || here != path.back()) path.push_back(here);
  }
  return path;
}

void VectorTrace::draw_paths(ComponentRows& rows, std::span<const int> lines) {
  const size_t count = std::min(lines.size(), kPathLines);
  std::vector<std::pair<Pixel, Pixel>> legs;
  for (size_t i = 0; i < count; ++i) {
    const int row = lines[(2 * i + 1) * lines.size() / (2 * count)];
    const std::vector<Pixel> path = path_of(rows.read(1, row), rows.read(2, row));
    for (size_t next = 1; next < path.size(); ++next) {
      const std::pair leg(path[next - 1], path[next]);
      if (std::find(legs.begin(), legs.end(), leg) == legs.end()) legs.push_back(leg);
    }
  }
  constexpr int64_t kOne = 1 << 16;
  for (const auto& [from, to] : legs) {
    const int steps = std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
    const int64_t across = (to.x - from.x) * kOne / steps, down = (to.y - from.y) * kOne / steps;
    for (int step = 1; step < steps; ++step) {
      light_up({from.x + static_cast<int>((step * across + kOne / 2) >> 16),
                from.y + static_cast<int>((step * down + kOne / 2) >> 16), 1, 1},
               kPathGlow);
    }
  }
}

void VectorTrace::draw_cells(int line, Span cells) {
  const int left = std::max(across_[cells.first].first, 0);
  const int right = std::min(across_[cells.end - 1].end, width_);
  if (left >= right) return;
  const uint8_t* from = cell_glow_.data();
  const std::array<uint16_t, 2>* cells_at = cells_at_.data();
  uint8_t* to = pixel_glow_.data();
  for (int x = left; x < right; ++x) to[x] = std::max(from[cells_at[x][0]], from[cells_at[x][1]]);
  for (int y = std::max(down_[line].first, 0); y < std::min(down_[line].end, height_); ++y) {
    uint8_t* row = &glow_[static_cast<size_t>(y) * width_];
    for (int x = left; x < right; ++x) row[x] = std::max(row[x], to[x]);
    lit_[y] = {std::min(lit_[y].first, left), std::max(lit_[y].end, right)};
  }
}

void VectorTrace::draw_dots(double samples, double intensity, int stroke) {
  const auto gain = static_cast<float>(256 * intensity /
                                       (kFullGlowShare * samples * cell_percent_ * cell_percent_));
  const auto least_for_spot = static_cast<uint32_t>(kSpotShare * samples) + 1;
  const auto spot = [&](int column, int line) {
    const uint8_t glow = cell_glow_[column];
    for (const auto& [reach, share] : {std::pair(2 * stroke, kHalo), std::pair(stroke, 1.0F)}) {
      light_up({across_[column].middle - reach, down_[line].middle - reach, 2 * reach + 1,
                2 * reach + 1},
               static_cast<uint8_t>(share * static_cast<float>(glow)));
    }
  };
  for (int line = 0; line < grid_.side; ++line) {
    uint32_t* counts = &counts_[static_cast<size_t>(line) * grid_.stride()];
    const auto bits_of = [&](int first) {
      uint32_t bits = 0;
      for (int i = 0; i < kStretch; ++i) bits |= counts[first + i];
      return bits;
    };
    for (int first = 0; first < grid_.side; first += kStretch) {
      uint32_t bits = bits_of(first);
      if (bits == 0) continue;
      int end = first + kStretch;
      for (uint32_t more = 0; end < grid_.side && (more = bits_of(end)) != 0; end += kStretch)
        bits |= more;
      uint8_t* glow = cell_glow_.data();
      for (int cell = first; cell < end; ++cell) glow[cell] = glow_of(counts[cell], gain);
      draw_cells(line, {first, end});
      for (int cell = first; bits >= least_for_spot && cell < end; ++cell) {
        if (counts[cell] >= least_for_spot) spot(cell, line);
      }
      std::fill(counts + first, counts + end, 0);
      std::fill(glow + first, glow + end, 0);
      first = end;
    }
  }
}

}  // namespace testsignal

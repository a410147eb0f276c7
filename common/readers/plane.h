// A picture's levels as floats, for the pattern readers to look at in any order.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

#include "common/draw/canvas.h"
#include "common/video/row_reader.h"
#include "common/workers.h"

namespace testsignal {

// Levels in per cent. Does not own them. A pixel that a mark hides is not a number.
struct Plane {
  const float* data = nullptr;
  int width = 0;
  int height = 0;
  ptrdiff_t x_step = 1;
  ptrdiff_t y_step = 0;
  bool has_gaps = false;  // Whether any pixel may be hidden.
  Team team = {};         // Shares the work on large parts. No result depends on it.

  float at(int x, int y) const { return data[x * x_step + y * y_step]; }
  // Between the pixels, whose middles lie at whole numbers; level beyond the edges.
  double between(double x, double y) const;
  bool holds(const Rect& area) const {
    return area.width > 0 && area.height > 0 && area.left >= 0 && area.top >= 0 &&
           area.right() <= width && area.bottom() <= height;
  }
  // The part of `area` that is in the plane. Its size may be 0.
  Rect clip(const Rect& area) const;
  // Whether any pixel of `area`, which may reach outside, is hidden.
  bool hides(const Rect& area) const;
  // The plane must hold `area`.
  Plane part(const Rect& area) const {
    return {data + area.left * x_step + area.top * y_step,
            area.width,
            area.height,
            x_step,
            y_step,
            has_gaps,
            team};
  }
  Plane row(int y) const { return part({0, y, width, 1}); }
  // Lets one function serve both directions.
  Plane transposed() const { return {data, height, width, y_step, x_step, has_gaps, team}; }
  Plane mirrored() const {
    return {data + (width - 1) * x_step, width, height, -x_step, y_step, has_gaps, team};
  }
  Plane upside_down() const { return transposed().mirrored().transposed(); }
  // Has the team do `work` on bands of columns, where there is enough of it. No band is narrower
  // than kNarrowestBand, unless it is the only one.
  static constexpr int kNarrowestBand = 16;
  void share_columns(const std::function<void(int first, int end)>& work) const;
};

// The pixels between these edges, which count from the picture's corner. At least one.
Rect rect_between(double left, double top, double right, double bottom);

struct Spread {
  double mean = 0;
  double deviation = 0;
};

// Of what is not hidden. The mean of nothing is not a number.
Spread spread_of(const Plane& plane);

// The mean of each column, likewise.
std::vector<double> column_means(const Plane& plane);

// What is left inside black bars on any side. All of a black picture.
Rect inside_black_bars(const Plane& plane);

// The same for a letterbox or a pillarbox alone: two equal, straight bars. Other black edges are
// damage, and stay.
Rect inside_box(const Plane& plane);

// Keeps its memory from frame to frame.
class LumaPlane {
 public:
  explicit LumaPlane(const Format& format) : format_(format) {}

  // `threads` is an n-threads property.
  void read(const Frame& frame, unsigned threads);
  // Valid until the next read().
  const Plane& plane() const { return plane_; }
  // `area` may reach outside.
  void hide(const Rect& area);
  double hidden_percent() const {
    return 100.0 * static_cast<double>(hidden_) / static_cast<double>(levels_.size());
  }
  // In pairs, from row `first` on.
  void swap_rows(int first);

 private:
  std::span<float> row(int y);

  Format format_;
  Workers workers_;
  std::deque<LumaReader> readers_;  // One for each band.
  std::vector<float> levels_;
  Plane plane_;
  int64_t hidden_ = 0;
};

}  // namespace testsignal

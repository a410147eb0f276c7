#include "cli/report/plot.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

constexpr double kWidth = 960, kHeight = 250;
constexpr double kLeft = 56, kRight = kWidth - 30, kTop = 10, kBottom = kHeight - 42;
constexpr double kTimeSteps[] = {10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600};

struct Axis {
  double from, to;  // On the page.
  double low = HUGE_VAL, high = -HUGE_VAL;

  void include(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  double place(double value) const {
    return from + (std::clamp(value, low, high) - low) / (high - low) * (to - from);
  }
  // At most `most` round values. Round times are those of a clock.
  std::vector<double> ticks(int most, bool is_time) const {
    const double least = (high - low) / most;
    double step = std::pow(10, std::floor(std::log10(least)));
    step *= step >= least ? 1 : 2 * step >= least ? 2 : 5 * step >= least ? 5 : 10;
    const auto* clock_step = std::lower_bound(std::begin(kTimeSteps), std::end(kTimeSteps), least);
    if (is_time && least > 5 && clock_step != std::end(kTimeSteps)) step = *clock_step;
    std::vector<double> values;
    for (auto n = std::llround(std::ceil(low / step)); n * step <= high + step / 1e6; ++n) {
      values.push_back(n * step);
    }
    return values;
  }
};

std::string label(double x, double y, const char* anchor, const std::string& words) {
  return text(R"(<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>)", x, y, anchor,
              markup_text(words).c_str());
}

std::string line(const char* style, double x1, double y1, double x2, double y2) {
  return text(R"(<path class="%s" d="M%.1f %.1fL%.1f %.1f"/>)", style, x1, y1, x2, y2);
}

std::string graticule(const Plot& plot, const Axis& x, const Axis& y) {
  std::string svg;
  for (const double value : y.ticks(7, false)) {
    const double at = y.place(value);
    svg += line("grid", kLeft, at, kRight, at) + label(kLeft - 8, at + 4, "end", text("%g", value));
  }
  const bool is_time = plot.x_title.empty();
  const bool by_clock = is_time && x.high - x.low > 60;
  for (const double value : x.ticks(10, is_time)) {
    const std::string clock = clock_text(value);
    const double at = x.place(value);
    svg += line("grid", at, kTop, at, kBottom) +
           label(at, kBottom + 17, "middle",
                 by_clock ? clock.substr(0, clock.find('.')) : text("%g", value));
  }
  const std::string time_title = by_clock ? "Time" : "Time, s";
  return svg +
         label((kLeft + kRight) / 2, kHeight - 5, "middle", is_time ? time_title : plot.x_title);
}

// Out along the highs and back along the lows, so that merged points hide no peak.
std::string band(const Series& series, size_t number, const Axis& x, const Axis& y) {
  const std::vector<Series::Point>& points = series.points();
  std::string corners;
  for (const Series::Point& point : points) {
    corners += text("%.1f,%.1f ", x.place(point.x), y.place(point.high));
  }
  for (auto point = points.rbegin(); point != points.rend(); ++point) {
    corners += text("%.1f,%.1f ", x.place(point->x), y.place(point->low));
  }
  return text(R"(<polygon class="curve c%zu" points="%s"/>)", number, corners.c_str());
}

}  // namespace

std::string to_svg(const Plot& plot, const std::vector<TimeRange>& marked) {
  Axis x = {kLeft, kRight};
  Axis y = {kBottom, kTop};
  for (const Plot::Curve& curve : plot.curves) {
    for (const Series::Point& point : curve.series.points()) {
      x.include(point.x);
      y.include(point.low);
      y.include(point.high);
    }
  }
  if (x.high <= x.low) return "";
  for (const double limit : plot.limits) y.include(limit);
  const double span = y.high - y.low;
  const double room = std::max(span * 0.06, (plot.least_span - span) / 2);
  y.low -= room;
  y.high += room;

  std::string svg = text(R"(<svg viewBox="0 0 %g %g" role="img" aria-label="%s">)", kWidth, kHeight,
                         markup_text(plot.title).c_str());
  for (const TimeRange& range : plot.x_title.empty() ? marked : std::span<const TimeRange>()) {
    svg += text(R"(<rect class="marked" x="%.1f" y="%g" width="%.1f" height="%g"/>)",
                x.place(range.start), kTop,
                std::max(x.place(range.end) - x.place(range.start), 2.0), kBottom - kTop);
  }
  svg += graticule(plot, x, y);
  for (const double limit : plot.limits) {
    svg += line("limit", kLeft, y.place(limit), kRight, y.place(limit));
  }
  for (size_t i = 0; i < plot.curves.size(); ++i) svg += band(plot.curves[i].series, i, x, y);
  return svg + "</svg>";
}

}  // namespace testsignal::cli

#include "cli/report/history.h"

#include <algorithm>

namespace testsignal::cli {
namespace {

constexpr double kLeastGapSeconds = 1;

void widen(Series::Point& point, double low, double high) {
  point.low = std::min(point.low, low);
  point.high = std::max(point.high, high);
}

}  // namespace

void TimeRanges::add(TimeRange range) {
  if (!ranges_.empty() && range.start - ranges_.back().end < kLeastGapSeconds) {
    ranges_.back().start = std::min(ranges_.back().start, range.start);
    ranges_.back().end = std::max(ranges_.back().end, range.end);
    return;
  }
  ranges_.push_back(range);
  if (ranges_.size() <= kMost) return;
  const auto gap_before = [&](size_t i) { return ranges_[i].start - ranges_[i - 1].end; };
  size_t nearest = 1;
  for (size_t i = 2; i < ranges_.size(); ++i) {
    if (gap_before(i) < gap_before(nearest)) nearest = i;
  }
  ranges_[nearest - 1].end = ranges_[nearest].end;
  ranges_.erase(ranges_.begin() + static_cast<ptrdiff_t>(nearest));
}

void Series::add(double x, double y) {
  if (!points_.empty() && in_last_ < per_point_) {
    widen(points_.back(), y, y);
    ++in_last_;
    return;
  }
  if (points_.size() == kMost) {
    for (size_t i = 0; i < kMost / 2; ++i) {
      points_[i] = points_[2 * i];
      widen(points_[i], points_[2 * i + 1].low, points_[2 * i + 1].high);
    }
    points_.resize(kMost / 2);
    per_point_ *= 2;
  }
  points_.push_back({x, y, y});
  in_last_ = 1;
}

}  // namespace testsignal::cli

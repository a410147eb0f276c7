// What happened over a stream of any length, in bounded memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace testsignal::cli {

// In seconds. The end is not included.
struct TimeRange {
  double start = 0;
  double end = 0;
};

// When something was wrong. Ranges that are less than a second apart become one.
class TimeRanges {
 public:
  // Past this many, the two nearest ranges are joined, so every bad frame stays inside one.
  static constexpr size_t kMost = 500;

  void add(TimeRange range);
  const std::vector<TimeRange>& ranges() const { return ranges_; }

 private:
  std::vector<TimeRange> ranges_;
};

// A curve. Neighbouring points are merged as it grows, and keep their extremes.
class Series {
 public:
  static constexpr size_t kMost = 800;
  struct Point {
    double x, low, high;
  };

  void add(double x, double y);
  const std::vector<Point>& points() const { return points_; }

 private:
  std::vector<Point> points_;
  uint64_t per_point_ = 1;
  uint64_t in_last_ = 0;
};

}  // namespace testsignal::cli

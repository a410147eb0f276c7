// The slope of a series that may have steps in it, in constant memory.
#pragma once

#include <algorithm>
#include <cmath>

namespace testsignal {

// A least-squares line through each stretch, with one slope for all of them.
class Trend {
 public:
  void add(double time, double value) {
    ++in_stretch_;
    ++count_;
    if (in_stretch_ > 1) span_ += time - last_time_;
    last_time_ = time;
    const double later = time - mean_time_;
    const double higher = value - mean_value_;
    mean_time_ += later / in_stretch_;
    mean_value_ += higher / in_stretch_;
    times_ += later * (time - mean_time_);
    products_ += later * (value - mean_value_);
    values_ += higher * (value - mean_value_);
  }
  // The next value need not carry on from the last.
  void step() { in_stretch_ = mean_time_ = mean_value_ = 0; }

  double slope() const { return times_ > 0 ? products_ / times_ : 0; }
  // The time that the stretches cover.
  double span() const { return span_; }
  // How far the values lie from the lines, r.m.s.
  double scatter() const {
    return count_ > 0 ? std::sqrt(std::max(values_ - slope() * products_, 0.0) / count_) : 0;
  }
  double slope_error() const { return times_ > 0 ? scatter() / std::sqrt(times_) : 0; }

 private:
  double count_ = 0, in_stretch_ = 0, span_ = 0, last_time_ = 0;
  double mean_time_ = 0, mean_value_ = 0;
  double times_ = 0, products_ = 0, values_ = 0;
};

}  // namespace testsignal

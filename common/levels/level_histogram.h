// How often each level occurs, and the levels that an operator would read from such a trace.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/composite/meter/composite_rows.h"

namespace testsignal {

// Levels are in IRE.
class LevelHistogram {
 public:
  // Starts anew, for levels that carry noise of this r.m.s. value.
  void clear(double noise);
  void add(std::span<const float> levels);
  uint64_t count() const { return count_; }

  // The highest and lowest level, less what the noise adds to it: the middle of the trace's
  // outermost band. Without noise these are the extreme samples themselves.
  double top() const { return band_middle(range_.highest); }
  double bottom() const { return band_middle(range_.lowest); }

 private:
  bool is_noisy() const;
  double band_middle(double extreme) const;

  std::vector<uint32_t> bins_;  // Complete only near the extremes, where band_middle() looks.
  std::vector<float> picked_;
  double noise_ = 0;
  uint64_t count_ = 0;
  LevelRange range_;
};

// The median of the band `width` wide that holds the most values, if that is `least` or more.
std::optional<double> commonest_level(std::vector<float> levels, double width, size_t least);

}  // namespace testsignal

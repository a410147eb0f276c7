// What the VITC and block readers share: a row as a signal.
#pragma once

#include <cstdint>
#include <vector>

#include "common/video/code_row.h"

namespace testsignal {

// Position 0 is the left edge of the first bin, and a bin is one unit wide.
class RowSignal {
 public:
  // Adds up each `bin` neighbouring codes. Pixels left over at the right are dropped.
  void load(CodeRow codes, int bin);

  int size() const { return static_cast<int>(sums_.size()) - 1; }
  int bin() const { return bin_; }
  // The sum of the bins from `first` up to, but not including, `end`.
  int sum(int first, int end) const { return sums_[end] - sums_[first]; }
  int at(int index) const { return sum(index, index + 1); }
  // The highest bin less the lowest.
  int swing() const;
  // The mean bin over the part of a stretch that is inside the row, or else the nearest bin.
  double mean(double from, double to) const;

 private:
  double integral(double position) const;

  int bin_ = 1;
  std::vector<int32_t> sums_{0};  // kMaxSize codes of 16 bits fit.
};

}  // namespace testsignal

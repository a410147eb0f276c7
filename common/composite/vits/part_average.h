// The mean of one part of a test line over the latest fields, and over the whole stream.
#pragma once

#include <cstdint>
#include <deque>
#include <vector>

namespace testsignal {

// Once it has seen some, it holds back a reading that is far from them. That was a dropout if the
// next ones are not; if they are, the signal has changed, and the latest mean starts anew.
class PartAverage {
 public:
  // `field` counts fields, and does not fall.
  void add(std::vector<double> numbers, int64_t field);
  void forget_before(int64_t field);
  // Of the latest reading, held back or not.
  int64_t last_field() const { return last_field_; }

  // Empty if there is none.
  std::vector<double> latest_mean() const { return latest_.mean(); }
  std::vector<double> whole_mean() const { return whole_.mean(); }

 private:
  struct Sum {
    void add(const std::vector<double>& numbers, int sign);
    std::vector<double> mean() const;
    std::vector<double> totals;
    int64_t count = 0;
  };
  struct Reading {
    std::vector<double> numbers;
    int64_t field;
    double distance = 0;  // From the mean before it.
  };
  void take(Reading reading);

  std::deque<Reading> readings_;
  std::vector<Reading> held_;
  Sum latest_, whole_;
  double distances_ = 0;
  int64_t last_field_ = INT64_MIN;
};

}  // namespace testsignal

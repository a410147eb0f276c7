// A steady bit clock, and its fit to the edges of a signal.
#pragma once

namespace testsignal {

// Where the boundary before each bit or cell lies.
struct BitClock {
  double origin = 0;
  double period = 1;
  double at(double bit) const { return origin + bit * period; }
};

// The least-squares clock through edges at two or more different bits.
class ClockFit {
 public:
  void add(double bit, double position);
  BitClock clock() const;

 private:
  double count_ = 0;
  double bits_ = 0;
  double positions_ = 0;
  double squares_ = 0;
  double products_ = 0;
};

}  // namespace testsignal

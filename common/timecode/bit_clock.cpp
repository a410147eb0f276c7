#include "common/timecode/bit_clock.h"

namespace testsignal {

void ClockFit::add(double bit, double position) {
  count_ += 1;
  bits_ += bit;
  positions_ += position;
  squares_ += bit * bit;
  products_ += bit * position;
}

BitClock ClockFit::clock() const {
  const double period =
      (count_ * products_ - bits_ * positions_) / (count_ * squares_ - bits_ * bits_);
  return {(positions_ - period * bits_) / count_, period};
}

}  // namespace testsignal

// The band-pass in front of the LTC decoder, and the recent samples that it keeps.
#pragma once

#include <cstdint>
#include <vector>

namespace testsignal {

// A short moving average, which takes out hiss, less a long one, which takes out hum and offset.
// Both have linear phase, so edges stay in place and the flat tops between them do not sag.
// Each running sum, like the slicers after it, depends on the sample before, so it is no vector
// loop.
class LtcFilter {
 public:
  explicit LtcFilter(int sample_rate);

  // Takes the next sample, and gives the filtered one of delay() samples ago.
  double push(float sample) {
    const int64_t now = count_++;
    recent_[now & mask_] = sample;
    long_sum_ += static_cast<double>(sample) - at(now - 2 * delay_ - 1);
    short_sum_ += static_cast<double>(at(now - delay_ + reach_)) - at(now - delay_ - reach_ - 1);
    return short_sum_ * short_weight_ - long_sum_ * long_weight_;
  }

  int delay() const { return delay_; }
  int64_t count() const { return count_; }
  // The input between its samples. A little more than the slowest word is kept.
  double input_at(double position) const {
    auto sample = static_cast<int64_t>(position);
    if (position < 0) --sample;
    return at(sample) + (position - static_cast<double>(sample)) * (at(sample + 1) - at(sample));
  }

 private:
  float at(int64_t sample) const { return recent_[sample & mask_]; }

  int delay_;  // Half of the long average.
  int reach_;  // Half of the short one.
  double long_weight_;
  double short_weight_;
  std::vector<float> recent_;
  int64_t mask_;
  int64_t count_ = 0;
  double long_sum_ = 0;
  double short_sum_ = 0;
};

}  // namespace testsignal

// The band-pass in front of the LTC decoders, and the recent samples that it keeps.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace testsignal {

// A short moving average, which takes out hiss, less a long one, which takes out hum and offset.
// Both have linear phase, so edges stay in place and the flat tops between them do not sag.
// Each running sum, like the slicers after it, depends on the sample before, so it is no vector
// loop.
class LtcFilter {
 public:
  // The lengths are in samples.
  LtcFilter(double short_length, double long_length, double kept)
      : delay_(static_cast<int>(long_length / 2)),
        reach_(static_cast<int>(short_length / 2)),
        recent_(std::bit_ceil(static_cast<size_t>(kept))),
        mask_(std::ssize(recent_) - 1) {}

  // For each sample, calls `take` with the filtered one of delay() samples ago, and the count.
  template <class Take>
  void push(std::span<const float> samples, const Take& take) {
    const int64_t delay = delay_;
    const int64_t reach = reach_;
    const int64_t mask = mask_;
    const double long_weight = 1.0 / (2 * delay_ + 1);
    const double short_weight = 1.0 / (2 * reach_ + 1);
    float* recent = recent_.data();
    double long_sum = long_sum_;
    double short_sum = short_sum_;
    int64_t now = count_;
    for (const float sample : samples) {
      recent[now & mask] = sample;
      long_sum += static_cast<double>(sample) - recent[(now - 2 * delay - 1) & mask];
      short_sum += static_cast<double>(recent[(now - delay + reach) & mask]) -
                   recent[(now - delay - reach - 1) & mask];
      if (++now > delay) take(short_sum * short_weight - long_sum * long_weight, now);
    }
    long_sum_ = long_sum;
    short_sum_ = short_sum;
    count_ = now;
  }

  int delay() const { return delay_; }
  int64_t count() const { return count_; }
  // The input between its samples.
  double input_at(double position) const {
    auto sample = static_cast<int64_t>(position);
    if (position < 0) --sample;
    return at(sample) + (position - static_cast<double>(sample)) * (at(sample + 1) - at(sample));
  }

 private:
  float at(int64_t sample) const { return recent_[sample & mask_]; }

  int delay_;  // Half of the long average.
  int reach_;  // Half of the short one.
  std::vector<float> recent_;
  int64_t mask_;
  int64_t count_ = 0;
  double long_sum_ = 0;
  double short_sum_ = 0;
};

}  // namespace testsignal

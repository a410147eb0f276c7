#include "common/timecode/ltc/ltc_gear.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/maths.h"
#include "common/timecode/ltc/ltc_waveform.h"

namespace testsignal {
namespace {

constexpr double kKeptWords = 1.1;
constexpr double kKeptSeconds = 0.07;  // More, for the longest read.

// At eight times the speed a half bit is little more than a sample, and its peak may fall between
// two. The halfway points come from this many samples on each side.
constexpr int kLobes = 8;

std::array<float, kLobes> halfway_weights() {
  std::array<float, kLobes> weights{};
  for (int i = 0; i < kLobes; ++i) weights[i] = static_cast<float>(lanczos(i + 0.5, kLobes));
  const float sum = 2 * std::accumulate(weights.begin(), weights.end(), 0.0F);
  for (float& weight : weights) weight /= sum;
  return weights;
}

double step_for(int sample_rate, int enough) {
  if (enough == 0) return 1;
  return sample_rate < enough ? 0.5 : std::floor(1.0 * sample_rate / enough);
}

}  // namespace

LtcGear::LtcGear(int sample_rate, const Range& range)
    : step_(step_for(sample_rate, range.sample_rate)),
      sample_rate_(sample_rate / step_),
      unused_(step_ < 1 ? kLobes - 1 : 0),
      filter_(range.short_seconds * sample_rate_, range.long_seconds * sample_rate_,
              (kKeptWords / range.slowest + range.long_seconds + kKeptSeconds) * sample_rate_),
      decoders_{LtcShuttle(sample_rate_ / range.fastest, sample_rate_ / range.slowest),
                LtcShuttle(sample_rate_ / range.fastest, sample_rate_ / range.slowest)} {}

void LtcGear::read(std::span<const float> samples) {
  words_.clear();
  filter_.push(step_ > 1 ? thin(samples) : step_ < 1 ? interpolate(samples) : samples);
  for (int slicer = 0; slicer < kLtcSlicers; ++slicer)
    decoders_.at(slicer).read(filter_.edges(slicer), words_);
}

void LtcGear::finish() {
  const double end = static_cast<double>(filter_.count()) + std::ssize(unused_) / step_;
  read(std::vector<float>(std::lrint(filter_.lag() * step_) + (step_ < 1 ? kLobes : 0)));
  for (LtcShuttle& decoder : decoders_) decoder.finish(end, words_);
}

std::span<const float> LtcGear::thin(std::span<const float> samples) {
  const auto step = static_cast<int>(step_);
  unused_.insert(unused_.end(), samples.begin(), samples.end());
  resampled_.resize(unused_.size() / step);
  auto next = unused_.begin();
  for (float& sample : resampled_) {
    sample = std::accumulate(next, next + step, 0.0F) / static_cast<float>(step);
    next += step;
  }
  unused_.erase(unused_.begin(), next);
  return resampled_;
}

std::span<const float> LtcGear::interpolate(std::span<const float> samples) {
  static const std::array<float, kLobes> weights = halfway_weights();
  unused_.insert(unused_.end(), samples.begin(), samples.end());
  const ptrdiff_t count = std::max<ptrdiff_t>(std::ssize(unused_) - (2 * kLobes - 1), 0);
  resampled_.resize(2 * count);
  for (ptrdiff_t i = 0; i < count; ++i) {
    const float* before = &unused_[i + kLobes - 1];
    float halfway = 0;
    for (int k = 0; k < kLobes; ++k) halfway += weights[k] * (before[-k] + before[k + 1]);
    resampled_[2 * i] = *before;
    resampled_[2 * i + 1] = halfway;
  }
  unused_.erase(unused_.begin(), unused_.begin() + count);
  return resampled_;
}

LtcSighting LtcGear::place(LtcSighting sighting) const {
  sighting.start = sighting.start * step_ + std::max(step_ - 1, 0.0) / 2;
  sighting.length *= step_;
  return sighting;
}

LtcSighting LtcGear::measure(const LtcTrace& trace) const {
  LtcSighting sighting = trace.sighting;
  measure_word(filter_, sample_rate_, trace.cells, sighting);
  return place(sighting);
}

}  // namespace testsignal

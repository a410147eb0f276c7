// The band-pass and the Schmitt triggers in front of the LTC decoders, and the recent samples.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace testsignal {

// No one threshold suits every recording. A low one finds the weak ones of a dull or noisy signal;
// a high one ignores the swing back that follows each edge of a high-passed signal.
constexpr int kLtcSlicers = 2;
constexpr int kLtcChunk = 16;  // Samples that share their thresholds.

// The thresholds follow the signal, so its level does not matter.
struct LtcEnvelope {
  float pace;      // The share that each chunk has in them.
  float mean = 0;  // Of the signal's size, as is the peak.
  float peak = 0;

  // Takes the sum and the greatest of a chunk's sizes, and gives its thresholds.
  std::array<float, kLtcSlicers> follow(float total, float most) {
    constexpr float kLowShareOfMean = 0.25F;
    constexpr float kHighShareOfPeak = 0.55F;
    constexpr float kSilence =
        1e-7F;  // Under the smallest step of 24 bits. It keeps denormals away.
    mean = mean * (1 - pace) + (total / kLtcChunk + kSilence) * pace;
    peak = std::max(peak * (1 - pace), most + kSilence);
    return {mean * kLowShareOfMean, peak * kHighShareOfPeak};
  }
};

// Bit N of a mask is sample N.
struct LtcChunk {
  std::array<float, kLtcSlicers> thresholds;
  std::array<std::array<uint16_t, 2>, kLtcSlicers>
      beyond;  // Below minus the threshold, and above it.
};

// A short moving average, which takes out hiss, less a long one, which takes out hum and offset.
// Both have linear phase, so edges stay in place and the flat tops between them do not sag.
struct LtcBand {
  int reach;  // Half of the short average.
  int delay;  // Half of the long one.

  // `sums` are the input's running sums, from the start of the long average.
  float value(const double* sums) const {
    return static_cast<float>((sums[delay + reach + 1] - sums[delay - reach]) *
                                  (1.0 / (2 * reach + 1)) -
                              (sums[2 * delay + 1] - sums[0]) * (1.0 / (2 * delay + 1)));
  }
};

// Fills `chunks`, and kLtcChunk `values` for each.
void slice_ltc(const double* sums, LtcBand band, LtcEnvelope& envelope, float* values,
               std::span<LtcChunk> chunks);
void slice_ltc_reference(const double* sums, LtcBand band, LtcEnvelope& envelope, float* values,
                         std::span<LtcChunk> chunks);

class LtcFilter {
 public:
  // Sample N lies at N. They rise and fall in turn.
  struct Edges {
    std::vector<double> positions;
    bool last_rising = false;
    bool has_begun = false;

    bool is_rising(size_t edge) const {
      return last_rising == ((positions.size() - edge) % 2 == 1);
    }
  };

  // The lengths are in samples.
  LtcFilter(double short_length, double long_length, double kept);

  // Replaces the edges. No more samples than are kept.
  void push(std::span<const float> samples);
  const Edges& edges(int slicer) const { return edges_.at(slicer); }

  int64_t count() const { return count_; }
  // The edges before this sample have been given.
  int64_t sliced() const { return sliced_; }
  // The samples that must still come before all of those so far are sliced.
  int lag() const { return band_.delay + kLtcChunk; }
  // The input between its samples.
  double input_at(double position) const {
    auto sample = static_cast<int64_t>(position);
    if (position < 0) --sample;
    return at(sample) + (position - static_cast<double>(sample)) * (at(sample + 1) - at(sample));
  }

 private:
  float at(int64_t sample) const { return recent_[sample & mask_]; }
  void find_edges(int slicer);

  LtcBand band_;
  LtcEnvelope envelope_;
  std::vector<float> recent_;
  int64_t mask_;
  int64_t count_ = 0;
  int64_t sliced_ = 0;
  std::vector<double> sums_;
  std::vector<float> values_ = {0};  // The first is the last of the push before.
  std::vector<LtcChunk> chunks_;
  std::array<Edges, kLtcSlicers> edges_;
};

}  // namespace testsignal

// Linear timecode as a waveform: 80 biphase-mark bits a word.
//
// libltc's encoder is not used. It has 8 bits, moves each edge to a whole sample and carries a
// remainder from bit to bit, so it can give neither an exact level nor the same samples after a
// seek.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "common/timecode/timecode.h"

namespace testsignal {

constexpr int kLtcDataBits = 64;
constexpr int kLtcBits = 80;
constexpr int kLtcHalfBits = 2 * kLtcBits;
constexpr int kMinLtcSampleRate = 8000;
constexpr int kMaxLtcSampleRate = 768000;
constexpr int kMaxLtcChannels = 64;

// Bit `index` of the whole word: `data`, and then the sync word.
constexpr bool ltc_bit(uint64_t data, int index) {
  constexpr uint64_t kSyncWord = 0b1011'1111'1111'1100;  // Sent from the right.
  return ((index < kLtcDataBits ? data >> index : kSyncWord >> (index - kLtcDataBits)) & 1) != 0;
}

// Whether the whole word has an even number of zeros, as the polarity correction bit gives it.
bool keeps_polarity(uint64_t data);

// The standard rate that `rate` spells: 30000/1001 for 2997/100. Throws Error if LTC has none.
FrameRate ltc_frame_rate(FrameRate rate);

// Each sample is a function of its number alone, so nothing can drift.
class LtcSignal {
 public:
  // Throws Error for a rate or a start that LTC cannot carry.
  LtcSignal(const Timecode& start, FrameRate rate, uint32_t user_bits, int sample_rate);

  // Frames of video. Above 30 a second, two of them share a word.
  uint64_t frame_at(uint64_t sample) const { return locate(sample).frame; }
  uint64_t first_sample(uint64_t frame) const;

  // Writes the samples from `first` on, between -1 and 1.
  void render(uint64_t first, std::span<double> samples) const;

 private:
  struct Place {
    uint64_t frame;
    double fraction;  // Of the frame, at the middle of the sample.
  };
  // The level of each half bit, between the last of the word before and the first of the next.
  using Levels = std::array<double, kLtcHalfBits + 2>;

  Place locate(uint64_t sample) const;
  Levels levels_of(uint64_t word) const;

  Timecode start_;
  FrameRate rate_;
  uint32_t user_bits_;
  int sample_rate_;
  int frames_per_word_;
  uint64_t cycle_samples_;  // Exactly `rate_.numerator` frames.
};

}  // namespace testsignal

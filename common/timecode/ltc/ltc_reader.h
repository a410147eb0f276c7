// Reads LTC from whichever channel of a recording has it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/timecode/ltc/ltc_channel.h"

namespace testsignal {

// For one unbroken stretch of audio. Words come in order, from one channel at a time.
class LtcReader {
 public:
  // The rate is from kMinLtcSampleRate to kMaxLtcSampleRate.
  LtcReader(int sample_rate, int channels, bool accept_lone_words = false);

  // `samples` are interleaved, with full scale at 1. Any value will do.
  std::vector<LtcWord> read(std::span<const float> samples);
  // Ends the stretch.
  std::vector<LtcWord> finish();
  // The end of the latest word on any channel, believed yet or not; 0 if there is none.
  double last_sign() const;

 private:
  void choose(int channel, std::vector<LtcWord>& chosen);
  bool has_louder_rival(int channel) const;

  std::vector<LtcChannel> channels_;
  std::vector<float> block_;
  std::vector<LtcWord> found_;
  std::optional<LtcWord> last_;
};

}  // namespace testsignal

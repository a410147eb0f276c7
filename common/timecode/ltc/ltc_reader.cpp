#include "common/timecode/ltc/ltc_reader.h"

#include <algorithm>
#include <cmath>

namespace testsignal {
namespace {

constexpr int kBlocksPerSecond = 100;  // The channels advance together, well within a word.
constexpr float kLoudest = 16;         // Larger values would swamp the filter's sums for good.
constexpr double kPatienceWords = 2.5;
constexpr double kLouder = 1.4;  // 3 dB.

}  // namespace

LtcReader::LtcReader(int sample_rate, int channels, bool accept_lone_words)
    : block_(sample_rate / kBlocksPerSecond) {
  channels_.reserve(channels);
  for (int channel = 0; channel < channels; ++channel) {
    channels_.emplace_back(sample_rate, accept_lone_words);
  }
}

std::vector<LtcWord> LtcReader::read(std::span<const float> samples) {
  std::vector<LtcWord> words;
  const size_t stride = channels_.size();
  while (samples.size() >= stride) {
    const size_t count = std::min(block_.size(), samples.size() / stride);
    for (size_t channel = 0; channel < stride; ++channel) {
      for (size_t i = 0; i < count; ++i) {
        const float sample = samples[i * stride + channel];
        block_[i] = std::isnan(sample) ? 0 : std::clamp(sample, -kLoudest, kLoudest);
      }
      channels_[channel].read(std::span(block_).first(count), found_);
      choose(static_cast<int>(channel), words);
    }
    samples = samples.subspan(count * stride);
  }
  return words;
}

std::vector<LtcWord> LtcReader::finish() {
  std::vector<LtcWord> words;
  for (size_t channel = 0; channel < channels_.size(); ++channel) {
    channels_[channel].finish(found_);
    choose(static_cast<int>(channel), words);
  }
  return words;
}

double LtcReader::last_sign() const {
  double end = 0;
  for (const LtcChannel& channel : channels_) {
    end = std::max(end, channel.last_sighting().value_or(LtcSighting{}).end());
  }
  return end;
}

// A channel is kept until it falls silent.
void LtcReader::choose(int channel, std::vector<LtcWord>& chosen) {
  for (LtcWord& word : found_) {
    word.channel = channel;
    const bool kept = last_ && last_->channel == channel;
    if (last_ && word.start < last_->start + last_->length * (kept ? 0.5 : kPatienceWords))
      continue;
    if (!kept && has_louder_rival(channel)) continue;
    chosen.push_back(word);
    last_ = word;
  }
  found_.clear();
}

// LTC leaks into the channels beside it.
bool LtcReader::has_louder_rival(int channel) const {
  const LtcSighting own = channels_[channel].last_sighting().value();
  return std::any_of(channels_.begin(), channels_.end(), [&](const LtcChannel& other) {
    const std::optional<LtcSighting>& rival = other.last_sighting();
    return rival && rival->start > own.start - kPatienceWords * own.length &&
           rival->level > kLouder * std::abs(own.level);
  });
}

}  // namespace testsignal

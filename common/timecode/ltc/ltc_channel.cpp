#include "common/timecode/ltc/ltc_channel.h"

#include <algorithm>
#include <cmath>

#include "common/timecode/ltc/ltc_waveform.h"

namespace testsignal {
namespace {

// The thresholds follow the signal, so its level does not matter.
constexpr double kLowShareOfMean = 0.25;
constexpr double kHighShareOfPeak = 0.55;
constexpr double kFollowSeconds = 4e-3;
constexpr double kSilence = 1e-7;  // Under the smallest step of 24 bits. It keeps denormals away.

constexpr double kWaitWords = 1.03;  // From a word's start until the slicers must have given it.

}  // namespace

LtcChannel::LtcChannel(int sample_rate)
    : sample_rate_(sample_rate),
      filter_(sample_rate),
      low_{LtcDecoder(sample_rate)},
      high_{LtcDecoder(sample_rate)},
      runs_(sample_rate) {}

void LtcChannel::read(std::span<const float> samples, std::vector<LtcWord>& words) {
  const double pace = 1 / (kFollowSeconds * sample_rate_);
  for (const float sample : samples) {
    const double value = filter_.push(sample);
    if (filter_.count() <= filter_.delay()) continue;
    const double size = std::abs(value) + kSilence;
    mean_ = mean_ * (1 - pace) + size * pace;
    peak_ = std::max(peak_ * (1 - pace), size);
    const auto slice = [&](Slicer& slicer, double threshold) {
      if (size > threshold + kSilence && value * slicer.side <= 0) {
        add_edge(slicer, value, threshold, words);
      }
    };
    slice(low_, mean_ * kLowShareOfMean);
    slice(high_, peak_ * kHighShareOfPeak);
    previous_ = value;
    if (filter_.count() >= due_.sample) listen(words);
  }
}

void LtcChannel::finish(std::vector<LtcWord>& words) {
  read(std::vector<float>(filter_.delay()), words);
  add_sighting(low_.decoder.finish(), words);
  add_sighting(high_.decoder.finish(), words);
  runs_.finish(words);
}

void LtcChannel::add_edge(Slicer& slicer, double value, double threshold,
                          std::vector<LtcWord>& words) {
  slicer.side = value > 0 ? 1 : -1;
  const double beyond = std::abs(value) - threshold;
  const double rise = (value - previous_) * slicer.side;
  const double position = static_cast<double>(filter_.count() - 1 - filter_.delay()) -
                          (rise > beyond ? beyond / rise : 1);
  add_sighting(slicer.decoder.add_edge(position, value > 0), words);
}

void LtcChannel::add_sighting(std::optional<LtcSighting> sighting, std::vector<LtcWord>& words) {
  if (!sighting) return;
  const bool from_the_other_slicer = last_ && last_->data == sighting->data &&
                                     std::abs(last_->start - sighting->start) < last_->length / 2;
  if (from_the_other_slicer) return;
  measure_word(filter_, sample_rate_, *sighting);
  last_ = sighting;
  if (runs_.add(*sighting, words)) expect_after(words.back());
}

// The slicers have had their chance at the word that was due.
void LtcChannel::listen(std::vector<LtcWord>& words) {
  std::optional<LtcSighting> sighting = demodulate_word(filter_, due_.start, due_.length);
  if (sighting) measure_word(filter_, sample_rate_, *sighting);
  if (sighting && runs_.continue_run(*sighting, words)) {
    last_ = sighting;
    expect_after(words.back());
  } else {
    expect(due_.start + due_.length, due_.length, due_.tries - 1);
  }
}

void LtcChannel::expect_after(const LtcWord& word) {
  expect(word.start + word.length, word.length, kLongestLtcGapWords);
}

void LtcChannel::expect(double start, double length, int tries) {
  const double end = start + length * kWaitWords + filter_.delay();
  due_ = {start, length, tries, tries > 0 ? std::llrint(end) : Due{}.sample};
}

}  // namespace testsignal

#include "common/timecode/ltc/ltc_channel.h"

#include <algorithm>
#include <cmath>

#include "common/timecode/ltc/ltc_waveform.h"

namespace testsignal {
namespace {

// Together they reach from under a tenth of 24 words a second to over eight times 30. Each short
// average is under the range's shortest half bit, and each long one spans its longest bit twice.
constexpr LtcGear::Range kRanges[] = {
    {8, 50, 160e-6, 3e-3, 0},  // Play speed. 29 dB down at 50 Hz.
    {1.8, 12, 480e-6, 18e-3, 8000},
    {33, 110, 64e-6, 1.5e-3, 0},
    {30, 280, 20e-6, 1e-3, 88200},
};

// From a word's end until the decoders must have given it.
constexpr double kOfferWaitWords = 0.02;
constexpr double kListenWaitWords = 0.03;

bool overlap(const LtcSighting& a, const LtcSighting& b) {
  return std::min(a.end(), b.end()) - std::max(a.start, b.start) > std::min(a.length, b.length) / 2;
}

}  // namespace

LtcChannel::LtcChannel(int sample_rate, bool accept_lone_words)
    : sample_rate_(sample_rate),
      play_decoders_{LtcDecoder(sample_rate), LtcDecoder(sample_rate)},
      runs_(sample_rate, accept_lone_words) {
  for (const LtcGear::Range& range : kRanges) gears_.emplace_back(sample_rate, range);
}

void LtcChannel::read(std::span<const float> samples, std::vector<LtcWord>& words) {
  for (LtcGear& gear : gears_) gear.read(samples);
  gather_offers();
  follow_play_gear(words);
  const auto heard = static_cast<double>(play_gear().filter().count() - play_gear().filter().delay());
  take_offers(heard, words);
  runs_.wait_until(heard, words);
}

void LtcChannel::finish(std::vector<LtcWord>& words) {
  for (LtcGear& gear : gears_) gear.finish();
  gather_offers();
  follow_play_gear(words);
  for (LtcDecoder& decoder : play_decoders_) add_play_sighting(decoder.finish(), words);
  take_offers(HUGE_VAL, words);
  runs_.finish(words);
}

void LtcChannel::gather_offers() {
  for (size_t gear = 0; gear < gears_.size(); ++gear) {
    for (const LtcTrace& trace : gears_[gear].words()) {
      const LtcSighting placed = gears_[gear].place(trace.sighting);
      const auto next = std::find_if(offers_.begin(), offers_.end(), [&](const Offer& other) {
        return overlap(other.placed, placed) || other.placed.start > placed.start;
      });
      if (next == offers_.end() || !overlap(next->placed, placed)) {
        offers_.insert(next, {placed, gear, trace});
      } else if (placed.jitter < next->placed.jitter) {
        *next = {placed, gear, trace};
      }
    }
  }
}

void LtcChannel::follow_play_gear(std::vector<LtcWord>& words) {
  for (const LtcGear::Edge& edge : play_gear().edges()) {
    listen_before(edge.count, words);
    add_play_sighting(play_decoders_[edge.slicer].add_edge(edge.position, edge.rising), words);
  }
  listen_before(play_gear().filter().count() + 1, words);
}

void LtcChannel::add_play_sighting(std::optional<LtcSighting> sighting,
                                   std::vector<LtcWord>& words) {
  if (!sighting) return;
  take_offers(sighting->start + sighting->length / 2, words);
  const bool seen = last_ && last_->data == sighting->data && overlap(*last_, *sighting);
  if (!seen) add_sighting(play_gear().measure({*sighting, sighting->steady_cells()}), words);
}

void LtcChannel::take_offers(double ended_by, std::vector<LtcWord>& words) {
  while (!offers_.empty()) {
    const Offer& offer = offers_.front();
    if (offer.placed.end() + kOfferWaitWords * offer.placed.length > ended_by) return;
    if (!last_ || (offer.placed.start > last_->start && !overlap(*last_, offer.placed))) {
      add_sighting(gears_[offer.gear].measure(offer.trace), words);
    }
    offers_.erase(offers_.begin());
  }
}

void LtcChannel::add_sighting(const LtcSighting& sighting, std::vector<LtcWord>& words) {
  last_ = sighting;
  if (runs_.add(sighting, words)) expect_after(sighting, runs_.length(), kLongestLtcGapWords);
}

// The decoders have had their chance at the word that was due.
void LtcChannel::listen_before(int64_t sample, std::vector<LtcWord>& words) {
  const LtcFilter& input = play_gear().filter();
  while (due_.sample < sample) {
    take_offers(static_cast<double>(due_.sample - input.delay()), words);
    if (due_.sample >= sample) return;
    std::optional<LtcSighting> sighting = demodulate_word(input, due_.place);
    if (sighting) sighting = play_gear().measure({*sighting, sighting->steady_cells()});
    if (sighting && runs_.continue_run(*sighting, words)) {
      last_ = sighting;
      expect_after(*sighting, runs_.length(), kLongestLtcGapWords);
    } else {
      expect_after(due_.place, due_.place.length, due_.tries - 1);
    }
  }
}

void LtcChannel::expect_after(const LtcSighting& sighting, double length, int tries) {
  const LtcSighting next{
      .start = sighting.start + length, .length = length, .reverse = sighting.reverse};
  const double time = next.end() + length * kListenWaitWords + play_gear().filter().delay();
  const bool is_kept = length * kRanges[0].slowest < sample_rate_;
  due_ = {next, tries, tries > 0 && is_kept ? std::llrint(time) : Due{}.sample};
}

}  // namespace testsignal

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
constexpr double kRestWaitWords = 0.015;
constexpr double kOfferWaitWords = 0.02;
constexpr double kListenWaitWords = 0.03;
constexpr double kLeadInWords = 0.1;  // For a filter or a decoder that takes up again.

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
  gears_.front().read(samples);
  unread_samples_.insert(unread_samples_.end(), samples.begin(), samples.end());
  take_play_gear();
  const auto heard = static_cast<double>(play_gear().filter().sliced());
  if (heard >= resting_until_) catch_up(false, words);
  listen_before(heard, words);
  take_offers(heard, words);
  runs_.wait_until(heard, words);
}

void LtcChannel::finish(std::vector<LtcWord>& words) {
  gears_.front().finish();
  take_play_gear();
  catch_up(true, words);
  for (size_t gear = 1; gear < gears_.size(); ++gear) {
    gears_[gear].finish();
    gather_offers(gear);
  }
  listen_before(static_cast<double>(play_gear().filter().sliced()), words);
  for (LtcDecoder& decoder : play_decoders_) add_play_sighting(decoder.finish(), words);
  take_offers(HUGE_VAL, words);
  runs_.finish(words);
}

bool LtcChannel::has_recent_word() const {
  return last_ && static_cast<double>(play_gear().filter().sliced()) < last_->end() + sample_rate_;
}

void LtcChannel::take_play_gear() {
  gather_offers(0);
  for (int slicer = 0; slicer < kLtcSlicers; ++slicer) {
    const LtcFilter::Edges& edges = play_gear().filter().edges(slicer);
    LtcFilter::Edges& unread = unread_edges_.at(slicer);
    unread.positions.insert(unread.positions.end(), edges.positions.begin(), edges.positions.end());
    unread.last_rising = edges.last_rising;
  }
  if (!has_recent_word()) return;
  for (const LtcTrace& trace : play_gear().words()) {
    const LtcSighting& word = trace.sighting;
    if (word.is_clean() && is_ltc_play_speed(sample_rate_ / word.length)) rest_after(word);
  }
}

void LtcChannel::forget_edges_before(double sample) {
  for (LtcFilter::Edges& edges : unread_edges_) {
    std::vector<double>& all = edges.positions;
    all.erase(all.begin(), std::lower_bound(all.begin(), all.end(), sample));
  }
}

void LtcChannel::rest_after(const LtcSighting& word) {
  resting_until_ = word.end() + word.length * (1 + kRestWaitWords);
  const double kept_from = word.end() - word.length * kLeadInWords;
  forget_edges_before(kept_from);
  const int64_t kept = play_gear().filter().count() - std::llrint(kept_from);
  const int64_t dropped =
      std::clamp<int64_t>(std::ssize(unread_samples_) - kept, 0, std::ssize(unread_samples_));
  unread_samples_.erase(unread_samples_.begin(), unread_samples_.begin() + dropped);
  skipped_ += dropped;
}

void LtcChannel::catch_up(bool is_ending, std::vector<LtcWord>& words) {
  for (size_t gear = 1; gear < gears_.size(); ++gear) {
    gears_[gear].read(unread_samples_);
    gather_offers(gear);
  }
  unread_samples_.clear();

  // Programme sound has many edges. libltc gets them only once a gear has seen a word, and then
  // from the word before.
  const auto heard = static_cast<double>(play_gear().filter().sliced());
  if (!is_ending && offers_.empty() && !has_recent_word()) {
    return forget_edges_before(heard - sample_rate_ / kSlowestLtcPlay * (2 + kLeadInWords));
  }
  for (int slicer = 0; slicer < kLtcSlicers; ++slicer) {
    LtcFilter::Edges& edges = unread_edges_.at(slicer);
    for (size_t edge = 0; edge < edges.positions.size(); ++edge) {
      const std::optional<LtcSighting> sighting =
          play_decoders_.at(slicer).add_edge(edges.positions[edge], edges.is_rising(edge));
      if (sighting) listen_before(sighting->end(), words);
      add_play_sighting(sighting, words);
    }
    edges.positions.clear();
  }
}

void LtcChannel::gather_offers(size_t gear) {
  const double skipped = gear == 0 ? 0 : static_cast<double>(skipped_);
  for (const LtcTrace& trace : gears_[gear].words()) {
    LtcSighting placed = gears_[gear].place(trace.sighting);
    placed.start += skipped;
    const auto next = std::find_if(offers_.begin(), offers_.end(), [&](const Offer& other) {
      return overlap(other.placed, placed) || other.placed.start > placed.start;
    });
    if (next == offers_.end() || !overlap(next->placed, placed)) {
      offers_.insert(next, {placed, gear, trace, skipped});
    } else if (placed.jitter < next->placed.jitter) {
      *next = {placed, gear, trace, skipped};
    }
  }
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
      LtcSighting sighting = gears_[offer.gear].measure(offer.trace);
      sighting.start += offer.skipped;
      add_sighting(sighting, words);
    }
    offers_.erase(offers_.begin());
  }
}

void LtcChannel::add_sighting(const LtcSighting& sighting, std::vector<LtcWord>& words) {
  last_ = sighting;
  if (runs_.add(sighting, words)) expect_after(sighting, runs_.length(), kLongestLtcGapWords);
}

// The decoders have had their chance at the word that was due.
void LtcChannel::listen_before(double sample, std::vector<LtcWord>& words) {
  const LtcFilter& input = play_gear().filter();
  while (due_.sample < sample) {
    take_offers(due_.sample, words);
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
  const double time = next.end() + length * kListenWaitWords;
  const bool is_kept = length * kRanges[0].slowest < sample_rate_;
  due_ = {next, tries, tries > 0 && is_kept ? time : Due{}.sample};
}

}  // namespace testsignal

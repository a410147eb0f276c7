#include "common/timecode/ltc/ltc_runs.h"

#include <algorithm>
#include <cmath>

#include "common/timecode/ltc/ltc_signal.h"

namespace testsignal {
namespace {

// With a wrong bit in every word, 27 of the 64 being time, this many share the same one with a
// chance of 27 / 64⁶: once in 2.5 thousand million.
constexpr size_t kWordsInNewRun = 6;

constexpr double kMaxSpeedError = 0.125;
constexpr double kMaxSlipWords = 0.1;
constexpr double kCleanJitter = 0.15;  // In half bits.
constexpr int kUserBitRepeats = 3;
constexpr int kLengthsInMean = 30;

bool is_clean(const LtcSighting& sighting) { return sighting.jitter < kCleanJitter; }

double words_between(const LtcSighting& earlier, const LtcSighting& later) {
  return 2 * (later.start - earlier.start) / (earlier.length + later.length);
}

}  // namespace

bool LtcRuns::follows(const LtcSighting& earlier, const LtcSighting& later, Counting counting) {
  const double elapsed = words_between(earlier, later);
  const double whole = std::round(elapsed);
  if (whole < 1 || whole > kLongestLtcGapWords || std::abs(elapsed - whole) > kMaxSlipWords) {
    return false;
  }
  // Counts to 24 and 25 ignore the flag, and must not explain away its damage.
  if (((earlier.data ^ later.data) & kDropFrameFlag) != 0) return false;
  const std::optional<TimecodeWord> from = unpack_word(earlier.data, counting.rate);
  const std::optional<TimecodeWord> to = unpack_word(later.data, counting.rate);
  return from && to &&
         advance(from->timecode, std::lrint(whole) * counting.step, counting.rate) == to->timecode;
}

// A tape may run off speed, so the count that the flag or the speed suggests is only tried first.
std::optional<LtcRuns::Counting> LtcRuns::counting_of_waiting() const {
  std::array<FrameRate, 3> rates = {{{24, 1}, {25, 1}, {30000, 1001}}};
  const double speed = sample_rate_ / waiting_.back().length;
  const auto error = [&](FrameRate rate) { return std::abs(speed / rate.nominal() - 1); };
  const auto rank = [&](FrameRate rate) {
    return rate.has_drop_frame() && (waiting_.back().data & kDropFrameFlag) != 0 ? -1 : error(rate);
  };
  std::sort(rates.begin(), rates.end(),
            [&](FrameRate a, FrameRate b) { return rank(a) < rank(b); });
  for (const FrameRate rate : rates) {
    if (error(rate) > kMaxSpeedError) continue;
    for (const int step : {1, 0}) {
      const auto breaks = [&](const LtcSighting& earlier, const LtcSighting& later) {
        return !follows(earlier, later, {rate, step});
      };
      if (std::adjacent_find(waiting_.begin(), waiting_.end(), breaks) == waiting_.end()) {
        return Counting{rate, step};
      }
    }
  }
  return std::nullopt;
}

void LtcRuns::Run::extend(const LtcSighting& sighting) {
  const double length = (sighting.start - last.start) / std::round(words_between(last, sighting));
  lengths = std::min(lengths + 1, kLengthsInMean);
  mean_length += (length - mean_length) / lengths;
  if (!keeps_polarity(last.data) && !keeps_polarity(sighting.data)) has_polarity = false;

  const uint32_t user_bits = unpack(sighting).user_bits;
  repeats = user_bits == unpack(last).user_bits ? std::min(repeats + 1, kUserBitRepeats) : 1;
  if (repeats == kUserBitRepeats) steady_user_bits = user_bits;
  last = sighting;
}

TimecodeWord LtcRuns::Run::unpack(const LtcSighting& sighting) const {
  return unpack_word(sighting.data, counting.rate).value();
}

// User bits may change with every word. Those that do are believed only from a clean signal.
LtcWord LtcRuns::Run::word_of(const LtcSighting& sighting) const {
  const TimecodeWord word = unpack(sighting);
  const bool clean = is_clean(sighting) && (keeps_polarity(sighting.data) || !has_polarity);
  const bool believed = clean || word.user_bits == steady_user_bits;
  return {word.timecode, believed ? std::optional(word.user_bits) : std::nullopt, sighting.start,
          mean_length, sighting.level};
}

bool LtcRuns::continue_run(const LtcSighting& sighting, std::vector<LtcWord>& words) {
  if (!run_ || !follows(run_->last, sighting, run_->counting)) return false;
  run_->extend(sighting);
  words.push_back(run_->word_of(sighting));
  waiting_.clear();
  return true;
}

bool LtcRuns::add(const LtcSighting& sighting, std::vector<LtcWord>& words) {
  if (continue_run(sighting, words)) return true;

  waiting_.push_back(sighting);
  while (!waiting_.empty() && !counting_of_waiting()) {
    waiting_.erase(waiting_.begin());
    flawless_ = false;
  }
  if (waiting_.size() < kWordsInNewRun) return false;
  start_run(words);
  return true;
}

void LtcRuns::finish(std::vector<LtcWord>& words) {
  if (run_ || !flawless_ || waiting_.size() < 2) return;
  const bool adjacent = words_between(waiting_.front(), waiting_.back()) < waiting_.size() - 0.5;
  if (adjacent && std::all_of(waiting_.begin(), waiting_.end(), is_clean)) start_run(words);
}

void LtcRuns::start_run(std::vector<LtcWord>& words) {
  const bool has_polarity =
      std::all_of(waiting_.begin(), waiting_.end(),
                  [](const LtcSighting& word) { return keeps_polarity(word.data); });
  run_ = Run{counting_of_waiting().value(), waiting_.front(), has_polarity};
  for (size_t i = 1; i < waiting_.size(); ++i) run_->extend(waiting_[i]);
  for (const LtcSighting& waited : waiting_) words.push_back(run_->word_of(waited));
  waiting_.clear();
}

}  // namespace testsignal

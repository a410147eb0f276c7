#include "common/timecode/ltc/ltc_runs.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace testsignal {
namespace {

// With a wrong bit in every word, 27 of the 64 being time, this many share the same one with a
// chance of 27 / 64⁶: once in 2.5 thousand million.
constexpr size_t kWordsInNewRun = 6;
// At the turn of a second, this many show that a run counts at another rate than was thought.
constexpr size_t kWordsToRejoin = 3;
constexpr size_t kMostHeldWords = 64;

constexpr double kPlaySpeedError = 0.02;  // 24 and 25 lie twice as far apart.
constexpr double kMaxSlipWords = 0.1;
constexpr int kUserBitRepeats = 3;
constexpr int kLengthsInMean = 30;

// Whether the speed has changed by more than a word's length is uncertain.
bool strays(const LtcSighting& sighting, double mean_length) {
  return std::abs(sighting.length - mean_length) > 0.003 * mean_length + 1;
}

bool follows(const LtcSighting& earlier, const LtcSighting& later, FrameRate rate, int step) {
  const double elapsed = words_between(earlier, later);
  const double whole = std::round(elapsed);
  if (whole < 1 || whole > kLongestLtcGapWords || std::abs(elapsed - whole) > kMaxSlipWords ||
      earlier.reverse != later.reverse) {
    return false;
  }
  // Counts to 24 and 25 ignore the flag, and must not explain away its damage.
  if (((earlier.data ^ later.data) & kDropFrameFlag) != 0) return false;
  const std::optional<TimecodeWord> from = unpack_word(earlier.data, rate);
  const std::optional<TimecodeWord> to = unpack_word(later.data, rate);
  return from && to && advance(from->timecode, std::lrint(whole) * step, rate) == to->timecode;
}

// Across such a gap, a damaged word can pass for a right one of another count.
bool hides_a_turn(const LtcSighting& earlier, const LtcSighting& later) {
  constexpr uint64_t kUnitsOfSeconds = 0xf0000;
  return words_between(earlier, later) > 1.5 &&
         ((earlier.data ^ later.data) & kUnitsOfSeconds) != 0;
}

// Those of `rates` at which each sighting follows the one before.
std::vector<FrameRate> fitting(std::vector<FrameRate> rates, std::span<const LtcSighting> sightings,
                               int step) {
  std::erase_if(rates, [&](FrameRate rate) {
    const auto breaks = [&](const LtcSighting& earlier, const LtcSighting& later) {
      return !follows(earlier, later, rate, step);
    };
    return !unpack_word(sightings.front().data, rate) ||
           std::adjacent_find(sightings.begin(), sightings.end(), breaks) != sightings.end();
  });
  return rates;
}

}  // namespace

std::optional<LtcRuns::Counting> LtcRuns::counting_of(
    std::span<const LtcSighting> sightings) const {
  const LtcSighting& last = sightings.back();
  const auto is_playing = [&](FrameRate rate) {
    return std::all_of(sightings.begin(), sightings.end(), [&](const LtcSighting& sighting) {
      return std::abs(sample_rate_ / sighting.length / rate.nominal() - 1) < kPlaySpeedError;
    });
  };
  const auto is_flagged = [&](FrameRate rate) {
    return rate.has_drop_frame() && (last.data & kDropFrameFlag) != 0;
  };
  const auto likelihood = [&](FrameRate rate) {
    return 4 * is_flagged(rate) + 2 * is_playing(rate) + (rate == proven_rate_);
  };
  std::vector<FrameRate> possible(kLtcCounts.begin(), kLtcCounts.end());
  if (std::adjacent_find(sightings.begin(), sightings.end(), hides_a_turn) != sightings.end()) {
    std::erase_if(possible, [&](FrameRate rate) { return likelihood(rate) == 0; });
  }
  for (const int step : {last.reverse ? -1 : 1, 0}) {
    std::vector<FrameRate> rates = fitting(possible, sightings, step);
    if (rates.empty()) continue;
    std::stable_sort(rates.begin(), rates.end(),
                     [&](FrameRate a, FrameRate b) { return likelihood(a) > likelihood(b); });
    // Some generators set the flag at 24 or 25 too.
    const bool has_rival = std::any_of(rates.begin() + 1, rates.end(), is_playing);
    return Counting{rates, step, likelihood(rates.front()) > 0 && !has_rival};
  }
  return std::nullopt;
}

void LtcRuns::Run::extend(const LtcSighting& sighting) {
  const double length = (sighting.start - last.start) / std::round(words_between(last, sighting));
  lengths = std::min(lengths + 1, kLengthsInMean);
  mean_length += (length - mean_length) / lengths;
  if (strays(sighting, mean_length)) {
    mean_length = sighting.length;
    lengths = 0;
  }
  if (!keeps_polarity(last.data) && !keeps_polarity(sighting.data)) has_polarity = false;

  const uint32_t user_bits = unpack(sighting).user_bits;
  repeats = user_bits == unpack(last).user_bits ? std::min(repeats + 1, kUserBitRepeats) : 1;
  if (repeats == kUserBitRepeats) steady_user_bits = user_bits;
  last = sighting;
}

TimecodeWord LtcRuns::Run::unpack(const LtcSighting& sighting) const {
  return unpack_word(sighting.data, counting.rates.front()).value();
}

// User bits may change with every word. Those that do are believed only from a clean signal.
LtcWord LtcRuns::Run::word_of(const LtcSighting& sighting) const {
  const TimecodeWord word = unpack(sighting);
  const bool clean = sighting.is_clean() && (keeps_polarity(sighting.data) || !has_polarity);
  const bool believed = clean || word.user_bits == steady_user_bits;
  return {word.timecode,
          believed ? std::optional(word.user_bits) : std::nullopt,
          sighting.start,
          strays(sighting, mean_length) ? sighting.length : mean_length,
          sighting.level,
          sighting.reverse,
          counting.is_settled() ? std::optional(counting.rates.front()) : std::nullopt};
}

// A damaged word could pass for the turn of a second, so one word alone settles no rate.
bool LtcRuns::continue_run(const LtcSighting& sighting, std::vector<LtcWord>& words) {
  if (!run_) return false;
  Counting& counting = run_->counting;
  const std::vector rates =
      fitting(counting.rates, std::array{run_->last, sighting}, counting.step);
  if (rates.empty() || rates.front() != counting.rates.front()) return false;
  if (!counting.is_settled() && rates != counting.rates) return false;
  drop_waiting(waiting_.size(), words);
  counting.rates = rates;
  run_->extend(sighting);
  believe(*run_, {&sighting, 1}, words);
  return true;
}

bool LtcRuns::add(const LtcSighting& sighting, std::vector<LtcWord>& words) {
  if (continue_run(sighting, words)) return true;

  waiting_.push_back(sighting);
  while (!waiting_.empty() && !counting_of(waiting_)) {
    drop_waiting(1, words);
    flawless_ = false;
  }
  if (waiting_.size() >= kWordsToRejoin && rejoin_run(words)) return true;
  if (waiting_.size() < kWordsInNewRun) return false;
  start_run(words);
  return true;
}

void LtcRuns::wait_until(double sample, std::vector<LtcWord>& words) {
  const auto is_over = [&](const LtcSighting& last) {
    return sample > last.end() + (kLongestLtcGapWords + 1) * last.length;
  };
  if (run_ && is_over(run_->last)) release_held(words);
  if (accept_lone_words_ && !waiting_.empty() && is_over(waiting_.back())) {
    drop_waiting(waiting_.size(), words);
  }
}

void LtcRuns::finish(std::vector<LtcWord>& words) {
  if (!waiting_.empty() &&
      std::all_of(waiting_.begin(), waiting_.end(), std::mem_fn(&LtcSighting::is_clean)) &&
      !rejoin_run(words)) {
    const bool adjacent = words_between(waiting_.front(), waiting_.back()) < waiting_.size() - 0.5;
    if (!run_ && flawless_ && waiting_.size() >= 2 && adjacent) start_run(words);
  }
  drop_waiting(waiting_.size(), words);
  release_held(words);
}

LtcRuns::Run LtcRuns::run_of(std::span<const LtcSighting> sightings) const {
  const bool has_polarity =
      std::all_of(sightings.begin(), sightings.end(),
                  [](const LtcSighting& word) { return keeps_polarity(word.data); });
  Run run{counting_of(sightings).value(), sightings[0], has_polarity, sightings[0].length};
  for (const LtcSighting& sighting : sightings.subspan(1)) run.extend(sighting);
  return run;
}

void LtcRuns::start_run(std::vector<LtcWord>& words) {
  release_held(words);
  run_ = run_of(waiting_);
  believe(*run_, waiting_, words);
  waiting_.clear();
}

bool LtcRuns::rejoin_run(std::vector<LtcWord>& words) {
  if (!run_ || (waiting_.size() < kWordsToRejoin && hides_a_turn(run_->last, waiting_.back())))
    return false;
  Counting& counting = run_->counting;
  const std::vector rates = fitting(fitting(counting.rates, waiting_, counting.step),
                                    std::array{run_->last, waiting_.front()}, counting.step);
  if (rates.empty()) return false;
  counting = {rates, counting.step};
  for (const LtcSighting& sighting : waiting_) run_->extend(sighting);
  believe(*run_, waiting_, words);
  waiting_.clear();
  return true;
}

void LtcRuns::believe(const Run& run, std::span<const LtcSighting> sightings,
                      std::vector<LtcWord>& words) {
  const Counting& counting = run.counting;
  if (counting.is_settled()) {
    for (LtcWord& word : held_) {
      word.counting = counting.rates.front();
      word.timecode.drop_frame = word.timecode.drop_frame && word.counting->has_drop_frame();
    }
  }
  if (counting.rates.size() == 1) proven_rate_ = counting.rates.front();
  for (const LtcSighting& sighting : sightings) held_.push_back(run.word_of(sighting));
  if (counting.is_settled() || counting.step == 0 || held_.size() > kMostHeldWords) {
    release_held(words);
  }
}

void LtcRuns::release_held(std::vector<LtcWord>& words) {
  words.insert(words.end(), held_.begin(), held_.end());
  held_.clear();
}

void LtcRuns::drop_waiting(size_t count, std::vector<LtcWord>& words) {
  for (const LtcSighting& sighting : std::span(waiting_).first(count)) {
    if (!accept_lone_words_ || !sighting.is_clean() || !counting_of({&sighting, 1})) continue;
    release_held(words);
    words.push_back(run_of({&sighting, 1}).word_of(sighting));
  }
  waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<ptrdiff_t>(count));
}

}  // namespace testsignal

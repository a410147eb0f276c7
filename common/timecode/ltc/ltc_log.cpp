#include "common/timecode/ltc/ltc_log.h"

#include <cmath>

#include "common/text.h"

namespace testsignal {
namespace {

// A cut spoils the word on each side of it, and a codec pads the audio's ends.
constexpr double kWordsAtACut = 2.1;
constexpr double kPaddingSeconds = 0.1;
constexpr double kSteadyError = 0.002;  // Of the speed.
constexpr double kRoundingWords = 0.1;

// Nothing is amiss unless there is more room for words than `allowed`.
Continuity::Step silence(double seconds, double word_seconds, double allowed,
                         const std::string& at) {
  Continuity::Step step;
  if (seconds <= kWordsAtACut * word_seconds + allowed) return step;
  step.dropped = static_cast<uint64_t>(seconds / word_seconds + kRoundingWords);
  step.fault = text("there is no LTC for %.3f s %s", seconds, at.c_str());
  return step;
}

// The frames from one word to another, if they count alike and it is about `expected`.
std::optional<int64_t> frames_near(const LtcWord& from, const LtcWord& to, double expected,
                                   double tolerance) {
  if (from.timecode.drop_frame != to.timecode.drop_frame) return std::nullopt;
  std::optional<int64_t> best;
  for (const FrameRate rate : kLtcCounts) {
    if (to.counting.value_or(rate) != rate || !exists(from.timecode, rate) ||
        !exists(to.timecode, rate)) {
      continue;
    }
    const int64_t frames = frames_between(from.timecode, to.timecode, rate) * (to.reverse ? -1 : 1);
    if (const double error = std::abs(static_cast<double>(frames) - expected); error <= tolerance) {
      best = frames;
      tolerance = error;
    }
  }
  return best;
}

Continuity::Step compare(const LtcWord& last, const LtcWord& word) {
  const double elapsed = words_between(last, word);
  const std::string before = to_string(last.timecode);
  // A tape that turns round is too slow to read for a while.
  if (last.reverse != word.reverse && frames_near(last, word, 0, elapsed + 1)) return {};

  const double change = std::abs(word.length - last.length) / std::min(word.length, last.length);
  const std::optional<int64_t> frames =
      frames_near(last, word, elapsed, 0.5 + (elapsed - 1) * (change + kSteadyError));
  Continuity::Step step;
  if (frames > 0) {
    step.dropped = *frames - 1;
    if (step.dropped > 0) {
      step.fault = std::to_string(step.dropped) + (step.dropped == 1 ? " word is" : " words are") +
                   " missing after " + before;
    }
    return step;
  }
  step = silence(word.start - last.start - last.length, word.length, 0, "");
  step.repeated = word.timecode == last.timecode;
  step.jumped = !step.repeated;
  step.fault = step.repeated ? "the timecode stands still" : "the timecode jumped from " + before;
  return step;
}

}  // namespace

void LtcLog::begin(double time) {
  begun_ = time;
  last_.reset();
  if (opening_) opening_->is_over = true;
}

Continuity::Step LtcLog::add(const LtcWord& word) {
  Continuity::Step step =
      last_ ? compare(*last_, word)
            : silence(word.start - begun_, word.length, kPaddingSeconds, "before the first word");
  if (opening_) {
    extend_opening(word, step);
  } else {
    opening_ = Opening{begun_, word, word.length};
  }
  last_ = word;
  return step;
}

void LtcLog::extend_opening(const LtcWord& word, const Continuity::Step& step) {
  Opening& opening = opening_.value();
  if (opening.is_over) return;
  if (step.jumped || step.repeated || word.reverse != opening.first.reverse) {
    // A count that stands still from the start says nothing of any other time.
    if (step.repeated && opening.words == 0) opening.length = HUGE_VAL;
    opening.is_over = true;
    return;
  }
  if (word.counting) opening.first.counting = word.counting;
  if (std::abs(word.length / opening.length - 1) > kSteadyError) {
    // The speed must have held for as long as it is taken to have held before.
    opening.is_steady = word.start - opening.first.start > opening.first.start - opening.time;
    opening.is_over = true;
    return;
  }
  opening.words += static_cast<int64_t>(step.dropped) + 1;
  if (opening.words >= kLongestLtcGapWords) {
    opening.length = (word.start - opening.first.start) / static_cast<double>(opening.words);
  }
}

Continuity::Step LtcLog::end(double time) const {
  if (!last_) return {};
  return silence(time - last_->start - last_->length, last_->length, kPaddingSeconds,
                 "after " + to_string(last_->timecode));
}

std::optional<LtcLog::Start> LtcLog::start() const {
  if (!opening_ || std::isinf(opening_->length)) return std::nullopt;
  const LtcWord& first = opening_->first;
  const double lead = (first.start - opening_->time) / opening_->length;
  if (!opening_->is_steady && lead > kWordsAtACut) return std::nullopt;
  const double frames = first.reverse ? 1 + lead : -lead;
  const auto whole = static_cast<int64_t>(std::floor(frames));

  std::optional<Timecode> timecode;
  for (const FrameRate rate : kLtcCounts) {
    if (first.counting.value_or(rate) != rate || !exists(first.timecode, rate)) continue;
    const Timecode counted = advance(first.timecode, whole, rate);
    if (timecode && timecode != counted) return std::nullopt;
    timecode = counted;
  }
  if (!timecode) return std::nullopt;
  return Start{*timecode, frames - std::floor(frames), opening_->time};
}

}  // namespace testsignal

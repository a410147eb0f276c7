#include "common/card/chain_judge.h"

#include <utility>

#include "common/card/verdict/changes.h"
#include "common/card/verdict/sound/sync_judge.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr int64_t kNsPerUs = 1000;

int64_t latency_us(const CardDescription& card, double source_time, int64_t clock_us) {
  constexpr int64_t kWrapUs = kCardClockTicks * kCardClockTickUs;
  const int64_t sent_us = (card.clock - 1) * kCardClockTickUs + std::llround(source_time * 1e6);
  return ((clock_us - sent_us) % kWrapUs + kWrapUs + kWrapUs / 2) % kWrapUs - kWrapUs / 2;
}

}  // namespace

Record ChainJudge::add_frame(const Frame& frame, const std::optional<CardFrame>& read,
                             std::optional<double> stamped, int64_t clock_us,
                             const Circumstances& now) {
  // Frames without timestamps are taken to come at their rate, or else the source's.
  const double rate = frame.format.frame_rate.numerator > 0 ? frame.format.frame_rate.value()
                      : read                                ? read->found.card.frame_rate.value()
                                                            : 1;
  const double time = stamped.value_or(last_time_ ? *last_time_ + 1 / rate : 0);
  if (frames_++ == 0) first_time_ = time;
  last_time_ = time;
  Record figures;
  figures.set("found", read.has_value());
  if (read && (!card_ || !same_card(*card_, read->found.card))) begin_card(read->found.card, now);
  if (!card_) return figures;

  played_tricks_ = played_tricks_ || now.trick_play;
  if (!now.trick_play) time_->add(time, read ? &*read : nullptr, frame.format, now.limits, sync_);
  sound_.compare_channels(card_->audio_channels, now.limits);
  const CadenceFindings& cadence = time_->cadence();
  const uint64_t dropped = cadence.dropped.count + cadence.foreign.count;
  figures.set("dropped", dropped - std::exchange(dropped_told_, dropped));
  figures.set("repeated",
              cadence.repeated.count - std::exchange(repeated_told_, cadence.repeated.count));
  if (cadence.frames > 0) figures.set("cadence-error", 1000 * cadence.error_seconds);
  if (sync_.latest()) figures.set("av-offset", 1000 * sync_.latest()->early);
  if (!read) return figures;

  ++frames_with_card_;
  // Pulldown flags only some of its frames as interlaced.
  constexpr uint64_t kPulldownFrames = 5;
  if (frame.format.scan != Scan::progressive) last_interlaced_ = frames_;
  const bool in_pulldown = frame.format.scan == Scan::progressive && last_interlaced_ > 0 &&
                           frames_ < last_interlaced_ + kPulldownFrames;
  if (!in_pulldown) format_ = frame.format;
  if (const std::optional<ShownInstant>& shown = read->fields[0]) {
    const double source_time = static_cast<double>(shown->number) / card_->instant_rate();
    figures.set("instant", static_cast<uint64_t>(shown->number));
    figures.set("source-time", source_time);
    if (now.live && read->found.card.clock != 0) {
      const int64_t latency = latency_us(read->found.card, source_time, clock_us);
      latencies_.add(latency);
      figures.set("latency", latency * kNsPerUs);
    }
  }
  if (read->survey) {
    const Record surveyed = picture_.add(time, *read, frame.format, now.limits);
    for (const char* name : {"black-level", "white-level"}) {
      if (const Value* value = surveyed.find(name)) figures.set(name, *value);
    }
  }
  if (now.limits.exact) check_exactness(frame, *read, time, now.threads);
  return figures;
}

// The source may change its format while it plays. What was found until then stands.
void ChainJudge::begin_card(const CardDescription& card, const Circumstances& now) {
  if (time_) {
    time_->finish(sync_);
    time_->judge(now.limits, true, {false, false}, of_earlier_cards_);
  }
  ++cards_;
  card_ = card;
  time_.emplace(card);
  dropped_told_ = repeated_told_ = 0;
}

void ChainJudge::check_exactness(const Frame& frame, const CardFrame& read, double time,
                                 unsigned threads) {
  const std::optional<ShownInstant>& shown = read.fields[0];
  const std::string difference =
      shown ? exactness_.difference(frame, read.found.card,
                                    shown->number / card_->instants_per_frame(), threads)
            : "a frame's number cannot be read";
  if (difference.empty()) return;
  if (inexact_.count == 0) first_difference_ = difference;
  inexact_.add(time);
}

void ChainJudge::add_sound(std::span<const float> samples, std::optional<double> time,
                           const ChainLimits& limits) {
  sound_.add(samples, time, sync_);
  if (card_) sound_.compare_channels(card_->audio_channels, limits);
}

void ChainJudge::restart_pictures() {
  if (time_) time_->finish(sync_);
  sync_.finish();
}

Verdict ChainJudge::final_verdict(const Circumstances& now) {
  restart_pictures();
  Verdict verdict = judge(now, true);
  if (!card_) return verdict;
  verdict.figures.set("source-format", to_string(*card_));
  verdict.figures.set("output-format", to_string(description_of(format_)));
  verdict.figures.set("identified", time_->identified());
  if (!latencies_.empty()) {
    verdict.figures.set("latency", latencies_.percentile_us(50) * kNsPerUs);
    verdict.figures.set("latency-min", latencies_.minimum_us() * kNsPerUs);
    verdict.figures.set("latency-max", latencies_.maximum_us() * kNsPerUs);
  }
  const double rate =
      time_->cadence().frame_rate > 0 ? time_->cadence().frame_rate : card_->frame_rate.value();
  const std::vector<std::string> changes =
      list_changes(*card_, {format_, rate, picture_.framing(), picture_.converted_colour()});
  verdict.changes.insert(verdict.changes.begin(), changes.begin(), changes.end());

  const auto note = [&](bool holds, const std::string& sentence) {
    if (holds) verdict.unmeasured.push_back(sentence);
  };
  note(!assumptions(format_).empty(), assumptions(format_));
  note(card_->frames == 0, "The length was not judged: the card has no duration.");
  note(card_->frames > 0 && !now.ends.end,
       "The length was not judged: the stream is live, or was read only in part.");
  note(played_tricks_, "Time was not judged while the stream was played at another rate.");
  note(cards_ > 1,
       "The source changed its format or length while it played; the changes are those of the "
       "last.");
  const uint64_t around = frames_ - frames_with_card_ -
                          std::min(frames_ - frames_with_card_, time_->cadence().foreign.count);
  note(around > 0,
       text("The card is not in %s before or after it.", counted(around, "frame").c_str()));
  const double slip =
      std::abs(rate / card_->instant_rate() - std::round(rate / card_->instant_rate()));
  note(slip > 1e-5 && slip * seconds_of_pictures() * card_->instant_rate() < 1 &&
           !verdict.faults.has(Fault::wrong_speed) && slip < 0.01,
       text("A conversion to %.5g frames a second cannot be told from a change of speed in less "
            "than %.0f s.",
            rate, 1 / slip / card_->instant_rate()));
  return verdict;
}

Verdict ChainJudge::judge(const Circumstances& now, bool at_end) const {
  Verdict verdict;
  if (!card_) return verdict;
  picture_.judge(at_end, verdict);
  for (const auto& [fault, sentence] : of_earlier_cards_.faults.entries()) {
    verdict.add(fault, of_earlier_cards_.first_times.at(fault), sentence);
  }
  const Ends ends = {at_end && now.ends.start && cards_ == 1, at_end && now.ends.end};
  time_->judge(now.limits, at_end, ends, verdict);
  if (now.limits.exact) verdict.checked.insert(Fault::inexact);
  if (inexact_.count > 0) {
    verdict.add(Fault::inexact, inexact_.first_time,
                text("the codes are not the source's in %s, where all must be: %s",
                     counted(inexact_.count, "frame").c_str(), first_difference_.c_str()));
  }
  judge_sound(now, at_end, verdict);
  return verdict;
}

void ChainJudge::judge_sound(const Circumstances& now, bool at_end, Verdict& verdict) const {
  if (card_->audio_channels == 0 && !sync_.first()) return;
  if (played_tricks_) return;
  if (!now.expects_sound) {
    verdict.unmeasured.emplace_back("The sound was not measured: none is connected.");
    return;
  }
  const auto extent = [&](const std::optional<TimeJudge::Place>& place) {
    return place ? SoundJudge::Extent{place->time,
                                      static_cast<double>(place->instant) / card_->instant_rate()}
                 : SoundJudge::Extent{first_time_, 0};
  };
  if (now.sound_held_up) {
    verdict.unmeasured.emplace_back(
        "The sound stalled downstream, and was judged as far as it had come.");
    at_end = false;
  }
  const bool finite = card_->frames > 0 && at_end;
  judge_drift(sync_, time_->cadence(), now.limits, verdict);
  sound_.judge(now.limits, at_end,
               {extent(time_->first()),
                extent(time_->last()),
                {finite && now.ends.start, finite && now.ends.end}},
               verdict);
  judge_lip_sync(sync_, time_->cadence(), *card_, now.limits, verdict);
}

}  // namespace testsignal

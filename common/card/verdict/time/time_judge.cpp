#include "common/card/verdict/time/time_judge.h"

#include <bit>

#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kLeastMixture = 0.1;
constexpr double kLeastComb = 0.018;
constexpr uint64_t kLeastHalvedFrames = 8;
constexpr uint64_t kLeastSwaps = 3;

}  // namespace

void TimeJudge::Habit::add(double time, bool seen, double size) {
  constexpr int kLeastOfSixteen = 5;
  lately = (lately << 1 | (seen ? 1 : 0)) & 0xffff;
  if (!seen) return;
  tally.add(time);
  most = std::max(most, size);
  lasted = lasted || std::popcount(lately) >= kLeastOfSixteen;
}

void TimeJudge::add(double time, const CardFrame* read, const Format& format,
                    const ChainLimits& limits, LipSync& sync) {
  const TimedFrame frame = {
      time, read != nullptr ? showing_of(time, *read, format, limits) : std::nullopt,
      read != nullptr};
  unread_ += read != nullptr && !frame.shows ? 1 : 0;
  const bool has_fields = read != nullptr ? read->has_fields : format.scan != Scan::progressive;
  cadence_.add(
      frame, {format.frame_rate.value(), has_fields, limits.max_freeze_seconds, limits.max_missing},
      sync);
}

std::optional<Showing> TimeJudge::showing_of(double time, const CardFrame& read,
                                             const Format& format, const ChainLimits& limits) {
  const auto& [one, other] = read.fields;
  if (!one || (read.has_fields && !other)) return std::nullopt;
  const ShownInstant& second = read.has_fields ? *other : *one;
  const double blend = std::max(one->blend, second.blend);
  const bool blended = 100 * blend > limits.max_blend;
  const bool combed = blended && !read.has_fields && one->comb > kLeastComb;
  combed_.add(time, combed);
  blended_.add(time, blended && !combed, blend);
  if (read.has_fields) {
    const bool holds_all =
        card_.instant_rate() > 1.9 * format.frame_rate.value() && format.frame_rate.numerator > 0;
    fields_reversed_.add(time, !blended && second.number < one->number);
    fields_alike_.add(time, !blended && holds_all && second.number == one->number);
  }

  const ShownInstant& earlier = second.mean < one->mean ? second : *one;
  // An even mixture must fall the same way each time.
  const int64_t instant = blend > kLeastMixture ? std::llround(earlier.mean - 0.2) : earlier.number;
  ++identified_;
  if (!first_ || (identified_ < 8 && instant < first_->instant))
    first_ = {first_ ? first_->time : time, instant};
  const int64_t latest = std::max(one->number, second.number);
  const bool just_late = last_ && latest < last_->instant && last_->instant - latest < 24;
  last_ = {time, just_late ? last_->instant : latest};
  return Showing{instant, blended ? earlier.mean : static_cast<double>(instant), blended};
}

void TimeJudge::judge(const ChainLimits& limits, bool at_end, Ends ends, Verdict& verdict) const {
  if (unread_ > 0) {
    verdict.unmeasured.push_back(text("The number could not be read in %s that held the card.",
                                      counted(unread_, "frame").c_str()));
  }
  if (identified_ == 0) return;
  judge_mixtures(limits, at_end, verdict);
  judge_order(at_end, verdict);
  judge_length(limits, ends, verdict);
  if (identified_ < 2) {
    verdict.unmeasured.emplace_back("A single frame shows nothing of order, cadence or speed.");
    return;
  }
  judge_cadence(limits, verdict);
  judge_speed(limits, verdict);
}

void TimeJudge::judge_mixtures(const ChainLimits& limits, bool at_end, Verdict& verdict) const {
  verdict.checked.insert({Fault::combed, Fault::blended});
  const std::string of_all = " of " + counted(identified_, "frame");
  // Scaling turns some woven frames into plain mixtures.
  if (combed_.stands(at_end, identified_) && 2 * combed_.tally.count >= blended_.tally.count) {
    verdict.add(Fault::combed, combed_.tally.first_time,
                "rows from two instants are woven together in " +
                    std::to_string(combed_.tally.count) + of_all +
                    " labelled progressive, where none may be");
  } else if (blended_.stands(at_end, identified_)) {
    verdict.add(Fault::blended, blended_.tally.first_time,
                text("instants are mixed in %s%s: up to %.0f %% is from another, past max-blend %g",
                     std::to_string(blended_.tally.count).c_str(), of_all.c_str(),
                     100 * blended_.most, limits.max_blend));
  }
}

void TimeJudge::judge_order(bool at_end, Verdict& verdict) const {
  verdict.checked.insert({Fault::field_order, Fault::reordered});
  const Tally& swapped = cadence_.order().swapped_fields;
  const bool fields_swapped =
      swapped.count >= kLeastSwaps && swapped.count > cadence_.order().late.count;
  const Tally& reversed = fields_swapped ? swapped : fields_reversed_.tally;
  // A picture that is upside down has its fields changed over by that.
  if ((fields_swapped || fields_reversed_.stands(at_end, identified_)) &&
      !verdict.faults.has(Fault::flipped)) {
    verdict.add(Fault::field_order, reversed.first_time,
                text("the later field is shown first in %s, where it may be in none",
                     counted(reversed.count, "frame").c_str()));
  }
  Tally late;
  for (const Tally& part :
       {cadence_.order().late, cadence().jumps_back, fields_swapped ? Tally() : swapped}) {
    if (part.count == 0) continue;
    late = {late.count + part.count,
            late.count > 0 ? std::min(late.first_time, part.first_time) : part.first_time};
  }
  if (late.count > 0) {
    verdict.add(
        Fault::reordered, late.first_time,
        text("%s came after a later one, where none may", counted(late.count, "frame").c_str()));
  }
}

void TimeJudge::judge_cadence(const ChainLimits& limits, Verdict& verdict) const {
  verdict.checked.insert({Fault::dropped, Fault::repeated, Fault::frozen, Fault::motion_halved});
  const CadenceFindings& found = cadence();
  const uint64_t dropped = found.dropped.count + found.foreign.count;
  if (found.frozen.count > 0) {
    verdict.add(Fault::frozen, found.frozen.first_time,
                text("the picture stood still for %.2f s, past max-freeze %g", found.longest_freeze,
                     limits.max_freeze_seconds));
  }
  // Where most frames are mixed or out of turn, there is no cadence to depart from.
  const uint64_t spoilt = combed_.tally.count + blended_.tally.count + cadence_.order().late.count +
                          found.jumps_back.count + cadence_.order().swapped_fields.count;
  if (4 * spoilt > identified_ &&
      verdict.has_any({Fault::combed, Fault::blended, Fault::reordered, Fault::field_order})) {
    for (const Fault hidden : {Fault::dropped, Fault::repeated, Fault::motion_halved})
      verdict.checked.erase(hidden);
    verdict.unmeasured.emplace_back(
        "Drops and repeats cannot be counted among frames that are mixed or out of order.");
    return;
  }
  verdict.figures.set("dropped", dropped);
  verdict.figures.set("repeated", found.repeated.count);
  if (found.halved.count >= kLeastHalvedFrames) {
    verdict.add(
        Fault::motion_halved, found.halved.first_time,
        text("only %.5g of the source's %.5g instants a second are shown, in frames that have room "
             "for more",
             card_.instant_rate() / static_cast<double>(found.halved_step), card_.instant_rate()));
  } else if (fields_alike_.lasted && 2 * fields_alike_.tally.count > identified_) {
    verdict.add(Fault::motion_halved, fields_alike_.tally.first_time,
                text("both fields show one instant in %s, though the source has one for each",
                     counted(fields_alike_.tally.count, "frame").c_str()));
  }
  if (static_cast<double>(dropped) > limits.max_dropped) {
    const bool foreign_first =
        found.foreign.count > 0 &&
        (found.dropped.count == 0 || found.foreign.first_time < found.dropped.first_time);
    verdict.add(Fault::dropped, (foreign_first ? found.foreign : found.dropped).first_time,
                text("%s went missing%s, past max-dropped %g", counted(dropped, "frame").c_str(),
                     found.foreign.count > 0 ? text(", and %s showed something else",
                                                    std::to_string(found.foreign.count).c_str())
                                                   .c_str()
                                             : "",
                     limits.max_dropped));
  }
  if (static_cast<double>(found.repeated.count) > limits.max_repeated) {
    verdict.add(
        Fault::repeated, found.repeated.first_time,
        text("%s repeated the one before, beyond what the rate calls for, past max-repeated %g",
             counted(found.repeated.count, "frame").c_str(), limits.max_repeated));
  }
}

// A steady slope is a speed. A few steps are drops or repeats, and a rough line is a network's
// doing.
void TimeJudge::judge_speed(const ChainLimits& limits, Verdict& verdict) const {
  const CadenceFindings& found = cadence();
  if (verdict.has_any({Fault::frozen, Fault::reordered}) || found.frames < 2) return;
  verdict.checked.insert(Fault::wrong_speed);
  const double instant = 1 / card_.instant_rate();
  const double slope = found.offsets.slope();
  const bool steady = found.offsets.scatter() < 0.5 * std::max(instant, found.allowance_seconds) &&
                      (found.departures == 0 || found.departures >= kLeastSwaps);
  const bool shows = std::abs(slope) * found.offsets.span() >
                     1.5 * found.allowance_seconds + 0.5 * instant + 8 * found.offsets.scatter();
  const bool past_limit = 100 * std::abs(slope) > limits.max_speed_error;
  if (found.off_speed.count > 0 || (steady && shows && past_limit)) {
    verdict.figures.set("speed", 100 * (1 + slope));
    verdict.add(Fault::wrong_speed, first_->time,
                text("the pictures play at %.2f %% of their speed, %s", 100 * (1 + slope),
                     past_limit ? text("past max-speed-error %g", limits.max_speed_error).c_str()
                                : "and none is dropped or repeated to make up for the new rate"));
  }
}

void TimeJudge::judge_length(const ChainLimits& limits, Ends ends, Verdict& verdict) const {
  if (card_.frames == 0 || !(ends.start || ends.end)) return;
  verdict.checked.insert(Fault::truncated);
  const double rate = std::min(card_.frame_rate.value(), cadence().frame_rate);
  const double per_frame = card_.instant_rate() / rate;
  const auto all = static_cast<double>(card_.frames * card_.instants_per_frame());
  // A frame stands for all the instants up to the next.
  const auto missing = [&](double instants) { return std::floor(instants / per_frame + 1e-6); };
  const double before = ends.start ? missing(static_cast<double>(first_->instant)) : 0;
  const double after =
      ends.end && !verdict.faults.has(Fault::frozen) && !verdict.faults.has(Fault::reordered)
          ? missing(all - 1 - static_cast<double>(last_->instant))
          : 0;
  const bool at_start = before > limits.max_missing &&
                        !(verdict.faults.has(Fault::reordered) && last_->instant < first_->instant);
  if (!at_start && after <= limits.max_missing) return;
  const double frames = at_start ? before : after;
  verdict.add(Fault::truncated, at_start ? first_->time : last_->time,
              text("the %s %.2f s of %.2f s are missing: %.0f frames, past max-missing %g",
                   at_start ? "first" : "last", frames / rate, all / card_.instant_rate(), frames,
                   limits.max_missing));
}

}  // namespace testsignal

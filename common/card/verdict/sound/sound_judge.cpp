#include "common/card/verdict/sound/sound_judge.h"

#include "common/card/verdict/sound/channel_map.h"
#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr size_t kMostWaiting = 600;
constexpr double kSecondsForAWord = 2.1;
constexpr double kSecondsToGiveUp = 13;  // While the stream runs. The sound may be 10 s late.
constexpr double kStalledSeconds = 5;
// An encoder's last frame, or a muxer that stops with the shorter stream, may cost this much.
constexpr double kLooseEndSeconds = 0.25;
constexpr double kSameGapSeconds = 0.7;

// At a low bit rate, a codec can take two seconds to get a tone's level and side right.
double least_seconds(Fault fault) { return fault == Fault::audio_polarity ? 0.9 : 1.9; }

}  // namespace

void SoundJudge::Gaps::add(const Heard::Gap& gap) {
  if (tally.count == 0 || std::abs(gap.time - last_time) > kSameGapSeconds) tally.add(gap.time);
  last_time = gap.time;
  longest = std::max(longest, gap.length);
}

SoundJudge::SoundJudge() : faults_(least_seconds) {}

void SoundJudge::set_format(int rate, int channels) {
  if (rate < kMinSoundRate || rate > kMaxSoundRate || channels > kMaxHeardChannels) {
    throw Error(
        Error::Cause::format,
        text("the sound has %d channels at %d Hz; the limits are %d channels, and %d to %d Hz",
             channels, rate, kMaxHeardChannels, kMinSoundRate, kMaxSoundRate));
  }
  if (rate != rate_ || channels != channels_) restart();
  rate_ = rate;
  channels_ = channels;
}

void SoundJudge::restart() { reader_.reset(); }

void SoundJudge::add(std::span<const float> samples, std::optional<double> time, LipSync& sync) {
  if (!reader_) reader_.emplace(rate_, channels_);
  Heard heard;
  reader_->read(samples, time, heard);
  seconds_ += static_cast<double>(samples.size()) / channels_ / rate_;
  sounded_ = sounded_ || reader_->first_sound();
  for (const Heard::Gap& gap : heard.gaps) {
    using Kind = Heard::Gap::Kind;
    (gap.kind == Kind::silence ? silences_[gap.channel]
     : gap.kind == Kind::hole  ? holes_
                               : slips_)
        .add(gap);
    if (gap.kind != Kind::silence) sync.step_sound();
  }
  for (const Heard::Time& moment : heard.times) {
    sync.add_sound(moment.time, moment.source_time - moment.time, moment.leads);
    first_time_ = first_time_.value_or(moment);
    last_time_ = moment;
  }
  for (Heard::Mix& mix : heard.mixes) {
    if (waiting_.size() < kMostWaiting) waiting_.push_back(std::move(mix));
  }
}

void SoundJudge::compare_channels(int source_channels, const ChainLimits& limits) {
  for (const Heard::Mix& mix : waiting_) {
    const MixVerdict verdict = judge_mix(mix, source_channels, limits);
    faults_.add(mix.time, verdict.faults);
    change_ = verdict.change;
    carrying_.insert(verdict.carrying.begin(), verdict.carrying.end());
    if (!verdict.level_error_db) continue;
    judged_level_ = true;
    if (std::abs(*verdict.level_error_db) > std::abs(level_error_db_))
      level_error_db_ = *verdict.level_error_db;
  }
  waiting_.clear();
}

void SoundJudge::judge(const ChainLimits& limits, bool at_end, const Pictures& pictures,
                       Verdict& verdict) const {
  if (!first_time_) return judge_absence(at_end, pictures, verdict);
  verdict.checked.insert(
      {Fault::no_audio, Fault::audio_channels, Fault::audio_polarity, Fault::audio_gap});
  faults_.judge(at_end, verdict);
  verdict.figures.set("audio-channels", static_cast<uint32_t>(channels_));
  if (!change_.empty()) verdict.changes.push_back(change_);
  if (judged_level_) {
    verdict.checked.insert(Fault::audio_level);
    verdict.figures.set("audio-gain", level_error_db_);
  } else {
    verdict.unmeasured.emplace_back(
        "The sound's level was not judged: a mix of channels has no one right level.");
  }
  judge_gaps(limits, at_end, pictures, verdict);
}

void SoundJudge::judge_absence(bool at_end, const Pictures& pictures, Verdict& verdict) const {
  if (!at_end && seconds_ < kSecondsToGiveUp) return;
  if (sounded_ && (seconds_ < kSecondsForAWord || verdict.faults.has(Fault::wrong_speed))) {
    verdict.unmeasured.emplace_back(
        "The sound was not measured: it needs one whole second of the card's, near its own speed.");
    return;
  }
  // A few samples may be all an encoder's lead-in.
  if (!sounded_ && pictures.last.time - pictures.first.time < kLooseEndSeconds) {
    verdict.unmeasured.emplace_back("The sound was not measured: the stream is too short.");
    return;
  }
  verdict.checked.insert(Fault::no_audio);
  verdict.add(Fault::no_audio, pictures.first.time,
              seconds_ == 0 ? "the source has sound, and there is none"
                            : text(sounded_ ? "%.1f s of sound came, and none of it is the card's"
                                            : "the source has sound, and all %.1f s are silent",
                                   seconds_));
}

void SoundJudge::judge_gaps(const ChainLimits& limits, bool at_end, const Pictures& pictures,
                            Verdict& verdict) const {
  const auto add = [&](double time, double seconds, const std::string& what) {
    if (1000 * seconds <= limits.max_audio_gap_ms) return;
    verdict.add(Fault::audio_gap, time,
                text("%s for %.0f ms, past max-audio-gap %g", what.c_str(), 1000 * seconds,
                     limits.max_audio_gap_ms));
  };
  for (const auto& [channel, gaps] : silences_) {
    if (carrying_.contains(channel))
      add(gaps.tally.first_time, gaps.longest,
          text("channel %d fell silent %s", channel + 1,
               gaps.tally.count == 1
                   ? "once,"
                   : text("%s, at most", counted(gaps.tally.count, "time").c_str()).c_str()));
  }
  add(holes_.tally.first_time, holes_.longest, "the timestamps have no sound");
  // Stretching sound in time, without changing its pitch, is done by small slips.
  if (slips_.tally.count > 0 && limits.max_audio_gap_ms == 0 &&
      !verdict.has_any({Fault::sync_drift, Fault::wrong_speed})) {
    verdict.add(Fault::audio_gap, slips_.tally.first_time,
                text("samples were lost or added at %s, where none may be",
                     counted(slips_.tally.count, "place").c_str()));
  }
  if (!reader_) return;

  // How far a moment of the sound falls short of an end of the pictures. Sound that is only early
  // or late falls short by one clock and not by the other.
  const auto short_of = [](const Extent& end, double time, const Heard::Time& known, double sign) {
    const double source_time = known.source_time + time - known.time;
    return std::min(sign * (end.time - time),
                    sign * std::remainder(end.source_time - source_time, kSoundWrapSeconds));
  };
  if (pictures.ends.start && reader_->first_sound()) {
    const double late = short_of(pictures.first, *reader_->first_sound(), *first_time_, -1);
    if (late > kLooseEndSeconds)
      add(pictures.first.time, late, "the sound is missing at the start");
  }
  for (const int channel : carrying_) {
    const std::optional<double> since =
        channel < reader_->channels() ? reader_->silent_since(channel) : std::nullopt;
    if (!since) continue;
    const double silent =
        std::min(short_of(pictures.last, *since, *last_time_, 1), reader_->end_time() - *since);
    if (silent > kLooseEndSeconds)
      add(*since, silent, text("channel %d fell silent, and has stayed so", channel + 1));
  }
  if (!at_end) return;
  const double early = short_of(pictures.last, reader_->end_time(), *last_time_, 1);
  if (pictures.ends.end && early > kLooseEndSeconds) {
    verdict.add(Fault::truncated, reader_->end_time(),
                text("the sound ends %.2f s before the picture, where it may by %g s", early,
                     kLooseEndSeconds));
  } else if (early > kStalledSeconds) {
    add(reader_->end_time(), early, "the sound stopped coming");
  }
}

}  // namespace testsignal

#include "common/card/verdict/sound/channel_map.h"

#include "common/card/sound/sound_signal.h"
#include "common/card/verdict/verdict.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kAbsentDb = -40;    // Against the loudest tone of all.
constexpr double kAddedDb = -12;     // A tone that the picture does not tell of.
constexpr double kSpreadDb = -3.01;  // One channel that is shared by two.

double db(double ratio) { return 20 * std::log10(std::max(ratio, 1e-9)); }

void append(std::string& list, const std::string& item) {
  list += (list.empty() ? "" : "; ") + item;
}

class MixJudge {
 public:
  MixJudge(const Heard::Mix& mix, int source_channels, const ChainLimits& limits)
      : mix_(mix),
        limits_(limits),
        outputs_(static_cast<int>(mix.channels.size())),
        sources_(source_channels) {
    for (const Tones& tones : mix.channels)
      loudest_ = std::max(loudest_, tones.amplitudes[tones.strongest]);
    for (int output = 0; output < outputs_; ++output) {
      const int strongest = mix.channels[output].strongest;
      if (db(amplitude(output, strongest) / loudest_) > kAddedDb)
        sources_ = std::max(sources_, strongest + 1);
      if (holds(output, strongest)) verdict_.carrying.push_back(output);
    }
  }

  MixVerdict judge() {
    const std::string wrong = outputs_ >= sources_ ? misplaced() : lost_in_downmix();
    if (!wrong.empty()) verdict_.faults.add(Fault::audio_channels, wrong);
    if (outputs_ != sources_ && wrong.empty()) {
      verdict_.change =
          text("The sound was %s from %s to %d.", outputs_ < sources_ ? "mixed down" : "spread",
               counted(sources_, "channel").c_str(), outputs_);
    }
    judge_polarity();
    if (outputs_ >= sources_) judge_level();
    return verdict_;
  }

 private:
  double amplitude(int output, int source) const {
    return mix_.channels[output].amplitudes[source];
  }
  bool holds(int output, int source) const {
    return db(amplitude(output, source) / loudest_) > kAbsentDb;
  }
  // The strongest other tone, if it is too strong.
  std::optional<int> intruder(int output) const {
    const int own = mix_.channels[output].strongest;
    std::optional<int> worst;
    for (int source = 0; source < sources_; ++source) {
      if (source == own ||
          db(amplitude(output, source) / amplitude(output, own)) <= limits_.max_crosstalk_db)
        continue;
      if (!worst || amplitude(output, source) > amplitude(output, *worst)) worst = source;
    }
    return worst;
  }

  std::string misplaced() const {
    std::string wrong;
    // A single channel may go to any loudspeaker.
    if (sources_ == 1) return wrong;
    for (int output = 0; output < sources_; ++output) {
      const int own = mix_.channels[output].strongest;
      if (mix_.interrupted[output]) continue;
      if (!holds(output, own)) {
        append(wrong, text("channel %d is silent", output + 1));
      } else if (const std::optional<int> other = intruder(output)) {
        append(
            wrong,
            text("channel %d holds the source's %d and, at %.0f dB, its %d, past max-crosstalk %g",
                 output + 1, own + 1, db(amplitude(output, *other) / amplitude(output, own)),
                 *other + 1, limits_.max_crosstalk_db));
      } else if (own != output) {
        append(wrong, text("channel %d holds the source's %d", output + 1, own + 1));
      }
    }
    return wrong;
  }

  std::string lost_in_downmix() const {
    std::string wrong;
    if (std::find(mix_.interrupted.begin(), mix_.interrupted.end(), true) != mix_.interrupted.end())
      return wrong;
    for (int source = 0; source < sources_; ++source) {
      bool found = source == kLowChannel &&
                   (sources_ == 6 || sources_ == 8);  // It is usual to leave the LFE out.
      for (int output = 0; output < outputs_; ++output) found = found || holds(output, source);
      if (!found)
        append(wrong, text("the source's channel %d is in none of the %d", source + 1, outputs_));
    }
    if (outputs_ >= 2 && amplitude(1, 0) > 2 * amplitude(0, 0))
      append(wrong, "left and right have changed places");
    return wrong;
  }

  void judge_polarity() {
    std::string inverted;
    int count = 0;
    for (const int output : verdict_.carrying) {
      if (mix_.interrupted[output] || !mix_.channels[output].inverted.value_or(false)) continue;
      inverted += (count++ == 0 ? "" : ", ") + std::to_string(output + 1);
    }
    if (count > 0)
      verdict_.faults.add(Fault::audio_polarity,
                          text(count == 1 ? "channel %s is inverted" : "channels %s are inverted",
                               inverted.c_str()));
  }

  void judge_level() {
    int worst = 0;
    for (const int output : verdict_.carrying) {
      if (mix_.interrupted[output] || intruder(output) || (output >= sources_ && sources_ > 1))
        continue;
      double error =
          db(amplitude(output, mix_.channels[output].strongest) / sound_amplitude(mix_.level_dbfs));
      if (sources_ == 1 && outputs_ > 1 && std::abs(error - kSpreadDb) < std::abs(error))
        error -= kSpreadDb;
      if (std::abs(error) < std::abs(verdict_.level_error_db.value_or(0))) continue;
      verdict_.level_error_db = error;
      worst = output;
    }
    const double error = verdict_.level_error_db.value_or(0);
    if (std::abs(error) <= limits_.max_audio_level_error_db) return;
    verdict_.faults.add(
        Fault::audio_level,
        text("channel %d is %.2f dB too %s for the source's %g dBFS, past max-audio-level-error %g",
             worst + 1, std::abs(error), error > 0 ? "loud" : "quiet", mix_.level_dbfs,
             limits_.max_audio_level_error_db));
  }

  const Heard::Mix& mix_;
  const ChainLimits& limits_;
  int outputs_;
  int sources_;
  double loudest_ = 1e-9;
  MixVerdict verdict_;
};

}  // namespace

MixVerdict judge_mix(const Heard::Mix& mix, int source_channels, const ChainLimits& limits) {
  return MixJudge(mix, source_channels, limits).judge();
}

}  // namespace testsignal

#include "common/card/verdict/sound/sync_judge.h"

#include "common/card/sound/tick_reader.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kMsAMinute = 60000;  // For a slope of 1.
constexpr double kLeastDriftSpan = 1.5;
// A receiver's clock recovery wanders by this much.
constexpr double kLeastDriftSeconds = 0.005;
constexpr double kSteadySeconds = 0.005;

}  // namespace

void judge_drift(const LipSync& sync, const CadenceFindings& cadence, const ChainLimits& limits,
                 Verdict& verdict) {
  if (!sync.first()) return;
  const Trend& sound = sync.sound_trend();
  const Trend& pictures =
      verdict.faults.has(Fault::wrong_speed) ? cadence.offsets : sync.picture_trend();
  if (sound.span() < kLeastDriftSpan) {
    verdict.unmeasured.emplace_back("Drift was not measured: it needs three seconds of sound.");
    return;
  }
  // Within its band, a converted cadence can lean for a long time, and then come back.
  const bool leans = std::abs(pictures.slope()) * pictures.span() < 1.5 * cadence.allowance_seconds;
  const double slope = sound.slope() - (leans ? 0 : pictures.slope());
  const double error = sound.slope_error() + (leans ? 0 : pictures.slope_error());
  const double drift = kMsAMinute * slope;
  verdict.figures.set("av-drift", drift);
  verdict.checked.insert(Fault::sync_drift);
  if (std::abs(drift) <= limits.max_av_drift) return;
  if (std::abs(slope) > 4 * error && std::abs(slope) * sound.span() > kLeastDriftSeconds) {
    verdict.add(Fault::sync_drift, sync.first()->time,
                text("the sound gets %s by %.1f ms a minute, past max-av-drift %g",
                     drift > 0 ? "earlier" : "later", std::abs(drift), limits.max_av_drift));
  } else {
    verdict.checked.erase(Fault::sync_drift);
    verdict.unmeasured.push_back(
        text("The sound seems to drift by %.0f ms a minute, but the stream is too short or "
             "unsteady to be sure.",
             drift));
  }
}

void judge_lip_sync(const LipSync& sync, const CadenceFindings& cadence,
                    const CardDescription& card, const ChainLimits& limits, Verdict& verdict) {
  if (!sync.first()) return;
  // Pictures that are mostly out of order have no one time.
  if (verdict.faults.has(Fault::reordered) && !verdict.checked.contains(Fault::dropped)) return;
  LipSync::Reading earliest = sync.earliest_sound();
  LipSync::Reading latest = sync.latest_sound();
  const double farthest = earliest.early > -latest.early ? earliest.early : latest.early;
  const bool steady =
      earliest.early - latest.early < std::max(kSteadySeconds, cadence.allowance_seconds);
  verdict.figures.set("av-offset", 1000 * (steady ? sync.mean() : farthest));
  if (verdict.faults.has(Fault::wrong_speed)) return;

  // What those faults did to it has been named, so only the start is judged.
  const bool moved = verdict.has_any({Fault::dropped, Fault::repeated, Fault::reordered,
                                      Fault::frozen, Fault::audio_gap, Fault::sync_drift});
  if (moved) earliest = latest = {sync.first()->time, sync.opening()};
  if (const auto* drift = std::get_if<double>(verdict.figures.find("av-drift"));
      drift != nullptr && verdict.faults.has(Fault::sync_drift)) {
    earliest.early = latest.early -= *drift / kMsAMinute * kWordMiddleSeconds;
  }
  verdict.checked.insert(Fault::lip_sync);
  // A frame that is shown for long may be taken from anywhere in its time.
  const double slack =
      std::max(0.0, (1 / cadence.frame_rate - 1 / card.frame_rate.value()) / 2 - 0.02);
  const double early = limits.max_audio_early_ms / 1000 + slack;
  const double late = limits.max_audio_late_ms / 1000 + slack;
  constexpr double kRounding = 5e-5;
  const bool too_early = earliest.early > early + kRounding;
  if (!too_early && latest.early >= -late - kRounding) return;
  const double offset = steady && !moved ? sync.mean() : too_early ? earliest.early : latest.early;
  verdict.add(Fault::lip_sync, sync.first_time_past(early, late),
              text("the sound is %.1f ms %s, past max-audio-%s %g", 1000 * std::abs(offset),
                   too_early ? "early" : "late", too_early ? "early" : "late",
                   too_early ? limits.max_audio_early_ms : limits.max_audio_late_ms));
}

}  // namespace testsignal

#include "common/card/sound/sound_signal.h"

#include "common/card/sound/sound_code.h"
#include "common/maths.h"

namespace testsignal {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

// Rises from 0 to 1 as `share` does.
double raised_cosine(double share) {
  if (share <= 0 || share >= 1) return share > 0 ? 1 : 0;
  return 0.5 - 0.5 * std::cos(std::numbers::pi * share);
}

// What even and odd channels get. They are a quarter of a cycle apart, so that no mix of two
// neighbours cancels them.
std::array<double, 2> tick_at(double time, uint32_t bits) {
  const int tick = nearest((time - kFirstTickSeconds) / kTickPeriodSeconds);
  const double from_middle = time - kFirstTickSeconds - tick * kTickPeriodSeconds;
  if (tick < 0 || tick >= kTicks || std::abs(from_middle) >= kTickSeconds / 2) return {};
  const double height = kTickShare * raised_cosine(1 - 2 * std::abs(from_middle) / kTickSeconds);
  const double angle = kTurn * kTickHz[bits >> (kTicks - 1 - tick) & 1] * from_middle;
  return {height * std::cos(angle), height * std::sin(angle)};
}

}  // namespace

double sound_amplitude(double level_dbfs) {
  return std::pow(10, std::round(level_dbfs / kSoundLevelStepDb) * kSoundLevelStepDb / 20);
}

void render_card_sound(uint64_t first, int rate, int channels, double level_dbfs,
                       std::span<double> samples) {
  const double fundamental = 1 / std::hypot(1, kOctaveShare);
  uint32_t bits = 0;
  for (size_t frame = 0; frame < samples.size() / channels; ++frame) {
    const uint64_t within = (first + frame) % rate;
    if (frame == 0 || within == 0) {
      bits = encode_sound_word(
          {static_cast<int>((first + frame) / rate % kSoundWrapSeconds), level_dbfs});
    }
    const double time = static_cast<double>(within) / rate;
    const double pip_share = raised_cosine(std::min(time, kPipSeconds - time) / kPipEdgeSeconds);
    const double pip = pip_share > 0 ? std::sin(kTurn * kPipHz * time) : 0;
    const std::array<double, 2> tick = tick_at(time, bits);
    for (int channel = 0; channel < channels; ++channel) {
      const double angle = kTurn * kChannelToneHz[channel] * time;
      const double tone = fundamental * std::sin(angle) * (1 + 2 * kOctaveShare * std::cos(angle));
      samples[frame * channels + channel] =
          tone + (channel == kLowChannel ? 0 : pip_share * (pip - tone)) + tick[channel % 2];
    }
  }
}

}  // namespace testsignal

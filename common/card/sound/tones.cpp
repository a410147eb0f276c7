#include "common/card/sound/tones.h"

#include <complex>

#include "common/readers/fit.h"

namespace testsignal {
namespace {

// Each frequency's amplitude and phase at the last sample, by Goertzel's recursion.
template <size_t N>
std::array<std::complex<double>, N> spectrum(const std::vector<double>& windowed,
                                             const std::array<double, N>& angles) {
  std::array<double, N> feedback{};
  std::array<double, N> last{};
  std::array<double, N> before{};
  for (size_t i = 0; i < N; ++i) feedback[i] = 2 * std::cos(angles[i]);
  for (const double sample : windowed) {
    for (size_t i = 0; i < N; ++i) {
      const double next = sample + feedback[i] * last[i] - before[i];
      before[i] = last[i];
      last[i] = next;
    }
  }
  std::array<std::complex<double>, N> lines;
  for (size_t i = 0; i < N; ++i) lines[i] = last[i] - std::polar(1.0, -angles[i]) * before[i];
  return lines;
}

template <size_t N>
int strongest_of(const std::array<std::complex<double>, N>& lines) {
  const auto is_weaker = [](auto a, auto b) { return std::norm(a) < std::norm(b); };
  return static_cast<int>(std::max_element(lines.begin(), lines.end(), is_weaker) - lines.begin());
}

// The ticks give a pitch that is off by a tenth of its distance from 1, so the tone itself is
// sought.
double true_pitch(const std::vector<double>& windowed, double angle, double pitch) {
  constexpr size_t kTries = 16;
  std::array<double, kTries> pitches{};
  std::array<double, kTries> angles{};
  for (size_t i = 0; i < kTries; ++i) {
    pitches[i] = 1 + (pitch - 1) * (0.95 + 0.02 * static_cast<double>(i));
    angles[i] = angle * pitches[i];
  }
  const auto lines = spectrum(windowed, angles);
  return pitches[strongest_of(lines)];
}

}  // namespace

Tones read_tones(std::span<const float> samples, int rate, double pitch) {
  constexpr double kSure = 0.3;
  constexpr double kNearPitch = 0.002;
  std::vector<double> windowed(samples.size());
  const auto count = static_cast<double>(samples.size());
  for (size_t i = 0; i < samples.size(); ++i) {
    windowed[i] =
        samples[i] * 2 * (1 - std::cos(static_cast<float>(kTurn * (i + 0.5) / count))) / count;
  }
  std::array<double, kChannelToneHz.size()> angles{};
  const auto lines_at = [&](double at_pitch) {
    for (size_t i = 0; i < angles.size(); ++i)
      angles[i] = kTurn * kChannelToneHz[i] * at_pitch / rate;
    return spectrum(windowed, angles);
  };
  auto lines = lines_at(pitch);
  if (std::abs(pitch - 1) > kNearPitch) {
    lines =
        lines_at(true_pitch(windowed, kTurn * kChannelToneHz[strongest_of(lines)] / rate, pitch));
  }

  Tones tones;
  tones.strongest = strongest_of(lines);
  for (size_t i = 0; i < lines.size(); ++i)
    tones.amplitudes[i] = std::abs(lines[i]) * std::hypot(1, kOctaveShare);
  // Both are sines, so the octave leads the tone's square by a quarter turn; inverted, it lags.
  const std::complex<double> tone = lines[tones.strongest];
  const std::complex<double> octave = spectrum<1>(windowed, {2 * angles[tones.strongest]})[0];
  const double lead =
      std::imag(octave * std::conj(tone * tone)) / (kOctaveShare * std::pow(std::abs(tone), 3));
  if (std::abs(lead) > kSure) tones.inverted = lead < 0;
  return tones;
}

}  // namespace testsignal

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

}  // namespace

Tones read_tones(std::span<const float> samples, int rate, double pitch) {
  constexpr double kSure = 0.3;
  std::vector<double> windowed(samples.size());
  const auto count = static_cast<double>(samples.size());
  for (size_t i = 0; i < samples.size(); ++i) {
    windowed[i] =
        samples[i] * 2 * (1 - std::cos(static_cast<float>(kTurn * (i + 0.5) / count))) / count;
  }
  std::array<double, kChannelToneHz.size()> angles{};
  for (size_t i = 0; i < angles.size(); ++i) angles[i] = kTurn * kChannelToneHz[i] * pitch / rate;
  const auto lines = spectrum(windowed, angles);

  Tones tones;
  for (size_t i = 0; i < lines.size(); ++i) {
    tones.amplitudes[i] = std::abs(lines[i]) * std::hypot(1, kOctaveShare);
    if (tones.amplitudes[i] > tones.amplitudes[tones.strongest])
      tones.strongest = static_cast<int>(i);
  }
  // Both are sines, so the octave leads the tone's square by a quarter turn; inverted, it lags.
  const std::complex<double> tone = lines[tones.strongest];
  const std::complex<double> octave = spectrum<1>(windowed, {2 * angles[tones.strongest]})[0];
  const double lead =
      std::imag(octave * std::conj(tone * tone)) / (kOctaveShare * std::pow(std::abs(tone), 3));
  if (std::abs(lead) > kSure) tones.inverted = lead < 0;
  return tones;
}

}  // namespace testsignal

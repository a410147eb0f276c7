#include "common/composite/meter/wave_fit.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace testsignal {

std::optional<Wave> fit_wave(std::span<const float> samples, std::span<const float> weights,
                             double frequency) {
  const double angle = 2 * std::numbers::pi * frequency;
  const double turn_cosine = std::cos(angle);
  const double turn_sine = std::sin(angle);
  // Weighted sums of 1, of the cosine c, the sine s and the sample x, and of their products.
  double n = 0, c = 0, s = 0, x = 0, cc = 0, cs = 0, xc = 0, xs = 0, xx = 0;
  double cosine = 1;
  double sine = 0;
  for (size_t i = 0; i < samples.size(); ++i) {
    const double weight = weights[i];
    const double weighted = weight * samples[i];
    n += weight, c += weight * cosine, s += weight * sine, x += weighted;
    cc += weight * cosine * cosine, cs += weight * cosine * sine;
    xc += weighted * cosine, xs += weighted * sine, xx += weighted * samples[i];
    const double next = cosine * turn_cosine - sine * turn_sine;
    sine = sine * turn_cosine + cosine * turn_sine;
    cosine = next;
  }
  if (n <= 0) return std::nullopt;
  // About the means, the level drops out.
  const double ss = n - cc - s * s / n;
  cc -= c * c / n, cs -= c * s / n, xc -= x * c / n, xs -= x * s / n, xx -= x * x / n;
  const double determinant = cc * ss - cs * cs;
  if (determinant < 1e-4 * n * n) return std::nullopt;
  const double by_cosine = (xc * ss - xs * cs) / determinant;
  const double by_sine = (xs * cc - xc * cs) / determinant;
  return Wave{.frequency = frequency,
              .level = (x - by_cosine * c - by_sine * s) / n,
              .phasor = {by_cosine, -by_sine},
              .residue = std::max(0.0, xx - by_cosine * xc - by_sine * xs) / n};
}

std::optional<Wave> find_wave(std::span<const float> samples, std::span<const float> weights,
                              double lowest, double highest) {
  std::optional<Wave> best;
  const auto residue_at = [&](double frequency) {
    const std::optional<Wave> wave = fit_wave(samples, weights, frequency);
    if (wave && (!best || wave->residue < best->residue)) best = wave;
    return wave ? wave->residue : HUGE_VAL;
  };
  // A third of the way from the best frequency to the first that does not fit at all.
  double step = 1 / (3.0 * static_cast<double>(samples.size()));
  const int steps = std::max(1, static_cast<int>(std::ceil((highest - lowest) / step)));
  for (int i = 0; i < steps; ++i) residue_at(std::lerp(lowest, highest, (i + 0.5) / steps));

  for (int round = 0; best && round < 2; ++round) {
    step /= round == 0 ? 2 : 6;
    const Wave middle = *best;
    const double below = residue_at(middle.frequency - step);
    const double above = residue_at(middle.frequency + step);
    const double bend = below + above - 2 * middle.residue;
    if (!std::isfinite(bend) || bend <= 0) break;
    residue_at(middle.frequency + step * std::clamp((below - above) / (2 * bend), -2.0, 2.0));
  }
  return best;
}

}  // namespace testsignal

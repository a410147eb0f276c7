// Fits a level and a sine wave to samples, by least squares.
#pragma once

#include <complex>
#include <optional>
#include <span>

namespace testsignal {

// Sample i is level + Re(phasor × exp(2πj × frequency × i)).
struct Wave {
  double frequency = 0;  // In cycles a sample.
  double level = 0;
  std::complex<double> phasor;
  double residue = 0;  // The mean square of what is left.

  double peak_to_peak() const { return 2 * std::abs(phasor); }
};

// Each sample counts by its weight. Nothing if the wave cannot be told from the level.
std::optional<Wave> fit_wave(std::span<const float> samples, std::span<const float> weights,
                             double frequency);

// The same at the frequency that fits best, from `lowest` to `highest`.
std::optional<Wave> find_wave(std::span<const float> samples, std::span<const float> weights,
                              double lowest, double highest);

}  // namespace testsignal

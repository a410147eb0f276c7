#include "common/card/reading/sweeps.h"

#include <numeric>

#include "common/readers/fit.h"
#include "common/readers/profile.h"

namespace testsignal {
namespace {

constexpr int kWindows = 12;
constexpr int kLines = 6;  // Averaged along the waves.
// As fractions of the view's Nyquist frequency.
constexpr double kHighestMeasured = 0.96;
constexpr double kLowestAliased = 1.1;

std::optional<double> amplitude_in(const Profile& profile, const Samples& samples,
                                   const Sweep& sweep, BitClock clock) {
  LeastSquares<3> fit;
  for (int i = samples.first; i < samples.end; ++i) {
    const auto angle = static_cast<float>(
        kTurn * std::fmod(sweep.cycles((i + 0.5 - clock.origin) / clock.period), 1));
    fit.add({1, std::sin(angle), std::cos(angle)}, profile[i]);
  }
  const auto terms = fit.solve();
  return terms ? std::optional(std::hypot((*terms)[1], (*terms)[2])) : std::nullopt;
}

}  // namespace

std::optional<SweepReading> read_sweep(CardView& view, const FoundCard& found, bool downward) {
  const CardLayout layout(found.card);
  const Placement& placement = found.placement;
  const Rect source = downward ? layout.down_strip() : layout.across_strip();
  const Rect whole = placement.middle(source, 1);
  const Rect middle = placement.middle(source, 0.5, downward ? INT_MAX : kLines);
  const Rect strip = downward ? Rect{middle.left + std::max(middle.width - kLines, 0) / 2,
                                     whole.top, std::min(middle.width, kLines), whole.height}
                              : Rect{whole.left, middle.top, whole.width, middle.height};
  if (!view.holds(strip)) return std::nullopt;
  const Plane plane = view.luma(strip);
  const Profile profile = column_means(downward ? plane.transposed() : plane);
  const Sweep sweep = downward ? layout.down_sweep() : layout.across_sweep();
  BitClock clock = downward ? placement.down : placement.across;
  clock.origin -= downward ? strip.top : strip.left;

  // A filter smears what lies beyond the sweep's ends into it.
  const double margin = 3 * std::max(1.0, 1 / clock.period);
  const double window = (sweep.length - 2 * margin) / kWindows;
  const auto frequency = [&](double place) {
    return 2 * sweep.cycles_per_pixel(place) / clock.period;
  };
  SweepReading reading;
  for (int index = 0; index < kWindows && window > 0; ++index) {
    const double from = sweep.start + margin + index * window;
    const Samples samples(profile, clock.at(from), clock.at(from + window));
    if (frequency(from + window) > kHighestMeasured) break;
    if (const std::optional<double> amplitude = amplitude_in(profile, samples, sweep, clock)) {
      reading.frequencies.push_back(frequency(from + window / 2));
      reading.amplitudes.push_back(*amplitude);
    }
  }

  // The last window, which spans many of the false waves, however coarse they are.
  const double end = sweep.start + sweep.length - margin;
  const double aliased_from = end - std::log(frequency(end) / kLowestAliased) / sweep.growth;
  const Samples finest(
      profile, clock.at(std::clamp(aliased_from, end - std::max(window, 0.0), end)), clock.at(end));
  if (finest.end - finest.first >= 8) {
    const double mean = std::accumulate(profile.begin(), profile.end(), 0.0) / profile.size();
    double squares = 0;
    for (int i = finest.first; i < finest.end; ++i) squares += std::pow(profile[i] - mean, 2);
    reading.alias_amplitude = std::sqrt(2 * squares / (finest.end - finest.first));
  }
  return reading;
}

}  // namespace testsignal

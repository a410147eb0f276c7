#include "common/readers/profile.h"

#include <complex>

#include "common/readers/fit.h"

namespace testsignal {
namespace {

// Between the middles of sample `i` and the one before it.
double crossing(const Profile& profile, int i, double level) {
  return i - 0.5 + (level - profile[i - 1]) / (profile[i] - profile[i - 1]);
}

template <size_t N>
std::optional<Sine> fit_terms(const Profile& profile, const Samples& samples, double frequency) {
  const int count = samples.end - samples.first;
  const std::complex<double> turn = std::polar(1.0, kTurn * frequency);
  std::complex<double> wave = 1;
  LeastSquares<N> fit;
  std::array<double, 3> moments{};
  double weights = 0;
  for (int i = 0; i < count; ++i, wave *= turn) {
    // The taper keeps harmonics and neighbours out.
    const double weight = 1 - std::pow((2 * i + 1.0) / count - 1, 2);
    const std::array<double, 3> all = {1, wave.real(), wave.imag()};
    typename LeastSquares<N>::Terms terms{};
    std::copy_n(all.begin(), N, terms.begin());
    fit.add(terms, profile[samples.first + i], weight);
    for (size_t k = 0; k < N; ++k) moments[k] += weight * all[k] * profile[samples.first + i];
    weights += weight;
  }
  const auto factors = fit.solve();
  if (!factors) return std::nullopt;
  double squares = 0;
  double explained = -moments[0] * moments[0] / weights;
  for (size_t k = 0; k < N; ++k) {
    explained += (*factors)[k] * moments[k];
    if (k > 0) squares += (*factors)[k] * (*factors)[k];
  }
  return Sine{std::sqrt(squares), explained / weights};
}

}  // namespace

Samples::Samples(const Profile& profile, double from, double to)
    : first(std::clamp(nearest(from), 0, static_cast<int>(profile.size()))),
      end(std::clamp(nearest(to), first, static_cast<int>(profile.size()))) {}

std::vector<std::pair<int, int>> visible_stretches(const Profile& profile) {
  std::vector<std::pair<int, int>> stretches;
  for (int i = 0; i < std::ssize(profile); ++i) {
    if (std::isnan(profile[i])) continue;
    if (stretches.empty() || stretches.back().second < i) stretches.emplace_back(i, i);
    stretches.back().second = i + 1;
  }
  return stretches;
}

std::vector<Run> runs_beyond(const Profile& profile, double level, Polarity polarity) {
  const auto beyond = [&](int i) { return (profile[i] - level) * static_cast<int>(polarity) > 0; };
  std::vector<Run> runs;
  double start = -1;
  for (int i = 1; i < std::ssize(profile); ++i) {
    if (beyond(i) == beyond(i - 1)) continue;
    if (beyond(i)) {
      start = crossing(profile, i, level);
    } else if (start >= 0) {
      runs.push_back({start, crossing(profile, i, level)});
    }
  }
  std::sort(runs.begin(), runs.end(),
            [](const Run& a, const Run& b) { return a.length() > b.length(); });
  return runs;
}

double edge_near(const Profile& profile, double place, double reach) {
  const double level =
      (value_at(profile, place - reach - 0.5) + value_at(profile, place + reach - 0.5)) / 2;
  const Samples samples(profile, place - reach - 0.5, place + reach + 0.5);
  std::optional<double> edge;
  for (int i = samples.first + 1; i < samples.end; ++i) {
    if ((profile[i] > level) == (profile[i - 1] > level)) continue;
    const double here = crossing(profile, i, level);
    if (std::isnan(here)) continue;
    if (!edge || std::abs(here - place) < std::abs(*edge - place)) edge = here;
  }
  return edge.value_or(place);
}

std::optional<Sine> fit_sine(const Profile& profile, const Samples& samples,
                             double cycles_per_sample) {
  const int count = samples.end - samples.first;
  if (count < 4) return std::nullopt;
  if (std::abs(cycles_per_sample - 0.5) < 1e-9) return fit_terms<2>(profile, samples, 0.5);
  if ((0.5 - cycles_per_sample) * count < 0.5) return std::nullopt;
  return fit_terms<3>(profile, samples, cycles_per_sample);
}

}  // namespace testsignal

#include "common/readers/zone_plate/plate_axis.h"

#include "common/readers/fit.h"
#include "common/readers/zone_plate/column_sums.h"

namespace testsignal {
namespace {

// Weights for the samples from `first` to `last` that give a fitted parabola's value at 0. Unlike
// an average, it does not flatten a response's curves, and it works up to the ends.
std::vector<double> parabola_weights(int first, int last, int radius) {
  const double per_sample = 1 / (radius + 1.0);
  std::vector<double> weights(last - first + 1);
  LeastSquares<3> fit;
  for (int i = first; i <= last; ++i) {
    const double x = i * per_sample;
    weights[i - first] = (1 - x * x) * (1 - x * x);
    fit.add({1, x, x * x}, 0, weights[i - first]);
  }
  const auto factors = fit.solve({1, 0, 0}).value_or(LeastSquares<3>::Terms{});
  for (int i = first; i <= last; ++i) {
    const double x = i * per_sample;
    weights[i - first] *= factors[0] + (factors[1] + factors[2] * x) * x;
  }
  return weights;
}

bool is_hidden(const Phasor& sample) { return std::isnan(sample.real()); }

// Sets the samples that have `radius` others on both sides.
void smooth_inside(const std::vector<Phasor>& samples, int radius, std::vector<Phasor>& smooth) {
  const int count = static_cast<int>(samples.size()) - 2 * radius;
  if (count <= 0) return;
  SplitPhasors parts;
  for (const Phasor& sample : samples) parts.push_back(sample);
  SplitPhasors weights;
  for (const double weight : parabola_weights(-radius, radius, radius)) weights.push_back(weight);
  SplitPhasors real;
  SplitPhasors imaginary;
  sum_columns({parts.real.data(), count, 2 * radius + 1, 1, 1}, weights, real);
  sum_columns({parts.imaginary.data(), count, 2 * radius + 1, 1, 1}, weights, imaginary);
  for (int i = 0; i < count; ++i) smooth[radius + i] = {real.real[i], imaginary.real[i]};
}

// Each stretch between marks by itself. One that is too short to smooth counts as hidden.
std::vector<Phasor> smoothed(const std::vector<Phasor>& samples, int radius) {
  std::vector<Phasor> smooth(samples.size(), NAN);
  smooth_inside(samples, radius, smooth);
  for (auto start = samples.begin(); start != samples.end();) {
    const auto end = std::find_if(start, samples.end(), is_hidden);
    for (auto sample = start; sample != end && end - start > radius; ++sample) {
      const int first = std::max(-radius, static_cast<int>(start - sample));
      const int last = std::min(radius, static_cast<int>(end - sample) - 1);
      if (last - first == 2 * radius) continue;
      const std::vector<double> weights = parabola_weights(first, last, radius);
      Phasor sum;
      for (int i = first; i <= last; ++i) sum += weights[i - first] * sample[i];
      smooth[sample - samples.begin()] = sum;
    }
    start = std::find_if_not(end, samples.end(), is_hidden);
  }
  return smooth;
}

}  // namespace

Phasor PlateAxis::at_centre() const { return value_at(envelope_, chirp_.centre); }

double PlateAxis::strip_radius() const {
  constexpr double kStripCycles = 1.5;  // Enough to tell sine, cosine and mean apart.
  return chirp_.radius(kStripCycles);
}

int PlateAxis::smoothing_radius() const {
  constexpr double kOfNyquist = 0.03;
  constexpr int kLeast = 8;
  return std::max(nearest(std::min(chirp_.distance(kOfNyquist), size() / 32.0)), kLeast);
}

bool PlateAxis::measure(const Plane& picture, const PlateAxis& other) {
  const double radius = other.strip_radius();
  const int top = std::max(static_cast<int>(std::ceil(other.chirp_.centre - radius)), 0);
  const int bottom = std::min(static_cast<int>(other.chirp_.centre + radius) + 1, picture.height);
  const Phasor unit = other.at_centre();
  if (std::abs(unit) < 1e-6) return false;

  // level = mean + Re u Im v + Im u Re v
  LeastSquares<3> fit;
  std::vector<LeastSquares<3>::Terms> weighted_terms;
  for (int y = top; y < bottom; ++y) {
    const Phasor v = other.envelope_[y] / unit * std::polar(1.0, kTurn * other.chirp_.cycles(y));
    const double taper = 1 - std::pow((y - other.chirp_.centre) / radius, 2);
    fit.add({1, v.imag(), v.real()}, 0, taper);
    weighted_terms.push_back({taper, taper * v.imag(), taper * v.real()});
  }
  SplitPhasors weights;
  for (const auto& terms : weighted_terms) {
    const auto factors = fit.solve(terms);
    if (!factors) return false;
    weights.push_back({(*factors)[1], (*factors)[2]});
  }

  SplitPhasors u;
  sum_columns(picture.part({0, top, picture.width, bottom - top}), weights, u);
  beats_ = chirp_.wave(0, picture.width);
  for (int x = 0; x < picture.width; ++x) beats_[x] = u[x] * std::conj(beats_[x]);
  envelope_ = smoothed(beats_, smoothing_radius());
  return std::abs(at_centre()) > 1e-6;
}

bool PlateAxis::refine(bool fields) {
  constexpr double kWeakest = 0.3;
  const int centre = nearest(chirp_.centre);
  const double least = kWeakest * kWeakest * std::norm(at_centre());
  LeastSquares<3> fit;
  Phasor field_step;
  for (const int step : {-1, 1}) {
    double cycles = 0;
    for (int x = centre + step; x >= 0 && x < size() && std::norm(envelope_[x]) > least;
         x += step) {
      cycles += std::arg(envelope_[x] * std::conj(envelope_[x - step])) / kTurn;
      const double offset = x - chirp_.centre;
      fit.add({1, offset, offset * offset / 2}, cycles, std::norm(envelope_[x]));
      const Phasor turn = beats_[x] * std::conj(beats_[x - step]);
      field_step += x % 2 != 0 ? turn : std::conj(turn);
    }
  }
  const auto error = fit.solve();
  if (!error) return false;
  Chirp better = chirp_;
  better.rate += (*error)[2];
  if (better.rate < chirp_.rate / 2 || better.rate > kSteepestChirp) return false;
  better.centre -= (*error)[1] / better.rate;
  if (better.centre < 0 || better.centre > size() - 1) return false;
  if (fields) better.odd_cycles += std::arg(field_step) / kTurn;

  const std::vector<Phasor> before = chirp_.wave(0, size());
  const std::vector<Phasor> after = better.wave(0, size());
  // A slow turn can as well follow the smoothing. The step between fields is not slow.
  for (int x = 0; x < size(); ++x) {
    const Phasor turn = before[x] * std::conj(after[x]);
    beats_[x] *= turn;
    envelope_[x] *= turn;
  }
  chirp_ = better;
  if (fields) envelope_ = smoothed(beats_, smoothing_radius());
  return std::abs(at_centre()) > 1e-6;
}

double PlateAxis::reach() const {
  return std::max(chirp_.centre, size() - 1 - chirp_.centre) / chirp_.distance(1);
}

double PlateAxis::gain(double of_nyquist) const {
  const double distance = chirp_.distance(of_nyquist);
  double sum = 0;
  int sides = 0;
  // Rounding may put the reach itself just outside.
  for (const double place : {chirp_.centre - distance, chirp_.centre + distance}) {
    const Phasor wave = value_at(envelope_, place);
    if (place < -1e-6 || place > size() - 1 + 1e-6 || is_hidden(wave)) continue;
    sum += std::sqrt(std::norm(wave));
    ++sides;
  }
  return sides > 0 ? sum / sides / std::abs(at_centre()) : NAN;
}

double PlateAxis::aliasing() const {
  double power = 0;
  int count = 0;
  for (int x = 0; x < size(); ++x) {
    if (is_hidden(envelope_[x])) continue;
    ++count;
    // Whatever is left of a frequency past Nyquist shows as a lower one.
    const bool folded = std::abs(x - chirp_.centre) > chirp_.distance(1);
    power += std::norm(folded ? beats_[x] : beats_[x] - envelope_[x]);
  }
  return std::sqrt(power / count) / std::abs(at_centre());
}

}  // namespace testsignal

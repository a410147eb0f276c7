#include "common/readers/zone_plate/plate_axis.h"

#include "common/readers/fit.h"

namespace testsignal {
namespace {

// Weights for the samples from `first` to `last` that give a fitted parabola's value at 0. Unlike
// an average, it does not flatten a response's curves, and it works up to the ends.
std::vector<double> parabola_weights(int first, int last, int radius) {
  const auto terms = [&](int i) {
    const double x = i / (radius + 1.0);
    return LeastSquares<3>::Terms{1, x, x * x};
  };
  const auto taper = [&](int i) { return (1 - terms(i)[2]) * (1 - terms(i)[2]); };
  LeastSquares<3> fit;
  for (int i = first; i <= last; ++i) fit.add(terms(i), 0, taper(i));
  const auto factors = fit.solve({1, 0, 0}).value_or(LeastSquares<3>::Terms{});
  std::vector<double> weights;
  for (int i = first; i <= last; ++i) {
    weights.push_back(taper(i) *
                      (factors[0] + factors[1] * terms(i)[1] + factors[2] * terms(i)[2]));
  }
  return weights;
}

std::vector<Phasor> smoothed(const std::vector<Phasor>& samples, int radius) {
  const int size = static_cast<int>(samples.size());
  const std::vector<double> whole = parabola_weights(-radius, radius, radius);
  std::vector<double> cut;
  std::vector<Phasor> smooth(size);
  for (int x = 0; x < size; ++x) {
    const int first = std::max(-radius, -x);
    const int last = std::min(radius, size - 1 - x);
    const bool at_end = last - first < 2 * radius;
    if (at_end) cut = parabola_weights(first, last, radius);
    const std::vector<double>& weights = at_end ? cut : whole;
    Phasor sum;
    for (int i = first; i <= last; ++i) sum += weights[i - first] * samples[x + i];
    smooth[x] = sum;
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
  std::vector<Phasor> weights;
  for (const auto& terms : weighted_terms) {
    const auto factors = fit.solve(terms);
    if (!factors) return false;
    weights.emplace_back((*factors)[1], (*factors)[2]);
  }

  beats_.resize(picture.width);
  for (int x = 0; x < picture.width; ++x) {
    Phasor u;
    for (int y = top; y < bottom; ++y) u += weights[y - top] * double{picture.at(x, y)};
    beats_[x] = u * std::polar(1.0, -kTurn * chirp_.cycles(x));
  }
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

  for (int x = 0; x < size(); ++x) {
    beats_[x] *= std::polar(1.0, kTurn * (chirp_.cycles(x) - better.cycles(x)));
  }
  chirp_ = better;
  envelope_ = smoothed(beats_, smoothing_radius());
  return std::abs(at_centre()) > 1e-6;
}

double PlateAxis::reach() const {
  return std::max(chirp_.centre, size() - 1 - chirp_.centre) / chirp_.distance(1);
}

double PlateAxis::gain(double of_nyquist) const {
  const double distance = chirp_.distance(of_nyquist);
  const double before = chirp_.centre - distance;
  const double after = chirp_.centre + distance;
  const auto amplitude = [&](double place) { return std::abs(value_at(envelope_, place)); };
  const bool has_before = before >= 0;
  const bool has_after = after <= size() - 1;
  const double mean = has_before && has_after ? (amplitude(before) + amplitude(after)) / 2
                                              : amplitude(has_before ? before : after);
  return mean / std::abs(at_centre());
}

double PlateAxis::aliasing() const {
  double power = 0;
  for (int x = 0; x < size(); ++x) {
    // Whatever is left of a frequency past Nyquist shows as a lower one.
    const bool folded = std::abs(x - chirp_.centre) > chirp_.distance(1);
    power += std::norm(folded ? beats_[x] : beats_[x] - envelope_[x]);
  }
  return std::sqrt(power / size()) / std::abs(at_centre());
}

}  // namespace testsignal

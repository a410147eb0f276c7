#include "common/levels/level_filter.h"

#include <algorithm>
#include <complex>
#include <numbers>

namespace testsignal {
namespace {

using Complex = std::complex<double>;
using std::numbers::pi;

// In radians per second. A pair of poles is given by its upper one.
struct Analogue {
  double pole;
  std::array<Complex, 2> pairs;  // 0 for none.
  double notch;                  // 0 for none.
  double matched_hz;             // Where the sampled filter is made to agree exactly.

  double magnitude(double hz) const {
    const Complex s(0, 2 * pi * hz);
    Complex response = pole / (pole - s);
    for (const Complex& p : pairs) {
      if (p != 0.0) response *= std::norm(p) / ((p - s) * (std::conj(p) - s));
    }
    return std::abs(notch > 0 ? response * (1.0 + s * s / (notch * notch)) : response);
  }
};

// IEEE 205 figure 2.
constexpr Analogue kLum = {-7.132e6, {{{-6.655e6, 7.524e6}, {-4.849e6, 1.502e7}}}, 2.355e7, 1.7e6};
// The roots of figure A.1's s³ + 2.353e7 s² + 2.653e14 s + 1.117e21.
constexpr Analogue kIre1958 = {-7.857874e6, {{{-7.836063e6, 8.985907e6}, {}}}, 0, 3.4e6};

// Without the gain, at `angle` radians per sample.
Complex response(const LevelFilter& filter, double angle) {
  const Complex z = std::polar(1.0, -angle);
  Complex numerator = 0;
  for (int i = 3; i >= 0; --i) numerator = (numerator + double{filter.zeros[i]}) * z;
  Complex denominator = 1.0 - double{filter.pole} * z;
  for (const auto& pair : filter.pairs) {
    denominator *= 1.0 - (double{pair[0]} + double{pair[1]} * z) * z;
  }
  return (1.0 + numerator) / denominator;
}

// (1 + a z⁻¹ + b z⁻²)(1 + trim z⁻¹)²
void set_zeros(LevelFilter& filter, double a, double b, double trim) {
  const double c = 2 * trim;
  const double d = trim * trim;
  filter.zeros = {static_cast<float>(a + c), static_cast<float>(b + a * c + d),
                  static_cast<float>(b * c + a * d), static_cast<float>(b * d)};
  filter.gain = 1 / response(filter, 0).real();
}

}  // namespace

// Poles and the notch go to exp(sT). That alone passes too much (0.87 dB at 2 MHz for LUM at
// 13.5 MHz), and the bilinear transform too little, so a double zero on the negative axis is
// moved until the response agrees with the analogue one at one frequency.
LevelFilter design_level_filter(FilterKind kind, double sample_rate_hz) {
  LevelFilter filter = {.kind = kind, .sample_rate_hz = sample_rate_hz};
  if (kind == FilterKind::flat) return filter;
  const Analogue& analogue = kind == FilterKind::lum ? kLum : kIre1958;

  filter.pole = static_cast<float>(std::exp(analogue.pole / sample_rate_hz));
  for (size_t i = 0; i < filter.pairs.size(); ++i) {
    if (analogue.pairs[i] == 0.0) continue;
    const Complex p = std::exp(analogue.pairs[i] / sample_rate_hz);
    filter.pairs[i] = {static_cast<float>(2 * p.real()), static_cast<float>(-std::norm(p))};
  }

  // A notch beyond Nyquist would fold back. It fades from there toward the origin instead.
  const double notch = analogue.notch / sample_rate_hz;
  const double radius = notch == 0 ? 0 : std::min(std::pow(pi / notch, 3), 1.0);
  const double a = -2 * radius * std::cos(std::min(notch, pi));

  const double hz = std::min(analogue.matched_hz, sample_rate_hz / 4);
  double low = 0;
  double high = 1;
  for (int step = 0; step < 24; ++step) {
    const double trim = (low + high) / 2;
    set_zeros(filter, a, radius * radius, trim);
    const double passed = filter.gain * std::abs(response(filter, 2 * pi * hz / sample_rate_hz));
    (passed > analogue.magnitude(hz) ? low : high) = trim;
  }
  return filter;
}

void LevelFilter::tune(FilterKind wanted, double rate_hz) {
  if (kind != wanted || sample_rate_hz != rate_hz) *this = design_level_filter(wanted, rate_hz);
}

void LevelFilter::apply(std::span<float> line) const {
  if (kind == FilterKind::flat || line.empty()) return;
  const double first = line[0];
  std::array<double, 4> inputs{};
  double single = 0;
  std::array<std::array<double, 2>, 2> states{};
  for (float& sample : line) {
    double value = sample - first;
    for (size_t i = 0; i < inputs.size(); ++i) value += zeros[i] * inputs[i];
    inputs = {sample - first, inputs[0], inputs[1], inputs[2]};
    value = single = value + pole * single;
    for (size_t i = 0; i < pairs.size(); ++i) {
      value += pairs[i][0] * states[i][0] + pairs[i][1] * states[i][1];
      states[i] = {value, states[i][0]};
    }
    sample = static_cast<float>(first + gain * value);
  }
}

double LevelFilter::delay() const {
  constexpr double kSlow = 1e-4;
  return -std::arg(response(*this, kSlow)) / kSlow;
}

}  // namespace testsignal

#include "common/composite/vits/line_probe.h"

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr int kLobes = 8;
constexpr int kPhases = 256;
using Taps = std::array<float, 2 * kLobes>;

// For the point `phase` / kPhases of a period after the sample that is kLobes - 1 into them.
const Taps& taps_of(int phase) {
  static const auto table = [] {
    std::array<Taps, kPhases> all{};
    for (int p = 0; p < kPhases; ++p) {
      float sum = 0;
      for (int i = 0; i < 2 * kLobes; ++i) {
        sum += all[p][i] =
            static_cast<float>(lanczos(i - (kLobes - 1) - 1.0 * p / kPhases, kLobes));
      }
      for (float& tap : all[p]) tap /= sum;
    }
    return all;
  }();
  return table[phase];
}

// The ends count less, for the edges beside them ring.
std::vector<float> taper(size_t count) {
  std::vector<float> weights(count);
  for (size_t i = 0; i < count; ++i) {
    const float from_middle = (2 * static_cast<float>(i) + 1) / static_cast<float>(count) - 1;
    const float arch = 1 - from_middle * from_middle;
    weights[i] = arch * arch;
  }
  return weights;
}

}  // namespace

double LineProbe::mean(Span span) const {
  return ire_of(
      signal_.stream().mean(signal_.position(line_, span.from), signal_.position(line_, span.to)));
}

double LineProbe::level(double us) const {
  const double position = line_.edge + us * per_us_ + 0.5 / kPhases;
  const double whole = std::floor(position);
  const Taps& taps = taps_of(static_cast<int>((position - whole) * kPhases));
  std::vector<uint16_t> spare;
  const uint16_t* codes =
      signal_.stream().codes(static_cast<int>(whole) - (kLobes - 1), 2 * kLobes, spare).wide;
  std::array<float, 4> sums{};
  for (size_t i = 0; i < taps.size(); ++i) sums[i % 4] += taps[i] * static_cast<float>(codes[i]);
  return ire_of(sums[0] + sums[1] + sums[2] + sums[3]);
}

std::optional<double> LineProbe::crossing(double near, double reach_us, double ire,
                                          bool rising) const {
  const int step = std::max(1, nearest(0.1 * per_us_));
  const auto height = [&](int at) { return rising ? luma_at(at) - ire : ire - luma_at(at); };
  int at = signal_.position(line_, near);
  double before = height(at);
  const int direction = before < 0 ? step : -step;
  for (int gone = 0; gone < reach_us * per_us_; gone += step) {
    at += direction;
    const double now = height(at);
    if ((now < 0) != (before < 0)) {
      return (at - direction * now / (now - before) - line_.edge) / per_us_;
    }
    before = now;
  }
  return std::nullopt;
}

LineProbe::Samples LineProbe::samples(Span span) const {
  const int first = signal_.position(line_, span.from);
  Samples some = {(first - line_.edge) / per_us_,
                  std::vector<float>(std::max(1, signal_.position(line_, span.to) + 1 - first))};
  signal_.stream().read(first, line_.blanking, 1 / signal_.codes_per_ire(), some.ire);
  return some;
}

Wave LineProbe::chroma(Span span) const {
  const Samples some = samples(span);
  Wave wave = fit_wave(some.ire, taper(some.ire.size()), subcarrier_).value_or(Wave{});
  wave.phasor *= std::polar(1.0, -2 * std::numbers::pi * subcarrier_ * some.first_us * per_us_);
  return wave;
}

std::optional<Wave> LineProbe::burst(Span span, double lowest_mhz, double highest_mhz) const {
  const Samples some = samples(span);
  return find_wave(some.ire, taper(some.ire.size()), lowest_mhz / per_us_, highest_mhz / per_us_);
}

}  // namespace testsignal

#include "common/timecode/ltc/ltc_waveform.h"

#include <algorithm>
#include <cmath>

#include "common/timecode/ltc/ltc_signal.h"

namespace testsignal {
namespace {

constexpr double kHalfRiseSeconds = 20e-6;

double step_at(const LtcFilter& input, double edge, double reach) {
  return input.input_at(edge + reach) - input.input_at(edge - reach);
}

// How far the input moves, the way that it should, across the edges between the word's bits.
double mean_step(const LtcFilter& input, const LtcSighting& sighting, double lag, double reach) {
  double sum = 0;
  bool rising = sighting.starts_rising;
  for (int bit = 1; bit < kLtcBits; ++bit) {
    if (!ltc_bit(sighting.data, bit - 1)) rising = !rising;
    const double edge = sighting.start + lag + bit * sighting.length / kLtcBits;
    sum += rising ? step_at(input, edge, reach) : -step_at(input, edge, reach);
  }
  return sum / (kLtcBits - 1);
}

// Up to half a bit either way, with a parabola through the best three.
double steepest_lag(const LtcFilter& input, const LtcSighting& sighting, double stride) {
  const auto steepness = [&](int strides) {
    return mean_step(input, sighting, strides * stride, stride);
  };
  const int most = static_cast<int>(sighting.length / kLtcHalfBits / stride);
  int best = 0;
  double top = 0;
  for (int strides = -most; strides <= most; ++strides) {
    if (const double here = steepness(strides); here > top) {
      top = here;
      best = strides;
    }
  }
  const double before = steepness(best - 1);
  const double after = steepness(best + 1);
  const double bend = 2 * top - before - after;
  return stride * (best + (bend > 0 ? std::clamp((after - before) / (2 * bend), -1.0, 1.0) : 0));
}

}  // namespace

void measure_word(const LtcFilter& input, int sample_rate, LtcSighting& sighting) {
  sighting.start += steepest_lag(input, sighting, std::max(0.5, kHalfRiseSeconds * sample_rate));
  sighting.level = mean_step(input, sighting, 0, sighting.length / kLtcHalfBits / 2) / 2;
}

// Every bit starts with an edge. A one has another in its middle, so the next starts the same way.
std::optional<LtcSighting> demodulate_word(const LtcFilter& input, double start, double length) {
  const double half_bit = length / kLtcHalfBits;
  const auto rises = [&](int bit) {
    double sum = 0;
    for (int sample = 0; sample + 0.5 < half_bit; ++sample) {
      sum += step_at(input, start + 2 * bit * half_bit, sample + 0.5);
    }
    return sum > 0;
  };
  LtcSighting sighting{.start = start, .length = length, .jitter = 1, .starts_rising = rises(0)};
  bool rising = sighting.starts_rising;
  for (int bit = 0; bit < kLtcBits - 1; ++bit) {
    const bool one = rises(bit + 1) == rising;
    if (!one) rising = !rising;
    if (bit < kLtcDataBits) sighting.data |= uint64_t{one} << bit;
    if (one != ltc_bit(sighting.data, bit)) return std::nullopt;
  }
  return sighting;
}

}  // namespace testsignal

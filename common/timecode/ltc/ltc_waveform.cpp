#include "common/timecode/ltc/ltc_waveform.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace testsignal {
namespace {

constexpr double kHalfRiseSeconds = 20e-6;

// The edges between a word's bits, and the way that each should go.
class WordEdges {
 public:
  WordEdges(const LtcSighting& sighting, const LtcCells& cells) : cells_(cells) {
    ways_[0] = sighting.starts_rising ? 1 : -1;
    for (int cell = 1; cell < kLtcBits; ++cell) {
      ways_[cell] = sighting.has_one_in(cell - 1) ? ways_[cell - 1] : -ways_[cell - 1];
    }
  }

  // The input at `lag` after them, with the falling ones turned over.
  double mean_at(const LtcFilter& input, double lag) const {
    double sum = 0;
    for (int cell = 1; cell < kLtcBits; ++cell) {
      sum += ways_[cell] * input.input_at(cells_[cell] + lag);
    }
    return sum / (kLtcBits - 1);
  }

 private:
  const LtcCells& cells_;
  std::array<double, kLtcBits> ways_{};
};

// Up to half a bit either way, with a parabola through the best three.
double steepest_lag(const LtcFilter& input, const WordEdges& edges, double half_bit,
                    double stride) {
  const int most = static_cast<int>(half_bit / stride);
  std::vector<double> shape;
  for (int strides = -most - 2; strides <= most + 2; ++strides) {
    shape.push_back(edges.mean_at(input, strides * stride));
  }
  const auto steepness = [&](int strides) {
    return shape[strides + most + 3] - shape[strides + most + 1];
  };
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

void measure_word(const LtcFilter& input, double sample_rate, const LtcCells& cells,
                  LtcSighting& sighting) {
  // Away from play speed, the edges are slower or faster in proportion.
  const double words_a_second = sample_rate / sighting.length;
  const double slowness =
      std::clamp(words_a_second, kSlowestLtcPlay, kFastestLtcPlay) / words_a_second;
  const double stride = std::max(0.5, kHalfRiseSeconds * slowness * sample_rate);
  const double half_bit = sighting.length / kLtcHalfBits;
  const WordEdges edges(sighting, cells);
  const double lag = steepest_lag(input, edges, half_bit, stride);
  sighting.start += lag;
  sighting.level =
      (edges.mean_at(input, lag + half_bit / 2) - edges.mean_at(input, lag - half_bit / 2)) / 2;
}

// Every bit starts with an edge. A one has another in its middle, so the next starts the same way.
// The sync word is read first, as it is what fails where there is no word.
std::optional<LtcSighting> demodulate_word(const LtcFilter& input, const LtcSighting& place) {
  const double half_bit = place.length / kLtcHalfBits;
  // `edge` counts the boundaries between bits from the start of bit 0.
  const auto rises = [&](int edge) {
    const double time = place.start + 2 * (place.reverse ? kLtcBits - edge : edge) * half_bit;
    double sum = 0;
    for (int sample = 0; sample + 0.5 < half_bit; ++sample) {
      sum += input.input_at(time + sample + 0.5) - input.input_at(time - sample - 0.5);
    }
    return sum > 0;
  };
  LtcSighting sighting = place;
  sighting.jitter = 1;
  bool rising = rises(kLtcBits - 1);
  sighting.starts_rising = rising;  // If it runs backwards, for then it starts with a one.
  for (int bit = kLtcBits - 2; bit >= 0; --bit) {
    const bool one = rises(bit) == rising;
    if (!one) rising = !rising;
    if (!sighting.take(sighting.bit_in(bit), one)) return std::nullopt;
  }
  if (!place.reverse) sighting.starts_rising = rising;
  return sighting;
}

}  // namespace testsignal

#include "common/timecode/ltc/ltc_decoder.h"

#include <ltc.h>

#include <algorithm>
#include <cmath>
#include <new>

#include "common/timecode/bit_clock.h"
#include "common/timecode/ltc/ltc_signal.h"

namespace testsignal {
namespace {

// The square wave that libltc reads.
constexpr int kTicksPerSecond = 48000;
constexpr int kMiddleRate = 27;  // Words a second: its clock starts here, within reach of them all.
constexpr double kMiddleBitSeconds = 1.0 / (kMiddleRate * kLtcBits);
// Intervals are held to what LTC has, so that neither noise nor silence pulls its clock far away.
constexpr int kShortestTicks = 8;
constexpr int kLongestTicks = 27;
constexpr ltcsnd_sample_t kLow = 28;
constexpr ltcsnd_sample_t kHigh = 228;
constexpr int kQueuedWords = 2;  // It is emptied at each edge.

// In half bits. An edge that is further from the clock than this is nearer to another tick.
constexpr double kMaxJitter = 0.5;

}  // namespace

void LtcDecoder::Free::operator()(LTCDecoder* decoder) const { ltc_decoder_free(decoder); }

LtcDecoder::LtcDecoder(int sample_rate)
    : decoder_(ltc_decoder_create(kTicksPerSecond / kMiddleRate, kQueuedWords)),
      sample_rate_(sample_rate) {
  if (!decoder_) throw std::bad_alloc();
  write_interval(kMiddleBitSeconds);  // It takes its first edge from the first low sample.
}

// Ends with the first sample after the edge, on which libltc acts.
void LtcDecoder::write_interval(double seconds) {
  const auto ticks = static_cast<size_t>(
      std::lrint(std::clamp<double>(seconds * kTicksPerSecond, kShortestTicks, kLongestTicks)));
  std::array<ltcsnd_sample_t, kLongestTicks> wave;
  wave.fill(written_high_ ? kHigh : kLow);
  written_high_ = !written_high_;
  wave[ticks - 1] = written_high_ ? kHigh : kLow;
  ltc_decoder_write(decoder_.get(), wave.data(), ticks, 0);
}

std::optional<LtcSighting> LtcDecoder::add_edge(double position, bool rising) {
  write_interval(count_ == 0 ? kMiddleBitSeconds : (position - edge_before(0)) / sample_rate_);
  edges_[count_++ % edges_.size()] = position;
  rising_ = rising;

  LTCFrameExt frame;
  if (ltc_decoder_read(decoder_.get(), &frame) != 1 || frame.reverse != 0) return std::nullopt;
  // On every machine, the frame's bytes are in the order in which they were sent.
  const auto* bytes = reinterpret_cast<const uint8_t*>(&frame.ltc);
  uint64_t data = 0;
  for (int byte = 0; byte < kLtcDataBits / 8; ++byte) data |= uint64_t{bytes[byte]} << (8 * byte);
  return fit_clock(data);
}

// A word ends in a one, so the missing interval is like the last.
std::optional<LtcSighting> LtcDecoder::finish() {
  if (count_ < 2) return std::nullopt;
  return add_edge(2 * edge_before(0) - edge_before(1), !rising_);
}

// libltc judges each interval alone, and lets a lone half bit pass. Here every edge that the bits
// call for must lie on one straight line of time against half bits.
std::optional<LtcSighting> LtcDecoder::fit_clock(uint64_t data) const {
  std::array<int, kLtcHalfBits> ticks{};
  size_t edges = 0;
  for (int bit = 0; bit < kLtcBits; ++bit) {
    ticks[edges++] = 2 * bit;
    if (ltc_bit(data, bit)) ticks[edges++] = 2 * bit + 1;
  }
  if (count_ <= edges) return std::nullopt;
  const double origin = edge_before(edges);
  const auto time_of = [&](size_t edge) { return edge_before(edges - edge) - origin; };

  // The first edge is left out of the fit, as it may rise from silence.
  ClockFit fit;
  for (size_t edge = 1; edge < edges; ++edge) fit.add(ticks[edge], time_of(edge));
  const auto [start, half_bit] = fit.clock();
  const double length = half_bit * kLtcHalfBits;
  if (!is_ltc_play_speed(sample_rate_ / length)) return std::nullopt;

  double jitter = 0;
  for (size_t edge = 1; edge < edges; ++edge) {
    jitter = std::max(jitter, std::abs((time_of(edge) - start) / half_bit - ticks[edge]));
  }
  if (jitter > kMaxJitter || std::abs(start) > kMaxJitter * half_bit) return std::nullopt;
  return LtcSighting{data, origin + start, length, jitter, rising_ == (edges % 2 == 0)};
}

}  // namespace testsignal

#include "common/timecode/ltc/ltc_signal.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "common/error.h"
#include "common/text.h"
#include "common/timecode/word.h"

namespace testsignal {
namespace {

constexpr FrameRate kRates[] = {{24000, 1001}, {24, 1}, {25, 1}, {30000, 1001}, {30, 1},
                                {48000, 1001}, {48, 1}, {50, 1}, {60000, 1001}, {60, 1}};
constexpr double kSpellingError = 3e-4;  // 23.98 is still 24000/1001.

constexpr double kRiseSeconds = 40e-6;  // From 10 % to 90 %.
constexpr double kRiseShare = 0.6084;   // Of the whole of smooth_step().
// An edge that falls between two samples loses its timing.
constexpr double kMinEdgeSamples = 1.5;

// From -1 to 1 as `x` goes from -1 to 1, and flat outside.
double smooth_step(double x) {
  x = std::clamp(x, -1.0, 1.0);
  return x * (1.5 - 0.5 * x * x);
}

}  // namespace

// The sync word has three zeros.
bool keeps_polarity(uint64_t data) { return std::popcount(data) % 2 == 1; }

FrameRate ltc_frame_rate(FrameRate rate) {
  for (const FrameRate known : kRates) {
    const double ratio = static_cast<double>(rate.numerator) * known.denominator /
                         (static_cast<double>(rate.denominator) * known.numerator);
    if (std::abs(ratio - 1) < kSpellingError) return known;
  }
  throw Error(Error::Cause::settings,
              text("LTC runs at 23.976, 24, 25, 29.97 or 30 frames a second, or at twice those, "
                   "not at %d/%d",
                   rate.numerator, rate.denominator));
}

LtcSignal::LtcSignal(const Timecode& start, FrameRate rate, uint32_t user_bits, int sample_rate)
    : start_(start),
      rate_(ltc_frame_rate(rate)),
      user_bits_(user_bits),
      sample_rate_(sample_rate),
      frames_per_word_(counts_frame_pairs(rate_) ? 2 : 1),
      cycle_samples_(static_cast<uint64_t>(sample_rate) * rate_.denominator) {
  check_exists(start_, rate_);
  if (start_.frames % frames_per_word_ != 0) {
    throw Error(Error::Cause::settings,
                text("LTC cannot start at %s: at %s frames a second a word spans two frames, and "
                     "starts on the even one",
                     to_string(start_).c_str(), to_string(rate_).c_str()));
  }
}

// Whole cycles are split off first, so that no product overflows.
LtcSignal::Place LtcSignal::locate(uint64_t sample) const {
  const uint64_t frame_length = 2 * cycle_samples_;
  const uint64_t middle = (2 * (sample % cycle_samples_) + 1) * rate_.numerator;
  return {sample / cycle_samples_ * rate_.numerator + middle / frame_length,
          static_cast<double>(middle % frame_length) / static_cast<double>(frame_length)};
}

uint64_t LtcSignal::first_sample(uint64_t frame) const {
  const uint64_t frames = rate_.numerator;
  return frame / frames * cycle_samples_ +
         (2 * (frame % frames) * cycle_samples_ + frames - 1) / (2 * frames);
}

LtcSignal::Levels LtcSignal::levels_of(uint64_t word) const {
  const auto frames = static_cast<int64_t>(word * frames_per_word_);
  uint64_t data = pack_word({advance(start_, frames, rate_), user_bits_}, rate_);
  if (!keeps_polarity(data)) data ^= uint64_t{1} << field_mark_bit(rate_);

  Levels levels{-1};  // So every word starts with a rising edge.
  for (int bit = 0; bit < kLtcBits; ++bit) {
    levels[2 * bit + 1] = -levels[2 * bit];
    levels[2 * bit + 2] = ltc_bit(data, bit) ? levels[2 * bit] : -levels[2 * bit];
  }
  levels.back() = 1;
  return levels;
}

void LtcSignal::render(uint64_t first, std::span<double> samples) const {
  const double frame_half_bits = static_cast<double>(kLtcHalfBits) / frames_per_word_;
  const double step = frame_half_bits * rate_.numerator / static_cast<double>(cycle_samples_);
  const double edge_samples = std::max(kRiseSeconds / kRiseShare * sample_rate_, kMinEdgeSamples);
  const double steepness = 2 / (edge_samples * step);

  while (!samples.empty()) {
    const uint64_t frame = frame_at(first);
    const uint64_t origin = first_sample(frame);
    const Levels levels = levels_of(frame / frames_per_word_);
    const double phase =
        (static_cast<double>(frame % frames_per_word_) + locate(origin).fraction) * frame_half_bits;
    const auto skipped = static_cast<int>(first - origin);
    const auto count =
        static_cast<int>(std::min<uint64_t>(samples.size(), first_sample(frame + 1) - first));
    for (int i = 0; i < count; ++i) {
      const double half_bits = phase + (skipped + i) * step;
      const int edge = static_cast<int>(2 * half_bits + 1) / 2;  // The nearest.
      const double before = levels[edge];
      const double after = levels[edge + 1];
      samples[i] =
          (after + before + (after - before) * smooth_step((half_bits - edge) * steepness)) / 2;
    }
    first += count;
    samples = samples.subspan(count);
  }
}

}  // namespace testsignal

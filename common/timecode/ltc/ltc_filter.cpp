#include "common/timecode/ltc/ltc_filter.h"

#include <bit>
#include <cstddef>

namespace testsignal {
namespace {

constexpr double kShortSeconds = 160e-6;  // Under the shortest half bit, which is 208 µs.
constexpr double kLongSeconds = 3e-3;     // 29 dB down at 50 Hz.
constexpr double kKeptSeconds = 0.06;

}  // namespace

LtcFilter::LtcFilter(int sample_rate)
    : delay_(static_cast<int>(kLongSeconds * sample_rate / 2)),
      reach_(static_cast<int>(kShortSeconds * sample_rate / 2)),
      long_weight_(1.0 / (2 * delay_ + 1)),
      short_weight_(1.0 / (2 * reach_ + 1)),
      recent_(std::bit_ceil(static_cast<size_t>(kKeptSeconds * sample_rate))),
      mask_(static_cast<int64_t>(recent_.size()) - 1) {}

}  // namespace testsignal

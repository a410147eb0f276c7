// The LUM filter rearranged so that most of its work runs at a quarter of the sample rate.
//
// Every fourth output obeys a recursion of its own, whose poles are the filter's to the fourth
// power. The three outputs between two of those follow exactly from the last five and from the
// inputs. They lie near the straight line between their neighbours, by a margin that the inputs'
// range bounds, so a meter needs them only near a peak or a limit.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "common/levels/level_filter.h"

namespace testsignal {

// A group is four samples, and its output that of the last one.
struct QuarterRateFilter {
  static constexpr int kGroup = 4;
  static constexpr int kOrder = 5;
  static constexpr int kBlockGroups = 4;
  static constexpr int kHighestCode = 4095;  // Sums of higher ones might overflow.

  // scale × Σ taps[i] × input[i] + Σ outputs[i] × output[i]. Inputs count back from the group's
  // last sample, and outputs from the latest that is known.
  template <int kGroups>
  struct Rule {
    std::array<int16_t, size_t{kGroups} * kGroup> taps;
    float scale;
    std::array<float, kOrder> outputs;
  };
  Rule<kOrder> last;                                 // The group's output.
  std::array<Rule<kOrder - 1>, kGroup - 1> between;  // Then its other samples', in their order.

  // With R the range of the inputs in a block and the one before, a block's margin is
  // near × R + far × (R one block back + decay × (R two blocks back + decay × …)).
  float near;
  float far;
  float decay;
};

// Empty for other kinds of filter, and at sample rates where it would be slower or less exact.
std::optional<QuarterRateFilter> at_quarter_rate(const LevelFilter& filter);

}  // namespace testsignal

// The level meter's inner loops: statistics of rows of codes.
#pragma once

#include <algorithm>
#include <limits>
#include <span>

#include "common/levels/level_filter.h"
#include "common/video/code_row.h"

namespace testsignal {

// Rows are best handed over this many at a time.
constexpr int kTallyRows = 16;

// In codes.
struct TallyLimits {
  int black;
  int white;
  double lower;  // A sample counts as below or above only beyond these.
  double upper;
};

struct Tally {
  // After the filter.
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
  uint64_t below = 0;
  uint64_t above = 0;
  // Before it.
  uint64_t samples = 0;
  uint64_t sum = 0;
  uint64_t at_black = 0;
  uint64_t at_white = 0;

  void add_filtered(double code, const TallyLimits& limits) {
    lowest = std::min(lowest, code);
    highest = std::max(highest, code);
    below += code < limits.lower;
    above += code > limits.upper;
  }
  void add(const Tally& other) {
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
    below += other.below;
    above += other.above;
    samples += other.samples;
    sum += other.sum;
    at_black += other.at_black;
    at_white += other.at_white;
  }
};

// Adds rows of one size and one sample width to the tally. The filter leaves the memory bus idle,
// so it meanwhile brings `ahead` into the cache: where the next rows will come from.
void tally_rows(std::span<const CodeRow> rows, const LevelFilter& filter, const TallyLimits& limits,
                Tally& tally, std::span<const uint8_t> ahead = {});
void tally_rows_reference(std::span<const CodeRow> rows, const LevelFilter& filter,
                          const TallyLimits& limits, Tally& tally);

}  // namespace testsignal

// The level meter's tally, gathered from the rows as the trace draws them. The trace filters them
// anyway, so only those that stray beyond the limits are filtered again.
#pragma once

#include "common/levels/level_rows.h"
#include "common/scope/phosphor.h"

namespace testsignal {

class TraceTally {
 public:
  explicit TraceTally(const TallyLimits& limits) : limits_(limits) {}

  // This comes first: read in order, the rows reach the cache sooner than side by side.
  void add_unfiltered(std::span<const CodeRow> rows, const RowPlace* places) {
    tally_repeated(rows, places, {}, {limits_.black, limits_.white, -HUGE_VAL, HUGE_VAL},
                   unfiltered_);
  }

  // `range` is that of the whole rows after `filter`.
  void add_filtered(std::span<const CodeRow> rows, const RowPlace* places,
                    const LevelFilter& filter, const CodeRange& range) {
    constexpr double kDoubt = 0.25;  // Codes by which two runs of the filter might differ.
    if (range.lowest < limits_.lower + kDoubt || range.highest > limits_.upper - kDoubt) {
      return tally_repeated(rows, places, filter, limits_, filtered_);
    }
    filtered_.lowest = std::min(filtered_.lowest, range.lowest);
    filtered_.highest = std::max(filtered_.highest, range.highest);
  }

  Tally tally() const {
    Tally all = unfiltered_;
    all.lowest = filtered_.lowest;
    all.highest = filtered_.highest;
    all.below = filtered_.below;
    all.above = filtered_.above;
    return all;
  }

 private:
  // The rows that stand for as many go through the meter together.
  static void tally_repeated(std::span<const CodeRow> rows, const RowPlace* places,
                             const LevelFilter& filter, const TallyLimits& limits, Tally& tally) {
    std::array<bool, kPhosphorBatch> done{};
    std::array<CodeRow, kPhosphorBatch> group;
    for (size_t first = 0; first < rows.size(); ++first) {
      if (done[first]) continue;
      const int times = places[first].times;
      size_t count = 0;
      for (size_t i = first; i < rows.size(); ++i) {
        if (places[i].times == times) group[count++] = rows[i], done[i] = true;
      }
      Tally once;
      once.lowest = tally.lowest, once.highest = tally.highest;
      tally_rows(std::span(group).first(count), filter, limits, once);
      for (int i = 0; i < times; ++i) tally.add(once);
    }
  }

  TallyLimits limits_;
  Tally unfiltered_;
  Tally filtered_;
};

}  // namespace testsignal

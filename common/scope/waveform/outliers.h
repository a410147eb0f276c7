// Finds the samples that a LevelFilter takes beyond the limits. ORC cannot run the filter.
#pragma once

#include "common/levels/level_rows.h"

namespace testsignal {

constexpr uint8_t kMarkAbove = 1;
constexpr uint8_t kMarkBelow = 2;

// Sets the bit in marks[r][x] for each such sample of the rows, which have one size and width.
void mark_outliers(std::span<const CodeRow> rows, const LevelFilter& filter,
                   const TallyLimits& limits, uint8_t* const* marks);
void mark_outliers_reference(std::span<const CodeRow> rows, const LevelFilter& filter,
                             const TallyLimits& limits, uint8_t* const* marks);

}  // namespace testsignal

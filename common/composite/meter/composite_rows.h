// The composite meter's inner loops. They are Highway: an ORC program can neither carry a value
// from sample to sample nor pick samples out.
#pragma once

#include <cmath>
#include <span>

#include "common/levels/level_filter.h"
#include "common/video/code_row.h"

namespace testsignal {

// Of up to 65536 codes.
uint32_t sum_codes(std::span<const uint16_t> codes);

// levels[i] = (codes[i] - zero) * gain
void scale_codes(const uint16_t* codes, float zero, float gain, std::span<float> levels);

// codes[i] += chroma[i] - chroma_zero, clipped to 16 bits.
void add_chroma(const uint16_t* chroma, int chroma_zero, std::span<uint16_t> codes);

// What is written past the end of a kernel's results, in floats.
constexpr int kLevelSlack = 16;

// Filters rows of wide codes, all of one size, and gives (code - zeros[row]) * gain for the columns
// from `first_column` on. The levels come in no useful order, except that those of a single column
// are in the order of the rows.
void filter_rows(std::span<const CodeRow> rows, const float* zeros, float gain,
                 const LevelFilter& filter, int first_column, float* levels);

struct LevelRange {
  float lowest = HUGE_VALF;
  float highest = -HUGE_VALF;
};

// The range that holds both `range` and the levels.
LevelRange widened(LevelRange range, std::span<const float> levels);

struct Outside {
  size_t below = 0;
  size_t above = 0;
};
Outside count_outside(std::span<const float> levels, LevelRange range);

// Copies the levels that are outside the range, and returns how many.
size_t pick_outside(std::span<const float> levels, LevelRange range, float* picked);

}  // namespace testsignal

// A word as a decoder has seen it, before anything vouches for it.
#pragma once

#include <array>
#include <cstdint>

#include "common/timecode/ltc/ltc_signal.h"

namespace testsignal {

// The words a second of play speed: 24 to 30, and an eighth either way.
constexpr double kSlowestLtcPlay = 21;
constexpr double kFastestLtcPlay = 33.75;

constexpr bool is_ltc_play_speed(double words_a_second) {
  return words_a_second >= kSlowestLtcPlay && words_a_second <= kFastestLtcPlay;
}

// Where each bit starts, in the order of time, and where the last one ends.
using LtcCells = std::array<double, kLtcBits + 1>;

// Eighty bits that have the sync word and keep to a clock.
struct LtcSighting {
  uint64_t data = 0;
  double start = 0;   // Of the earliest edge. Sample N lies at N.
  double length = 0;  // In samples.
  double jitter = 0;  // The worst edge's distance from the clock, in half bits.
  bool starts_rising = true;
  bool reverse = false;
  double level = 0;  // Half of the step at its edges.

  bool is_clean() const { return jitter < 0.15; }
  double end() const { return start + length; }
  // The number of the bit in the cell that comes `cell`th in time.
  int bit_in(int cell) const { return reverse ? kLtcBits - 1 - cell : cell; }
  bool has_one_in(int cell) const { return ltc_bit(data, bit_in(cell)); }
  // False if the bit belongs to the sync word, and is wrong.
  bool take(int cell, bool one) {
    if (bit_in(cell) < kLtcDataBits) data |= uint64_t{one} << bit_in(cell);
    return one == has_one_in(cell);
  }
  LtcCells steady_cells() const {
    LtcCells cells;
    for (int cell = 0; cell <= kLtcBits; ++cell) cells[cell] = start + cell * length / kLtcBits;
    return cells;
  }
};

}  // namespace testsignal

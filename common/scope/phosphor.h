// The waveform monitor's inner loops. The beam leaves charge in columns of cells, and the charge
// becomes light. ORC has neither the filter's recursion, nor scattered adds, nor transposition.
//
// In each column a line's beam covers a span of pixels, from the line's highest value there to its
// lowest, so no sample is lost and the trace is connected. A cell holds the change of charge from
// the cell above, so a span of any length costs two adds.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "common/levels/level_filter.h"
#include "common/video/code_row.h"

namespace testsignal {

// Rows are handed over, and columns come back, this many at a time.
constexpr int kPhosphorBatch = 16;
// The cell of pixel y is y + kHiddenCells. Spans off the screen end in the hidden cells.
constexpr int kHiddenCells = 2;
// A column's cells: a whole, odd number of cache lines, so that columns fall in different sets.
constexpr int cells_per_column(int height) {
  return ((height + 2 * kHiddenCells + 39) / 32 | 1) * 32;
}

// Where two spans meet: `before` of a sample period ahead of `sample`.
struct SpanEdge {
  int sample;
  float before;
};

// A code lies on the pixel nearest to y_at_zero + code * y_per_code, which falls as codes rise.
struct Deflection {
  double y_at_zero = 0;
  double y_per_code = -1;
  int height = 0;
  int spot = 0;  // Pixels that the beam adds above and below.
};

struct BeamPass {
  LevelFilter filter;
  Deflection deflection;
  std::span<const SpanEdge> edges;  // In order; one more than the spans.
  int cells_per_span;               // From one span's column to the next one's.
  // The charge for each pixel of a span that is 1, 2, … height + 2 * kHiddenCells pixels long. No
  // pixel may gather more than 65535.
  std::span<const uint16_t> shares;
};

struct CodeRange {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;

  void add(const CodeRange& other) {
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
  }
};

// A row starts in the column at `cells + start`, and stands for `times` rows that are alike.
struct RowPlace {
  int start;
  int times;
};

// Draws up to kPhosphorBatch rows of one size and sample width. Gives the filtered codes that the
// beam reached, if the edges start at 0.
CodeRange charge_cells(std::span<const CodeRow> rows, const RowPlace* places, const BeamPass& pass,
                       uint16_t* cells);
CodeRange charge_cells_reference(std::span<const CodeRow> rows, const RowPlace* places,
                                 const BeamPass& pass, uint16_t* cells);

// Any charge at all glows with kFaintestGlow. Above that, each doubling of 1 + charge * gain adds
// kGlowPerDoubling, up to 255.
constexpr float kFaintestGlow = 64;
constexpr float kGlowPerDoubling = 24;
// The share of its glow that a pixel gives to those above and below.
constexpr float kHalo = 0.45F;

// Turns kPhosphorBatch columns into as many bytes of each of `height` rows.
void glow_from_cells(const uint16_t* const* columns, const float* gains, int height, uint8_t* glow,
                     int stride);
void glow_from_cells_reference(const uint16_t* const* columns, const float* gains, int height,
                               uint8_t* glow, int stride);

// Four bytes of a pixel each: light = glow * linear + glow³ * hot, so a bright trace turns white.
struct Tint {
  uint32_t linear;
  uint32_t hot;
};

// Adds a row's light to the pixels of `under`, which lie apart from `pixels`.
void add_light(const uint8_t* glow, Tint tint, const uint32_t* under, uint32_t* pixels, int count);
void add_light_reference(const uint8_t* glow, Tint tint, const uint32_t* under, uint32_t* pixels,
                         int count);

}  // namespace testsignal

// The colour scope's inner loops. ORC has neither scattered adds nor the loads askew.
#pragma once

#include "common/levels/gamut/band.h"

namespace testsignal {

enum class Components { rgb, ycbcr };

// Converted rows have room for -120 % to 200 %.
constexpr Scale kConvertedScale = {24576, 20480, 0, UINT16_MAX};
// A converted row needs room for this many codes more than it has.
constexpr int kConvertedSlack = 16;

// Writes a band that is not smoothed, in codes of kConvertedScale. `planes` are at its first row.
void convert_band(const Band& band, Components components, const std::array<uint16_t*, 3>& planes,
                  ptrdiff_t stride);
void convert_band_reference(const Band& band, Components components,
                            const std::array<uint16_t*, 3>& planes, ptrdiff_t stride);

// A square of cells over Cb and Cr. Codes beyond it fall in its outermost cells.
struct ChromaGrid {
  int first_code = 0;  // Not below 0.
  int shift = 0;       // A cell is 2^shift codes wide.
  int side = 1;

  int cell(int code) const { return std::min(std::max(code - first_code, 0) >> shift, side - 1); }
  // Lines of a large grid are padded, or they would share a few sets of the cache.
  int stride() const { return side <= 256 ? side : (side + 15) / 16 * 16 | 16; }
  int index(int cb, int cr) const { return cell(cr) * stride() + cell(cb); }
  double middle_code(int cell) const {
    return first_code + (cell << shift) + ((1 << shift) - 1) / 2.0;
  }
};

// Adds 1 to the cell of each sample. The rows are alike in size and width.
void count_chroma(const CodeRow& cb, const CodeRow& cr, const ChromaGrid& grid, uint32_t* counts);
void count_chroma_reference(const CodeRow& cb, const CodeRow& cr, const ChromaGrid& grid,
                            uint32_t* counts);

}  // namespace testsignal

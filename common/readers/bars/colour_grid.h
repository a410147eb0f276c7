// A coarse copy of a picture in colour, in which flat patches are found and measured.
#pragma once

#include "common/readers/colour/colour_cells.h"

namespace testsignal {

inline YCbCr operator+(const YCbCr& a, const YCbCr& b) {
  return {a.luma + b.luma, a.cb + b.cb, a.cr + b.cr};
}
inline YCbCr operator-(const YCbCr& a, const YCbCr& b) {
  return {a.luma - b.luma, a.cb - b.cb, a.cr - b.cr};
}
inline YCbCr operator*(double gain, const YCbCr& a) {
  return {gain * a.luma, gain * a.cb, gain * a.cr};
}
inline double chroma_of(const YCbCr& a) { return std::sqrt(a.cb * a.cb + a.cr * a.cr); }
inline double size_of(const YCbCr& a) {
  return std::sqrt(a.luma * a.luma + a.cb * a.cb + a.cr * a.cr);
}

using ColourLine = std::span<const YCbCr>;

// A stretch of a line. Cell i reaches from place i to place i + 1.
struct CellSpan {
  double from, to;
};
// The cells whose middles lie in it, as far as there are any.
ColourLine cells_in(ColourLine line, const CellSpan& span);
// Not a number for no cells.
YCbCr mean_of(ColourLine cells);

class ColourGrid {
 public:
  explicit ColourGrid(const Format& format) : reader_(format) {}

  void read(const Frame& frame);

  int columns() const { return columns_; }
  int rows() const { return static_cast<int>(picture_rows_.size()); }
  int cell_pixels() const { return cell_pixels_; }
  int picture_row(int row) const { return picture_rows_[row]; }
  ColourLine row(int row) const {
    return std::span(cells_).subspan(static_cast<size_t>(row) * columns_, columns_);
  }

  // Each column's median over some rows.
  std::vector<YCbCr> median_line(int first_row, int count) const;
  // The colour of a patch, without any lettering on it.
  YCbCr colour_of(const std::vector<int>& rows, const CellSpan& span) const;

 private:
  ColourCells reader_;
  int columns_ = 0;
  int cell_pixels_ = 1;
  std::vector<int> picture_rows_;
  std::vector<YCbCr> cells_;
};

}  // namespace testsignal

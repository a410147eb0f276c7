// Rows of a picture in any format as Y'CbCr, in cells of several pixels.
#pragma once

#include "common/video/row_reader.h"

namespace testsignal {

class ColourCells {
 public:
  explicit ColourCells(const Format& format);

  // The mean of each whole cell from column `left` to `right`, in per cent. R'G'B' goes through the
  // format's matrix. `pixels` is a multiple of the chroma's step. Valid until the next call.
  const std::vector<YCbCr>& read(const Frame& frame, int y, int left, int right, int pixels);

 private:
  std::vector<ComponentReader> components_;
  std::vector<YCbCr> cells_;
};

// Y', Cb and Cr, for loops.
inline constexpr std::array kComponents = {&YCbCr::luma, &YCbCr::cb, &YCbCr::cr};

}  // namespace testsignal

// Writes grey rectangles into a picture in any pixel format, and leaves the rest as it is.
#pragma once

#include <vector>

#include "common/video/code_row.h"
#include "common/video/storage.h"
#include "common/video/wide_row.h"

namespace testsignal {

// A rectangle of grey codes, ready for one format. It starts black.
class GreyPatch {
 public:
  GreyPatch(const Format& format, int width, int height);

  int width() const { return width_; }
  int height() const { return height_; }
  const Scale& scale() const { return scale_; }

  CodeRow row(int y) const;
  WritableCodeRow writable_row(int y);
  void fill(int left, int y, int count, int code) {
    if (wide_.empty()) {
      std::fill_n(narrow_.data() + index(left, y), count, code);
    } else {
      std::fill_n(wide_.data() + index(left, y), count, code);
    }
  }
  // `codes` come from a patch of the same format.
  void copy(int left, int y, CodeRow codes);

 private:
  size_t index(int x, int y) const { return static_cast<size_t>(y) * width_ + x; }

  int width_;
  int height_;
  Scale scale_;
  std::vector<uint8_t> narrow_;  // One of the two is used.
  std::vector<uint16_t> wide_;
};

// The patch comes out opaque, and so does neutral chroma in every sample that it touches: with
// subsampled chroma, that can reach a neighbouring pixel. A palette gives its nearest colours.
class PatchWriter {
 public:
  explicit PatchWriter(const Format& format);

  // Each row of the patch fills `row_height` rows of the frame. It must lie inside the frame, which
  // may be a crop.
  void write(const Frame& frame, const GreyPatch& patch, int left, int top, int row_height = 1);
  // Only the patch's rows from `first_row` up to `end_row`, each in its place.
  void write_rows(const Frame& frame, const GreyPatch& patch, int left, int top, int first_row,
                  int end_row, int row_height = 1);

 private:
  // `first` counts from the planes' first column, not from the crop's.
  void write_pixels(const Frame& frame, CodeRow codes, int first, int y);
  void repeat_row(const Frame& frame, CodeRow codes, int first, int from_y, int y);
  void write_repacked(const Frame& frame, const GreyPatch& patch, CodeRow codes, int first, int y);
  void fill_other_planes(const Frame& frame, int first, int width, int top, int height);

  Storage storage_;
  WideRow wide_;
  std::vector<uint16_t> constant_;
};

}  // namespace testsignal

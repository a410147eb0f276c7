// Writes whole rows of a picture in any pixel format.
#pragma once

#include <hwy/aligned_allocator.h>

#include <span>
#include <vector>

#include "common/video/code_row.h"
#include "common/video/storage.h"
#include "common/video/wide_row.h"

namespace testsignal {

// Throws Error for a format that can only be written in grey.
void require_colour(const Format& format);

// One thread at a time may use a writer. Alpha is opaque. The frames are not crops.
class RowWriter {
 public:
  explicit RowWriter(const Format& format);

  // The fast way to grey rows: for each, fill begin_grey()'s row with codes of scale(), and call
  // end_grey(). Where the format allows, that row is the frame's own memory, in place. Before or
  // after that, call fill_other_planes() for them all.
  const Scale& scale() const { return scale_; }
  bool is_in_place() const { return path_ == Path::in_place; }
  WritableCodeRow begin_grey(const Frame& frame, int y);
  void end_grey(const Frame& frame, int y);
  // Writes row `y` the same as `last`, the grey row that this writer wrote last.
  void repeat_grey(const Frame& frame, int last, int y);
  void fill_other_planes(const Frame& frame, int top, int bottom) const;

  // Levels in per cent, one for each pixel, each rounded once at the format's depth.
  void write_grey(const Frame& frame, int y, std::span<const float> percent);
  void write_flat(const Frame& frame, int y, double percent);
  // Chroma runs from -50 % to 50 %. A subsampled format takes the first pixel of each group.
  void write_colour(const Frame& frame, int y, std::span<const float> luma,
                    std::span<const float> cb, std::span<const float> cr);
  // The same from the format's own components: Y', Cb and Cr, or R', G' and B'.
  void write_components(const Frame& frame, int y,
                        const std::array<std::span<const float>, 3>& percent);
  // Replaces Cb (1) or Cr (2) in a written Y'CbCr row that starts a chroma line.
  void write_chroma(const Frame& frame, int y, int component, std::span<const uint16_t> codes);

 private:
  enum class Path { in_place, shifted, luma_chroma, chroma_luma, rgb24, rgb32, v210, uyvp, other };
  static Path path_for(const Format& format);

  WritableCodeRow scratch();
  size_t luma_line_bytes() const;
  void pack_grey_generally(const Frame& frame, int y);
  void pack(const Frame& frame, int y);

  Format format_;
  Path path_;
  int depth_;
  Scale scale_;
  hwy::AlignedFreeUniquePtr<uint16_t[]> codes_;
  std::vector<uint16_t> neutral_;
  WideRow wide_;
};

}  // namespace testsignal

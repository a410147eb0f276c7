// What caps say about a raw picture, and a view of one picture's memory.
#pragma once

#include <gst/video/video.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstddef>
#include <cstdint>

#include "common/video/colour/matrix.h"
#include "common/video/levels.h"

namespace testsignal {

constexpr int kMinSourceSize = 16;
constexpr int kMaxSize = 16384;

// Interlaced frames hold both fields, row by row; the top field has the even rows.
enum class Scan { progressive, top_field_first, bottom_field_first };

struct Fraction {
  int numerator = 0;
  int denominator = 1;
  double value() const { return static_cast<double>(numerator) / denominator; }
};

// What the caps left open, so that the default for the format and size stands in. Whatever has no
// bearing on the format is false: the matrix of RGB and grey, the siting of chroma at full size.
struct Assumed {
  bool range = false;
  bool matrix = false;
  bool transfer = false;
  bool primaries = false;
  bool chroma_site = false;
};

struct Format {
  const GstVideoFormatInfo* layout = nullptr;
  int width = 0;
  int height = 0;
  Range range = Range::limited;
  Matrix matrix;
  GstVideoTransferFunction transfer = GST_VIDEO_TRANSFER_BT709;
  GstVideoColorPrimaries primaries = GST_VIDEO_COLOR_PRIMARIES_BT709;
  GstVideoChromaSite chroma_site = GST_VIDEO_CHROMA_SITE_UNKNOWN;
  Fraction frame_rate;  // 0/1 where it is variable.
  Fraction pixel_aspect = {1, 1};
  Scan scan = Scan::progressive;
  Assumed assumed = {};

  bool is_rgb() const { return GST_VIDEO_FORMAT_INFO_IS_RGB(layout); }
  bool is_yuv() const { return GST_VIDEO_FORMAT_INFO_IS_YUV(layout); }
  bool is_grey() const { return GST_VIDEO_FORMAT_INFO_IS_GRAY(layout); }
  bool has_subsampled_chroma() const { return is_yuv() && layout->w_sub[1] > 0; }
  // Components 0 to 2 are Y', Cb and Cr, or R', G' and B'.
  int depth(int component = 0) const {
    const bool palette = GST_VIDEO_FORMAT_INFO_HAS_PALETTE(layout);
    return static_cast<int>(layout->depth[palette ? 0 : component]);
  }
  Scale scale(int component = 0) const;
  // Samples of a component in a row of `pixels` pixels.
  int samples(int component, int pixels) const {
    return GST_VIDEO_FORMAT_INFO_SCALE_WIDTH(layout, component, pixels);
  }
  // The line of a component's plane that serves row `y`. Subsampled chroma lines alternate between
  // the fields, as luma lines do.
  int plane_row(int component, int y) const {
    const int row = y >> layout->h_sub[component];
    return scan == Scan::progressive ? row : (row & ~1) | (y & 1);
  }
  // Whether row `y` is the first of those that share a line of subsampled chroma.
  bool starts_chroma_line(int y) const {
    return ((scan == Scan::progressive ? y : y / 2) & ((1 << layout->h_sub[1]) - 1)) == 0;
  }
  // 0 for a row of the field that is shown first, else 1. Progressive rows count as top first.
  int field_of_row(int y) const { return (y & 1) ^ (scan == Scan::bottom_field_first ? 1 : 0); }
};

// Throws Error for a format that has no rows to read, or a size past kMaxSize.
Format format_of(const GstVideoInfo& info);

// Does not own the memory. The picture may be a crop that starts at (left, top) of the planes.
struct Frame {
  Format format;
  std::array<void*, GST_VIDEO_MAX_PLANES> planes{};
  std::array<int, GST_VIDEO_MAX_PLANES> strides{};
  int left = 0;
  int top = 0;
  // Interlaced 4:2:0 of 486 rows wants 244 chroma lines, and some formats are given 243. The last
  // row then shares the line before.
  int chroma_lines = INT_MAX;

  // The start of the line of a component's plane that serves the picture's row `y`.
  uint8_t* line(int component, int y) const {
    ptrdiff_t row = format.plane_row(component, top + y);
    if (component > 0) row = std::min<ptrdiff_t>(row, chroma_lines - 1);
    const unsigned plane = format.layout->plane[component];
    return static_cast<uint8_t*>(planes[plane]) + row * strides[plane];
  }
  GstVideoPackFlags pack_flags(int y) const;
};

Frame frame_of(const Format& format, const GstVideoFrame& mapped);

}  // namespace testsignal

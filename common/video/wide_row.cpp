#include "common/video/wide_row.h"

namespace testsignal {
namespace {

// Some packers touch the rest of a group of pixels that the row ends in.
constexpr int kSparePixels = 16;

// The packers of MediaTek's 10-bit formats, from GStreamer 1.24 on, leave out a tile that the row
// does not fill.
int pixels_to_convert(const GstVideoFormatInfo& layout, int width) {
  const bool whole_tiles =
      GST_VIDEO_FORMAT_INFO_IS_TILED(&layout) && g_str_has_prefix(layout.name, "MT2110");
  return whole_tiles ? GST_ROUND_UP_16(width) : width;
}

}  // namespace

WideRow::WideRow(const Format& format)
    : wide_(gst_video_format_get_info(format.layout->unpack_format)->bits > 8) {
  for (int component = 0; component < 3; ++component) {
    shifts_[component] = (wide_ ? 16 : 8) - format.depth(format.is_grey() ? 0 : component);
  }
  reserve(format.width);
}

// New pixels are opaque.
void* WideRow::reserve(int pixels) {
  const size_t size = 4 * static_cast<size_t>(pixels + kSparePixels);
  if (wide_) {
    if (words_.size() < size) words_.resize(size, UINT16_MAX);
    return words_.data();
  }
  if (bytes_.size() < size) bytes_.resize(size, UINT8_MAX);
  return bytes_.data();
}

void WideRow::unpack(const Frame& frame, int y) { convert(frame, y, false); }
void WideRow::pack(const Frame& frame, int y) { convert(frame, y, true); }

void WideRow::convert(const Frame& frame, int y, bool packing) {
  const GstVideoFormatInfo* layout = frame.format.layout;
  const int pixels = pixels_to_convert(*layout, frame.left + frame.format.width);
  auto planes = frame.planes;
  int row = frame.top + y;

  // GStreamer's stride for UYVP of odd width can be too short for the last pair of pixels, which
  // its packers then overrun. They get a longer copy of such a line.
  const size_t stride = std::abs(frame.strides[0]);
  const size_t whole_pairs = static_cast<size_t>(pixels + 1) / 2 * 5;
  std::vector<uint8_t> longer;
  if (layout->format == GST_VIDEO_FORMAT_UYVP && stride < whole_pairs) {
    longer.assign(frame.line(0, y), frame.line(0, y) + stride);
    longer.resize(whole_pairs);
    planes[0] = longer.data();
    row = 0;
  }

  if (packing) {
    layout->pack_func(layout, frame.pack_flags(y), reserve(pixels), 0, planes.data(),
                      frame.strides.data(), frame.format.chroma_site, row, pixels);
    if (!longer.empty()) std::copy_n(longer.data(), stride, frame.line(0, y));
  } else {
    layout->unpack_func(layout, frame.pack_flags(y), reserve(pixels), planes.data(),
                        frame.strides.data(), 0, row, pixels);
  }
}

}  // namespace testsignal

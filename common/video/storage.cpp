#include "common/video/storage.h"

#include <bit>

#include "common/video/packing.h"

namespace testsignal {

Storage storage_of(const Format& format) {
  const GstVideoFormatInfo& layout = *format.layout;
  // The ORC programs and the shuffles number a word's bytes from the low end.
  if (std::endian::native != std::endian::little) return Storage::other;
  if (layout.format == GST_VIDEO_FORMAT_v210) return Storage::v210;
  if (layout.format == GST_VIDEO_FORMAT_UYVP) {
    return format.width % 2 == 0 ? Storage::uyvp : Storage::other;  // See WideRow::convert().
  }

  constexpr int kIndirect =
      GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_TILED | GST_VIDEO_FORMAT_FLAG_PALETTE;
  // GStreamer's table for VYUY has Cb and Cr the other way round from its packers.
  if ((layout.flags & kIndirect) != 0 || layout.format == GST_VIDEO_FORMAT_VYUY)
    return Storage::other;
  if (layout.bits == 8 && layout.depth[0] == 8 && layout.pixel_stride[0] > 0) return Storage::bytes;

  // GStreamer's tables give the bit positions of the planar formats only.
  const bool planar = layout.pixel_stride[0] == 2 && (layout.n_planes > 1 || format.is_grey());
  if (planar && layout.depth[0] > 8 && GST_VIDEO_FORMAT_INFO_IS_LE(&layout)) return Storage::words;
  return Storage::other;
}

size_t line_bytes(const GstVideoFormatInfo& layout, int component, int width) {
  if (layout.format == GST_VIDEO_FORMAT_v210) return v210_line_bytes(width);
  if (layout.format == GST_VIDEO_FORMAT_UYVP) {
    // GStreamer's stride can leave no room for the end of an odd row's last pair.
    return std::min(uyvp_line_bytes(width), GST_ROUND_UP_4((width * 5 + 1) / 2));
  }
  return static_cast<size_t>(GST_VIDEO_FORMAT_INFO_SCALE_WIDTH(&layout, component, width)) *
         layout.pixel_stride[component];
}

int sample_offset(const Format& format, int component) {
  // GStreamer's tables count bytes for some formats of words, and words for others.
  const auto offset = static_cast<int>(format.layout->poffset[component]);
  return format.depth() > 8 && offset > 0 ? 2 : offset;
}

int grey_depth(const Format& format) {
  return format.is_rgb() && format.depth(0) != format.depth(1) ? 16 : format.depth(0);
}

uint32_t alpha_mask(const Format& format) {
  uint32_t mask = UINT32_MAX;
  for (int component = 0; component < 3; ++component) {
    mask &= ~(0xffU << 8 * sample_offset(format, component));
  }
  return mask;
}

double chroma_offset(const Format& format) {
  const bool centred = format.chroma_site != GST_VIDEO_CHROMA_SITE_UNKNOWN &&
                       (format.chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED) == 0;
  return centred ? ((1 << format.layout->w_sub[1]) - 1) / 2.0 : 0;
}

double chroma_offset_down(const Format& format) {
  const bool centred = (format.chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED) == 0;
  return centred ? ((1 << format.layout->h_sub[1]) - 1) / 2.0 : 0;
}

}  // namespace testsignal

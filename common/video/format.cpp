#include "common/video/format.h"

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

// RGB caps seldom name a matrix; their primaries then tell which one belongs to them.
Matrix matrix_for(GstVideoColorPrimaries primaries) {
  switch (primaries) {
    case GST_VIDEO_COLOR_PRIMARIES_BT470M:
    case GST_VIDEO_COLOR_PRIMARIES_BT470BG:
    case GST_VIDEO_COLOR_PRIMARIES_SMPTE170M:
      return kBt601;
    case GST_VIDEO_COLOR_PRIMARIES_SMPTE240M:
      return kSmpte240;
    case GST_VIDEO_COLOR_PRIMARIES_BT2020:
      return kBt2020;
    default:
      return kBt709;
  }
}

Matrix matrix_of(const GstVideoColorimetry& colorimetry) {
  switch (colorimetry.matrix) {
    case GST_VIDEO_COLOR_MATRIX_FCC:
      return kFcc;
    case GST_VIDEO_COLOR_MATRIX_BT709:
      return kBt709;
    case GST_VIDEO_COLOR_MATRIX_BT601:
      return kBt601;
    case GST_VIDEO_COLOR_MATRIX_SMPTE240M:
      return kSmpte240;
    case GST_VIDEO_COLOR_MATRIX_BT2020:
      return kBt2020;
    default:
      return matrix_for(colorimetry.primaries);
  }
}

Range range_of(const GstVideoInfo& info) {
  if (info.colorimetry.range == GST_VIDEO_COLOR_RANGE_UNKNOWN) {
    return GST_VIDEO_INFO_IS_YUV(&info) ? Range::limited : Range::full;
  }
  return info.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255 ? Range::full : Range::limited;
}

Scan scan_of(const GstVideoInfo& info) {
  if (!GST_VIDEO_INFO_IS_INTERLACED(&info)) return Scan::progressive;
  return GST_VIDEO_INFO_FIELD_ORDER(&info) == GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST
             ? Scan::bottom_field_first
             : Scan::top_field_first;
}

}  // namespace

Scale Format::scale(int component) const {
  return is_yuv() && component > 0 ? chroma_scale(depth(component), range)
                                   : luma_scale(depth(component), range);
}

Format format_of(const GstVideoInfo& info) {
  if (info.finfo->unpack_func == nullptr) {
    throw Error(Error::Cause::format, text("%s is not a raw pixel format", info.finfo->name));
  }
  if (info.width < 1 || info.height < 1 || info.width > kMaxSize || info.height > kMaxSize) {
    throw Error(Error::Cause::format, text("the picture is %dx%d; the limit is %dx%d", info.width,
                                           info.height, kMaxSize, kMaxSize));
  }
  if (info.interlace_mode == GST_VIDEO_INTERLACE_MODE_FIELDS) {
    throw Error(Error::Cause::format,
                "interlace-mode=fields is not supported: use interleaved or alternate");
  }
  // GStreamer's packers write only half of their chroma lines then.
  if (GST_VIDEO_INFO_IS_INTERLACED(&info) && g_str_has_prefix(info.finfo->name, "MT2110")) {
    throw Error(Error::Cause::format, text("%s cannot hold interlaced video", info.finfo->name));
  }
  if (info.par_n <= 0 || info.par_d <= 0) {
    throw Error(Error::Cause::format,
                text("pixel-aspect-ratio %d/%d is not above zero", info.par_n, info.par_d));
  }
  return {.layout = info.finfo,
          .width = info.width,
          .height = info.height,
          .range = range_of(info),
          .matrix = matrix_of(info.colorimetry),
          .transfer = info.colorimetry.transfer,
          .primaries = info.colorimetry.primaries,
          .chroma_site = info.chroma_site,
          .frame_rate = {info.fps_n, info.fps_d},
          .pixel_aspect = {info.par_n, info.par_d},
          .scan = scan_of(info)};
}

GstVideoPackFlags Frame::pack_flags(int y) const {
  return format.scan == Scan::progressive || format.plane_row(1, top + y) >= chroma_lines
             ? GST_VIDEO_PACK_FLAG_NONE
             : GST_VIDEO_PACK_FLAG_INTERLACED;
}

Frame frame_of(const Format& format, const GstVideoFrame& mapped) {
  Frame frame = {format};
  const GstVideoInfo& info = mapped.info;
  std::copy_n(mapped.data, GST_VIDEO_MAX_PLANES, frame.planes.begin());
  std::copy_n(info.stride, GST_VIDEO_MAX_PLANES, frame.strides.begin());
  const GstVideoFormatInfo& layout = *format.layout;
  if (layout.h_sub[1] == 0 || GST_VIDEO_FORMAT_INFO_IS_TILED(&layout)) return frame;

  const int certain = GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT(&layout, 1, info.height);
  for (const unsigned plane : {layout.plane[1], layout.plane[2]}) {
    gsize end = gst_buffer_get_size(mapped.buffer);
    for (unsigned other = 0; other < layout.n_planes; ++other) {
      if (info.offset[other] > info.offset[plane]) end = std::min(end, info.offset[other]);
    }
    const gsize room = info.stride[plane] > 0 ? (end - info.offset[plane]) / info.stride[plane] : 0;
    frame.chroma_lines = std::clamp<gsize>(room, certain, std::max(frame.chroma_lines, certain));
  }
  return frame;
}

}  // namespace testsignal

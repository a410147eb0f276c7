#include "cli/media/pixels.h"

extern "C" {
#include <libavutil/imgutils.h>
}

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace testsignal::cli {
namespace {

struct Twins {
  AVPixelFormat ffmpeg;
  GstVideoFormat gstreamer;
};

#define TWINS(ffmpeg, gstreamer) \
  { AV_PIX_FMT_##ffmpeg, GST_VIDEO_FORMAT_##gstreamer }
// The last rows differ by a name for full range, or by an alpha plane that is left unread.
constexpr Twins kTwins[] = {
    TWINS(YUV420P, I420),
    TWINS(YUV422P, Y42B),
    TWINS(YUV444P, Y444),
    TWINS(YUV411P, Y41B),
    TWINS(YUV410P, YUV9),
    TWINS(NV12, NV12),
    TWINS(NV21, NV21),
    TWINS(UYVY422, UYVY),
    TWINS(YUYV422, YUY2),
    TWINS(YUV420P10LE, I420_10LE),
    TWINS(YUV422P10LE, I422_10LE),
    TWINS(YUV444P10LE, Y444_10LE),
    TWINS(YUV420P12LE, I420_12LE),
    TWINS(YUV422P12LE, I422_12LE),
    TWINS(YUV444P12LE, Y444_12LE),
    TWINS(YUV444P16LE, Y444_16LE),
    TWINS(GRAY8, GRAY8),
    TWINS(GRAY16LE, GRAY16_LE),
    TWINS(GRAY16BE, GRAY16_BE),
    TWINS(RGB24, RGB),
    TWINS(BGR24, BGR),
    TWINS(RGBA, RGBA),
    TWINS(BGRA, BGRA),
    TWINS(ARGB, ARGB),
    TWINS(BGR0, BGRx),
    TWINS(GBRP, GBR),
    TWINS(GBRP10LE, GBR_10LE),
    TWINS(GBRP12LE, GBR_12LE),
    TWINS(RGBA64LE, RGBA64_LE),
    TWINS(RGBA64BE, RGBA64_BE),
    TWINS(YUVJ420P, I420),
    TWINS(YUVJ422P, Y42B),
    TWINS(YUVJ444P, Y444),
    TWINS(YUVA420P, I420),
    TWINS(YUVA444P10LE, Y444_10LE),
    TWINS(YUVA444P12LE, Y444_12LE),
};
#undef TWINS

// By depth: 8, 10, 12 and 16 bits.
using Family = std::array<GstVideoFormat, 4>;
constexpr Family kRgb = {GST_VIDEO_FORMAT_GBR, GST_VIDEO_FORMAT_GBR_10LE, GST_VIDEO_FORMAT_GBR_12LE,
                         GST_VIDEO_FORMAT_RGBA64_LE};
constexpr Family k420 = {GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_I420_10LE,
                         GST_VIDEO_FORMAT_I420_12LE, GST_VIDEO_FORMAT_P016_LE};
constexpr Family k422 = {GST_VIDEO_FORMAT_Y42B, GST_VIDEO_FORMAT_I422_10LE,
                         GST_VIDEO_FORMAT_I422_12LE, GST_VIDEO_FORMAT_v216};
constexpr Family k444 = {GST_VIDEO_FORMAT_Y444, GST_VIDEO_FORMAT_Y444_10LE,
                         GST_VIDEO_FORMAT_Y444_12LE, GST_VIDEO_FORMAT_Y444_16LE};
// GStreamer has no plain grey of 10 or 12 bits, so those get neutral chroma.
constexpr Family kGrey = {GST_VIDEO_FORMAT_GRAY8, GST_VIDEO_FORMAT_Y444_10LE,
                          GST_VIDEO_FORMAT_Y444_12LE, GST_VIDEO_FORMAT_GRAY16_LE};

const AVPixFmtDescriptor& layout_of(const AVFrame& frame) {
  return *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
}

bool is_rgb(const AVPixFmtDescriptor& layout) { return (layout.flags & AV_PIX_FMT_FLAG_RGB) != 0; }

GstVideoFormat nearest_format(const AVPixFmtDescriptor& layout, bool transposed) {
  const int depth = layout.comp[0].depth;
  const size_t rank = depth <= 8 ? 0 : depth == 10 ? 1 : depth == 12 ? 2 : 3;
  const int across = transposed ? layout.log2_chroma_h : layout.log2_chroma_w;
  const int down = transposed ? layout.log2_chroma_w : layout.log2_chroma_h;
  if (layout.nb_components < 3) return kGrey[rank];
  if (is_rgb(layout)) return kRgb[rank];
  return (across == 0 ? k444 : down == 0 ? k422 : k420)[rank];
}

AvFramePtr new_frame(AVPixelFormat format, int width, int height) {
  AvFramePtr frame(av_frame_alloc());
  frame->format = format;
  frame->width = width;
  frame->height = height;
  av_require(av_frame_get_buffer(frame.get(), 0), "cannot make a picture");
  return frame;
}

// One component of a frame, with a word for each sample.
struct Component {
  int shift_x = 0;
  int shift_y = 0;
  int width = 0;
  std::vector<uint16_t> codes;

  Component(const AVFrame& frame, int number) {
    const AVPixFmtDescriptor& layout = layout_of(frame);
    if (number > 0) {
      shift_x = layout.log2_chroma_w;
      shift_y = layout.log2_chroma_h;
    }
    width = AV_CEIL_RSHIFT(frame.width, shift_x);
    const int height = AV_CEIL_RSHIFT(frame.height, shift_y);
    codes.resize(static_cast<size_t>(width) * height);
    const uint8_t* planes[] = {frame.data[0], frame.data[1], frame.data[2], frame.data[3]};
    for (int y = 0; y < height; ++y) {
      av_read_image_line(&codes[y * width], planes, frame.linesize, &layout, 0, y, number, width,
                         0);
    }
  }

  // Limited range gains bits by a shift, and full range by stretching about its zero.
  void deepen(int from, int to, bool full_range, bool is_chroma) {
    if (from == to) return;
    const double gain = full_range ? ((1 << to) - 1.0) / ((1 << from) - 1) : 1 << (to - from);
    std::vector<uint16_t> table(1 << from);
    for (int code = 0; code < 1 << from; ++code) {
      const double exact =
          is_chroma ? (code - (1 << from) / 2.0) * gain + (1 << to) / 2.0 : code * gain;
      table[code] = std::clamp<long>(std::lround(exact), 0, (1 << to) - 1);
    }
    for (uint16_t& code : codes) code = table[code];
  }
};

// For each sample along an axis of the target, its part of the index into the stored component.
std::vector<int> places(int pixels, int target_shift, bool mirrored, int stored_shift, int step) {
  std::vector<int> indices;
  for (int pixel = 0; pixel < pixels; pixel += 1 << target_shift) {
    indices.push_back(((mirrored ? pixels - 1 - pixel : pixel) >> stored_shift) * step);
  }
  return indices;
}

void write_component(const Component& stored, Orientation turn, const GstVideoInfo& info,
                     int number, uint8_t* memory) {
  const GstVideoFormatInfo& layout = *info.finfo;
  const bool swap = turn.transposed;
  const std::vector<int> columns =
      places(info.width, static_cast<int>(layout.w_sub[number]), turn.mirrored_x,
             swap ? stored.shift_y : stored.shift_x, swap ? stored.width : 1);
  const std::vector<int> rows =
      places(info.height, static_cast<int>(layout.h_sub[number]), turn.mirrored_y,
             swap ? stored.shift_x : stored.shift_y, swap ? 1 : stored.width);
  const int step = layout.pixel_stride[number];
  const bool wide = layout.depth[number] > 8;
  uint8_t* line = memory + GST_VIDEO_INFO_COMP_OFFSET(&info, number);
  for (const int row : rows) {
    uint8_t* at = line;
    for (const int column : columns) {
      const uint16_t code = stored.codes[row + column];
      at[0] = code & 0xff;
      if (wide) at[1] = code >> 8;
      at += step;
    }
    line += GST_VIDEO_INFO_COMP_STRIDE(&info, number);
  }
}

BufferPtr repacked(const AVFrame& frame, bool full_range, Orientation turn) {
  const AVPixFmtDescriptor& layout = layout_of(frame);
  GstVideoInfo info;
  if (!gst_video_info_set_format(&info, nearest_format(layout, turn.transposed),
                                 turn.transposed ? frame.height : frame.width,
                                 turn.transposed ? frame.width : frame.height)) {
    throw Error(Error::Cause::format, "the picture is too large");
  }
  auto* memory = static_cast<uint8_t*>(g_malloc(info.size));
  BufferPtr buffer(gst_buffer_new_wrapped(memory, info.size));
  std::memset(memory, 0xff, info.size);  // Opaque, where there is alpha.
  for (int number = 0; number < std::min<int>(info.finfo->n_components, 3); ++number) {
    const int depth = static_cast<int>(info.finfo->depth[number]);
    const bool is_absent = number > 0 && layout.nb_components < 3;
    Component stored(frame, is_absent ? 0 : number);
    if (is_absent) {
      std::fill(stored.codes.begin(), stored.codes.end(), 1 << (depth - 1));
    } else {
      stored.deepen(layout.comp[number].depth, depth, full_range, number > 0 && !is_rgb(layout));
    }
    write_component(stored, turn, info, number, memory);
  }
  gst_buffer_add_video_meta(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_INFO_FORMAT(&info),
                            info.width, info.height);
  return buffer;
}

BufferPtr shared(const AVFrame& frame, GstVideoFormat format) {
  const GstVideoFormatInfo& layout = *gst_video_format_get_info(format);
  BufferPtr buffer(gst_buffer_new());
  gsize offsets[GST_VIDEO_MAX_PLANES] = {};
  for (int plane = 0; plane < static_cast<int>(layout.n_planes); ++plane) {
    const gsize rows = GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT(&layout, plane, frame.height);
    const gsize size = rows * frame.linesize[plane];
    offsets[plane] = gst_buffer_get_size(buffer.get());
    gst_buffer_append_memory(
        buffer.get(), gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, frame.data[plane], size, 0,
                                             size, av_frame_clone(&frame), [](gpointer kept) {
                                               AvFramePtr(static_cast<AVFrame*>(kept)).reset();
                                             }));
  }
  gint strides[GST_VIDEO_MAX_PLANES];
  std::copy_n(frame.linesize, GST_VIDEO_MAX_PLANES, strides);
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, format, frame.width,
                                 frame.height, layout.n_planes, offsets, strides);
  return buffer;
}

}  // namespace

GstVideoFormat gstreamer_twin(AVPixelFormat format) {
  for (const Twins& twins : kTwins) {
    if (twins.ffmpeg == format) return twins.gstreamer;
  }
  return GST_VIDEO_FORMAT_UNKNOWN;
}

AVPixelFormat ffmpeg_twin(GstVideoFormat format) {
  for (const Twins& twins : kTwins) {
    if (twins.gstreamer == format) return twins.ffmpeg;
  }
  return AV_PIX_FMT_NONE;
}

bool needs_rgb(AVPixelFormat format) {
  constexpr auto kUnusual = AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BITSTREAM |
                            AV_PIX_FMT_FLAG_BAYER | AV_PIX_FMT_FLAG_FLOAT;
  return (av_pix_fmt_desc_get(format)->flags & kUnusual) != 0 || format == AV_PIX_FMT_XYZ12LE ||
         format == AV_PIX_FMT_XYZ12BE;
}

AvFramePtr as_rgb(const AVFrame& frame) {
  const AVPixFmtDescriptor& layout = layout_of(frame);
  const bool deep = layout.comp[0].depth > 8;
  const AVPixelFormat format = !deep                       ? AV_PIX_FMT_RGB24
                               : layout.nb_components == 1 ? AV_PIX_FMT_GRAY16LE
                                                           : AV_PIX_FMT_RGB48LE;
  const ScalerPtr scaler(sws_getContext(
      frame.width, frame.height, static_cast<AVPixelFormat>(frame.format), frame.width,
      frame.height, format, SWS_POINT | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP,
      nullptr, nullptr, nullptr));
  if (!scaler) {
    throw Error(Error::Cause::format, std::string("cannot read the pixel format ") + layout.name);
  }
  AvFramePtr rgb = new_frame(format, frame.width, frame.height);
  av_frame_copy_props(rgb.get(), &frame);
  rgb->color_range = AVCOL_RANGE_JPEG;
  sws_scale(scaler.get(), frame.data, frame.linesize, 0, frame.height, rgb->data, rgb->linesize);
  return rgb;
}

BufferPtr buffer_of(const AVFrame& frame, bool full_range, Orientation orientation) {
  const GstVideoFormat twin = gstreamer_twin(static_cast<AVPixelFormat>(frame.format));
  const bool top_down = std::all_of(frame.linesize, frame.linesize + GST_VIDEO_MAX_PLANES,
                                    [](int bytes) { return bytes >= 0; });
  // GStreamer reads whole pairs of packed pixels, which an odd width does not fill.
  const bool ragged =
      frame.width % 2 != 0 && layout_of(frame).log2_chroma_w > 0 && frame.data[1] == nullptr;
  if (twin != GST_VIDEO_FORMAT_UNKNOWN && top_down && !ragged && orientation == Orientation()) {
    return shared(frame, twin);
  }
  return repacked(frame, full_range, orientation);
}

AvFramePtr frame_of(const Piece& picture) {
  GstVideoInfo info;
  GstVideoFrame mapped;
  if (!gst_video_info_from_caps(&info, picture.caps.get()) ||
      !gst_video_frame_map(&mapped, &info, picture.buffer.get(), GST_MAP_READ)) {
    throw Error(Error::Cause::format, "cannot read a picture's memory");
  }
  const Owned<GstVideoFrame, gst_video_frame_unmap> mapping(&mapped);
  const AVPixelFormat format = ffmpeg_twin(GST_VIDEO_INFO_FORMAT(&info));
  AvFramePtr frame = new_frame(format, info.width, info.height);
  const uint8_t* planes[GST_VIDEO_MAX_PLANES] = {};
  for (unsigned plane = 0; plane < info.finfo->n_planes; ++plane) {
    planes[plane] = static_cast<const uint8_t*>(mapped.data[plane]);
  }
  av_image_copy(frame->data, frame->linesize, planes, mapped.info.stride, format, info.width,
                info.height);
  return frame;
}

}  // namespace testsignal::cli

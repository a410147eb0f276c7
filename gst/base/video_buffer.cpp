#include "gst/base/video_buffer.h"

#include "common/error.h"
#include "common/text.h"
#include "common/video/storage.h"
#include "gst/base/handles.h"
#include "gst/base/stream/colour_tags.h"

namespace testsignal {
namespace {

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::format, sentence);
}

// gst_video_frame_map() trusts a video meta, and would let us read past the buffer.
void check_meta(const GstVideoMeta& meta, const GstVideoInfo& info, gsize size) {
  if (meta.format != GST_VIDEO_INFO_FORMAT(&info)) {
    refuse(text("the buffer holds %s, but the caps say %s", gst_video_format_to_string(meta.format),
                info.finfo->name));
  }
  if (static_cast<int>(meta.width) < info.width || static_cast<int>(meta.height) < info.height) {
    refuse(text("the buffer holds %ux%u, but the caps say %dx%d", meta.width, meta.height,
                info.width, info.height));
  }
  const GstVideoFormatInfo& layout = *info.finfo;
  if (GST_VIDEO_FORMAT_INFO_IS_TILED(&layout)) return;
  // The meta of a single field has the frame's height.
  const bool field = info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  const guint height = field ? meta.height - meta.height / 2 : meta.height;
  for (int component = 0; component < static_cast<int>(layout.n_components); ++component) {
    const unsigned plane = layout.plane[component];
    const bool palette = GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&layout) && component > 0;
    if (palette && plane == 0) continue;
    const gint64 stride = meta.stride[plane];
    const gint64 rows =
        palette ? 1 : GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT(&layout, component, height);
    const auto first = static_cast<gint64>(meta.offset[plane]);
    const gint64 last = first + (rows - 1) * stride;
    const gsize bytes =
        palette ? kPaletteBytes : line_bytes(layout, component, static_cast<int>(meta.width));
    const gsize needed =
        std::max(first, last) + (bytes > 0 ? bytes : static_cast<gsize>(std::abs(stride)));
    if (last < 0 || needed > size) {
      refuse(text("the buffer is too short: it has %zu bytes, and its video meta needs %zu", size,
                  needed));
    }
  }
}

void check_crop(const GstVideoCropMeta& crop, guint64 width, guint64 height) {
  if (crop.width == 0 || crop.height == 0 || guint64{crop.x} + crop.width > width ||
      guint64{crop.y} + crop.height > height) {
    refuse(text("the crop meta (%ux%u at %u,%u) does not lie inside the buffer's picture",
                crop.width, crop.height, crop.x, crop.y));
  }
}

Scan scan_of(const VideoCaps& caps, const GstVideoFrame& frame) {
  if (caps.format.scan == Scan::progressive || !GST_VIDEO_FRAME_IS_INTERLACED(&frame)) {
    return Scan::progressive;
  }
  if (GST_VIDEO_INFO_FIELD_ORDER(&caps.info) != GST_VIDEO_FIELD_ORDER_UNKNOWN) {
    return caps.format.scan;
  }
  return GST_VIDEO_FRAME_IS_TFF(&frame) ? Scan::top_field_first : Scan::bottom_field_first;
}

std::string caps_fields(int min_size, int max_size) {
  std::string formats =
      " I420, NV12, Y42B, Y444, UYVY, YUY2, v210, UYVP, I420_10LE, I422_10LE, Y444_10LE,"
      " P010_10LE, GRAY8, GRAY16_LE, RGB, BGRx, RGBA,";
  guint count = 0;
  const GstVideoFormat* all = gst_video_formats_raw(&count);
  for (guint i = 0; i < count; ++i) {
    const std::string entry = text(" %s,", gst_video_format_to_string(all[i]));
    if (formats.find(entry) == std::string::npos) formats += entry;
  }
  formats.pop_back();
  return text(
      "format=(string){%s }, width=(int)[%d, %d], height=(int)[%d, %d], "
      "framerate=(fraction)[0, max]",
      formats.c_str(), min_size, max_size, min_size, max_size);
}

}  // namespace

std::string raw_video_caps(int min_size, int max_size) {
  return "video/x-raw, " + caps_fields(min_size, max_size);
}

std::string field_video_caps(int min_size, int max_size) {
  return "video/x-raw(" GST_CAPS_FEATURE_FORMAT_INTERLACED "), " + caps_fields(min_size, max_size) +
         ", interlace-mode=(string)alternate";
}

bool has_field_feature(const GstCaps* caps, guint index) {
  return gst_caps_features_contains(gst_caps_get_features(caps, index),
                                    GST_CAPS_FEATURE_FORMAT_INTERLACED);
}

std::string any_video_caps() { return raw_video_caps() + "; " + field_video_caps(); }

VideoCaps::VideoCaps(const GstCaps* caps) {
  const GstStructure& fields = *gst_caps_get_structure(caps, 0);
  if (g_strcmp0(gst_structure_get_string(&fields, "interlace-mode"), "alternate") == 0 &&
      !has_field_feature(caps, 0)) {
    refuse(kFieldFeatureAdvice);
  }
  if (!gst_video_info_from_caps(&info, caps)) {
    refuse(text("these caps describe no picture of up to %dx%d: %s", kMaxSize, kMaxSize,
                CharsPtr(gst_caps_to_string(caps)).get()));
  }
  format = tagged_format(info, fields);
}

MappedFrame::MappedFrame(const VideoCaps& caps, GstBuffer* buffer, GstMapFlags access) {
  GstVideoInfo info = caps.info;
  const gsize size = gst_buffer_get_size(buffer);
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta != nullptr) {
    check_meta(*meta, info, size);
  } else if (size < info.size) {
    refuse(text("the buffer is too short: it has %zu bytes, and %dx%d %s needs %zu", size,
                info.width, info.height, info.finfo->name, info.size));
  }

  const GstVideoCropMeta* crop = gst_buffer_get_video_crop_meta(buffer);
  if (crop != nullptr) {
    check_crop(*crop, meta != nullptr ? meta->width : info.width,
               meta != nullptr ? meta->height : info.height);
  }
  if (crop != nullptr && caps.has_single_fields() && (crop->y | crop->height) % 2 != 0) {
    refuse(text("the crop meta (%ux%u at %u,%u) of a single field needs an even top and height",
                crop->width, crop->height, crop->x, crop->y));
  }

  const auto flags =
      static_cast<GstMapFlags>(static_cast<int>(access) | GST_VIDEO_FRAME_MAP_FLAG_NO_REF);
  if (!gst_video_frame_map(&mapped_, &info, buffer, flags)) refuse("the buffer cannot be mapped");
  frame_ = frame_of(caps.format, mapped_);
  frame_.format.scan = scan_of(caps, mapped_);
  if (crop != nullptr) {
    frame_.left = static_cast<int>(crop->x);
    frame_.top = static_cast<int>(crop->y);
    frame_.format.width = std::min(static_cast<int>(crop->width), info.width);
    frame_.format.height = std::min(static_cast<int>(crop->height), info.height);
  }
  if (caps.has_single_fields()) {
    frame_.format.scan = Scan::progressive;
    frame_.format.height -= frame_.format.height / 2;
    frame_.top /= 2;
  }
}

}  // namespace testsignal

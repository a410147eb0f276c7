#include "gst/analyzers/screen_filter.h"

#include "gst/base/stream/times.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

constexpr int kMinScreenSize = 16;
constexpr int kUsualWidth = 960;
constexpr int kUsualHeight = 540;

// The formats whose pixels are a Colour.
constexpr bool kLittleEndian = G_BYTE_ORDER == G_LITTLE_ENDIAN;
constexpr GstVideoFormat kPadded = kLittleEndian ? GST_VIDEO_FORMAT_BGRx : GST_VIDEO_FORMAT_xRGB;
constexpr GstVideoFormat kOpaque = kLittleEndian ? GST_VIDEO_FORMAT_BGRA : GST_VIDEO_FORMAT_ARGB;

std::string screen_caps() {
  return text(
      "video/x-raw, format=(string){ %s, %s, RGBx, RGBA, RGB, I420, NV12, Y42B, Y444, UYVY, YUY2, "
      "v210, I422_10LE }, width=(int)[%d, %d], height=(int)[%d, %d], framerate=(fraction)[0, max]",
      gst_video_format_to_string(kPadded), gst_video_format_to_string(kOpaque), kMinScreenSize,
      kMaxSize, kMinScreenSize, kMaxSize);
}

// Where only one side of the screen is given, the other keeps it in shape.
GstCaps* fixate(GstBaseTransform* /*trans*/, GstPadDirection direction, GstCaps* /*caps*/,
                GstCaps* other) {
  if (direction != GST_PAD_SINK || gst_caps_is_empty(other)) return gst_caps_fixate(other);
  other = gst_caps_make_writable(gst_caps_truncate(other));
  GstStructure* fields = gst_caps_get_structure(other, 0);
  int height = kUsualHeight;
  int width = kUsualWidth;
  gst_structure_get_int(fields, "height", &height);
  gst_structure_fixate_field_nearest_int(fields, "width", height * kUsualWidth / kUsualHeight);
  gst_structure_get_int(fields, "width", &width);
  gst_structure_fixate_field_nearest_int(fields, "height", width * kUsualHeight / kUsualWidth);
  if (gst_structure_has_field(fields, "pixel-aspect-ratio")) {
    gst_structure_fixate_field_nearest_fraction(fields, "pixel-aspect-ratio", 1, 1);
  } else {
    gst_structure_set(fields, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, nullptr);
  }
  if (gst_structure_has_field(fields, "interlace-mode")) {
    gst_structure_fixate_field_string(fields, "interlace-mode", "progressive");
  }
  return gst_caps_fixate(other);
}

std::string clock_of(GstBuffer* buffer, GstClockTime time) {
  if (const auto meta = get_timecode_meta(buffer)) return to_string(meta->timecode);
  return GST_CLOCK_TIME_IS_VALID(time) ? to_milliseconds_text(time) : "";
}

bool can_be_painted(const Frame& frame) {
  const GstVideoFormat format = frame.format.layout->format;
  return (format == kPadded || format == kOpaque) && frame.format.range == Range::full &&
         frame.strides[0] % 4 == 0 && reinterpret_cast<uintptr_t>(frame.planes[0]) % 4 == 0;
}

}  // namespace

void ScreenFilter::class_init(GstElementClass* klass) {
  FrameConverter::class_init(klass);
  add_pad(klass, GST_PAD_SRC, screen_caps());
  GST_BASE_TRANSFORM_CLASS(klass)->fixate_caps = fixate;
}

void ScreenFilter::set_caps(const VideoCaps& in, const VideoCaps& out) {
  converter_.reset();
  screen_info_ = out.info;
  set_format(in.format);
}

void ScreenFilter::convert(const Frame& in, GstBuffer* buffer, const Frame& target) {
  const Moment moment = {clock_of(buffer, stream_time(base()->segment, GST_BUFFER_PTS(buffer))),
                         GST_BUFFER_IS_DISCONT(buffer)};
  const Format& format = target.format;
  if (can_be_painted(target)) {
    paint(in, moment,
          {static_cast<uint32_t*>(target.planes[0]), target.strides[0] / 4, format.width,
           format.height});
  } else {
    staged_.resize(static_cast<size_t>(format.width) * format.height);
    paint(in, moment, {staged_.data(), format.width, format.width, format.height});
    convert_staged(target);
  }
}

void ScreenFilter::convert_staged(const Frame& target) {
  GstVideoFrame from{};
  gst_video_info_set_interlaced_format(&from.info, kPadded, screen_info_.interlace_mode,
                                       target.format.width, target.format.height);
  from.info.fps_n = screen_info_.fps_n;
  from.info.fps_d = screen_info_.fps_d;
  from.data[0] = staged_.data();
  GstVideoFrame to{};
  to.info = screen_info_;
  std::copy(target.planes.begin(), target.planes.end(), to.data);
  std::copy(target.strides.begin(), target.strides.end(), to.info.stride);
  if (!converter_) {
    converter_.reset(gst_video_converter_new(
        &from.info, &to.info,
        gst_structure_new("options", GST_VIDEO_CONVERTER_OPT_DITHER_METHOD,
                          GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE, nullptr)));
  }
  if (!converter_) {
    throw Error(Error::Cause::format, text("cannot convert to %s", target.format.layout->name));
  }
  gst_video_converter_frame(converter_.get(), &from, &to);
}

}  // namespace testsignal

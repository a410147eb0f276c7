#include "gst/timecode/timecode_meta.h"

#include <gst/video/video.h>

#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

FrameRate rate_for_gstreamer(FrameRate rate) {
  const int nominal = rate.nominal();
  if (rate.has_drop_frame()) return {nominal * 1000, 1001};
  return rate == FrameRate{24000, 1001} ? rate : FrameRate{nominal, 1};
}

}  // namespace

std::optional<TimecodeMeta> get_timecode_meta(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* found = gst_buffer_get_video_time_code_meta(buffer);
  if (found == nullptr) return std::nullopt;
  const GstVideoTimeCode& code = found->tc;
  const TimecodeMeta meta{
      .timecode = from_gstreamer(code),
      .rate = rate_of(code),
      .interlaced = (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_INTERLACED) != 0,
      .field_count = code.field_count};
  if (meta.rate.nominal() > kMaxTimecodeRate || !exists(meta.timecode, meta.rate)) {
    return std::nullopt;
  }
  return meta;
}

void set_timecode_meta(GstBuffer* buffer, const TimecodeMeta& meta) {
  const Timecode& time = meta.timecode;
  check_exists(time, meta.rate);
  remove_timecode_metas(buffer);
  const FrameRate rate = rate_for_gstreamer(meta.rate);
  const unsigned flags = (time.drop_frame ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : 0) |
                         (meta.interlaced ? GST_VIDEO_TIME_CODE_FLAGS_INTERLACED : 0);
  gst_buffer_add_video_time_code_meta_full(
      buffer, rate.numerator, rate.denominator, nullptr, static_cast<GstVideoTimeCodeFlags>(flags),
      time.hours, time.minutes, time.seconds, time.frames, meta.field_count);
}

void remove_timecode_metas(GstBuffer* buffer) {
  gst_buffer_foreach_meta(
      buffer,
      [](GstBuffer*, GstMeta** meta, gpointer) -> gboolean {
        if ((*meta)->info->api == GST_VIDEO_TIME_CODE_META_API_TYPE &&
            !GST_META_FLAG_IS_SET(*meta, GST_META_FLAG_LOCKED)) {
          *meta = nullptr;
        }
        return TRUE;
      },
      nullptr);
}

}  // namespace testsignal

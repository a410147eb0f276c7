#include "gst/base/stream/times.h"

#include <algorithm>

#include "common/text.h"

namespace testsignal {
namespace {

int to_int(guint value) { return static_cast<int>(std::min<guint>(value, G_MAXINT)); }

}  // namespace

GstClockTime stream_time(const GstSegment& segment, GstClockTime timestamp) {
  if (segment.format != GST_FORMAT_TIME) return GST_CLOCK_TIME_NONE;
  return gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, timestamp);
}

std::string to_milliseconds_text(GstClockTime time) {
  const std::string nanoseconds = text("%" GST_TIME_FORMAT, GST_TIME_ARGS(time));
  return nanoseconds.substr(0, nanoseconds.size() - 6);
}

Timecode from_gstreamer(const GstVideoTimeCode& code) {
  return {to_int(code.hours), to_int(code.minutes), to_int(code.seconds), to_int(code.frames),
          (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0};
}

FrameRate rate_of(const GstVideoTimeCode& code) {
  return {to_int(code.config.fps_n), to_int(code.config.fps_d)};
}

bool is_empty_gap(GstBuffer* buffer) {
  return GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size(buffer) == 0;
}

void live_source_times(GstBaseSrc* source, GstBuffer* buffer, GstClockTime* start,
                       GstClockTime* end) {
  if (!gst_base_src_is_live(source)) return;
  *start = GST_BUFFER_PTS(buffer);
  if (GST_BUFFER_DURATION_IS_VALID(buffer)) *end = *start + GST_BUFFER_DURATION(buffer);
}

}  // namespace testsignal

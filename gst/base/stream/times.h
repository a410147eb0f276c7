// Buffers' times, for all elements.
#pragma once

#include <gst/base/gstbasesrc.h>
#include <gst/video/video.h>

#include <string>

#include "common/timecode/timecode.h"

namespace testsignal {

// GST_CLOCK_TIME_NONE outside the segment, or if the segment is not one of time.
GstClockTime stream_time(const GstSegment& segment, GstClockTime timestamp);

// "0:01:02.345"
std::string to_milliseconds_text(GstClockTime time);

// The timecode as it is written, whether or not it exists.
Timecode from_gstreamer(const GstVideoTimeCode& code);
FrameRate rate_of(const GstVideoTimeCode& code);

// GStreamer's own macro mixes two enums, which C++20 frowns on.
inline bool is_serialized(const GstEvent* event) {
  return (gst_event_type_get_flags(GST_EVENT_TYPE(event)) & GST_EVENT_TYPE_SERIALIZED) != 0;
}

// A buffer that only says that there is nothing at its time.
bool is_empty_gap(GstBuffer* buffer);

// A source's get_times: only a live source waits for the clock.
void live_source_times(GstBaseSrc* source, GstBuffer* buffer, GstClockTime* start,
                       GstClockTime* end);

}  // namespace testsignal

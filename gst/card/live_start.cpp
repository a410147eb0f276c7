#include "gst/card/live_start.h"

#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

// A source that starts later than this has joined a running pipeline, and must not race to catch
// up.
constexpr GstClockTimeDiff kMostCatchingUp = 2 * GST_SECOND;

GstClockTimeDiff shift_for(GstClockTimeDiff late) { return late > kMostCatchingUp ? late : 0; }

std::optional<GstClockTimeDiff> unshifted_lateness(GstElement* source, GstClockTime timestamp) {
  const GstClockTime now = gst_element_get_current_running_time(source);
  return GST_CLOCK_TIME_IS_VALID(now) ? std::optional(GST_CLOCK_DIFF(timestamp, now))
                                      : std::nullopt;
}

}  // namespace

void LiveStart::times(GstBaseSrc* source, GstBuffer* buffer, GstClockTime* start,
                      GstClockTime* end) {
  if (!shift_) {
    shift_ = shift_for(unshifted_lateness(GST_ELEMENT(source), GST_BUFFER_PTS(buffer)).value_or(0));
    if (shift_ == 0) return;
  }
  live_source_times(source, buffer, start, end);
}

std::optional<GstClockTimeDiff> LiveStart::lateness(GstElement* source,
                                                    GstClockTime timestamp) const {
  const std::optional<GstClockTimeDiff> late = unshifted_lateness(source, timestamp);
  return late ? std::optional(*late - shift_.value_or(shift_for(*late))) : std::nullopt;
}

}  // namespace testsignal

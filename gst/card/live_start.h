// Keeps the card and its sound in step when they are live.
//
// GstBaseSrc moves all of a live source's timestamps by the time that its first buffer took to
// make, which would part the two by as much. It does not if that buffer has no time to wait for.
#pragma once

#include <gst/base/gstbasesrc.h>

#include <optional>

namespace testsignal {

// The streaming thread's.
class LiveStart {
 public:
  void reset() { shift_.reset(); }
  // A source's get_times.
  void times(GstBaseSrc* source, GstBuffer* buffer, GstClockTime* start, GstClockTime* end);
  // How long ago the buffer with this timestamp was due. Nothing without a clock.
  std::optional<GstClockTimeDiff> lateness(GstElement* source, GstClockTime timestamp) const;

 private:
  std::optional<GstClockTimeDiff> shift_;  // What GstBaseSrc adds; known after the first buffer.
};

}  // namespace testsignal

// Which frame a source makes next, and when it is due.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "common/video/format.h"

namespace testsignal {

// Frame N starts at exactly N frame durations, however it was reached. A change of rate starts a
// new count at the time reached. At 0/1 there is one frame, without an end.
class FrameClock {
 public:
  struct Tick {
    guint64 number;         // Frames since the start of the stream.
    GstClockTime start;     // Stream time.
    GstClockTime duration;  // GST_CLOCK_TIME_NONE at 0/1.
    long double seconds;    // The start, not rounded to nanoseconds.
  };

  void set_rate(Fraction rate);
  Fraction rate() const { return rate_; }
  void seek(const GstSegment& segment);
  // Empty at the end of the stream or of the segment.
  std::optional<Tick> next();

  // These need a rate above 0.
  GstClockTime time_of(guint64 frames) const;
  guint64 frame_at(GstClockTime time) const;

 private:
  Fraction rate_;
  GstClockTime origin_time_ = 0;
  guint64 origin_number_ = 0;
  gint64 index_ = 0;  // Of the next frame, from the origin.
  bool reverse_ = false;
  GstClockTime segment_start_ = 0;
  std::optional<GstClockTime> sought_;  // A seek waits for the rate, which may come later.
};

}  // namespace testsignal

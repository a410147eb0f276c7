// Which frame a source makes next, and when it is due.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "common/video/format.h"

namespace testsignal {

// Frame N starts at exactly N frame durations, however it was reached. A change of rate starts a
// new count at the time reached. At 0/1 there is one frame, without an end. A tick is a buffer:
// a frame, or one of its two fields.
class FrameClock {
 public:
  struct Tick {
    guint64 number;         // Frames since the start of the stream.
    GstClockTime start;     // Stream time.
    GstClockTime duration;  // GST_CLOCK_TIME_NONE at 0/1.
    GstClockTime frame_start;
    long double seconds;  // The frame's start, not rounded to nanoseconds.
    int field = 0;        // 1 for the second tick of a frame.
  };

  // Throws Error for fields at 0/1.
  void set_rate(Fraction rate, int ticks_per_frame = 1);
  Fraction rate() const { return rate_; }
  int ticks_per_frame() const { return ticks_per_frame_; }
  void seek(const GstSegment& segment);
  // Empty at the end of the stream or of the segment.
  std::optional<Tick> next();

  // These need a rate above 0, and count ticks.
  GstClockTime time_of(guint64 ticks) const;
  guint64 frame_at(GstClockTime time) const;

 private:
  guint64 ticks_numerator() const { return guint64{1} * rate_.numerator * ticks_per_frame_; }

  Fraction rate_;
  int ticks_per_frame_ = 1;
  GstClockTime origin_time_ = 0;
  guint64 origin_number_ = 0;
  gint64 index_ = 0;  // Of the next tick, from the origin.
  bool reverse_ = false;
  GstClockTime segment_start_ = 0;
  std::optional<GstClockTime> sought_;  // A seek waits for the rate, which may come later.
};

}  // namespace testsignal

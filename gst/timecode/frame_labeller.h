// Gives the frames of a stream their timecodes: from a start, or by the time of day.
#pragma once

#include "common/timecode/frame_counter.h"
#include "common/timecode/time_of_day.h"
#include "gst/timecode/start_time.h"

namespace testsignal {

enum class CountFrom { stream_time, first_frame };

// The streaming thread's. Assign {} where the element starts.
class FrameLabeller {
 public:
  struct Rule {
    StartTime start;
    CountFrom count_from;
    FrameRate rate;
  };

  // Takes every event of the stream.
  void follow(GstEvent* event);
  // The frame had a timecode of its own.
  void skip() { counter_.restart(); }
  // `sink` is where the frame came in. Throws Error if the start does not exist at the rate.
  Timecode next(GstPad* sink, const GstSegment& segment, const GstBuffer* frame, const Rule& rule);

 private:
  struct FirstFrame {
    int64_t number;
    FrameRate rate;
  };
  // The count's place against the time of day.
  struct Jam {
    bool live;
    int64_t next_running_time_ns = 0;  // For a frame without a timestamp.
    WallClock wall = {};
    TimeOfDay count = {};
  };

  Timecode start_by_clock(GstPad* sink, GstClockTime running_time, int64_t number,
                          const Rule& rule);

  FrameCounter counter_;
  std::optional<FirstFrame> first_frame_;
  std::optional<Jam> jam_;
};

}  // namespace testsignal

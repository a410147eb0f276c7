// Keeps a count of frames at the time of day, as a generator that is jammed to a clock does.
#pragma once

#include <cstdint>
#include <optional>

#include "common/timecode/timecode.h"

namespace testsignal {

// Times are nanoseconds since a midnight of the wanted zone. The count is drop frame where the rate
// has that, and starts at midnight, so generators on one clock agree. At a rate such as 23.976 no
// count keeps up with the clock: it is set at the first frame, and again at each midnight.
class TimeOfDay {
 public:
  // Frames since 00:00:00:00, with the part of a frame.
  double position(int64_t time_ns, FrameRate rate);
  // The timecode that frame 0 must have for `frame`, whose middle is at `time_ns`, to tell the
  // time. It stays the same until the count is more than a frame out.
  Timecode start(int64_t frame, int64_t time_ns, FrameRate rate);

 private:
  FrameRate rate_{0, 1};
  int64_t day_ = 0;
  double lead_ = 0;  // The frames that the count had fallen behind when it was set.
  std::optional<int64_t> start_;
};

}  // namespace testsignal

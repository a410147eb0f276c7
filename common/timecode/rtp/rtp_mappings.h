// RFC 5484 gives timecode as mappings, each of which holds from its own time until the next.
#pragma once

#include <deque>

#include "common/timecode/rtp/rtp_timecode.h"

namespace testsignal {

// For a receiver that sees every packet, and its timestamp. Before the first mapping it counts
// back.
class RtpMappings {
 public:
  // With `whole_frames`, as in video, each timestamp is a frame's own, however it jitters.
  RtpMappings(const RtpSetup& setup, int clock_rate, bool whole_frames)
      : setup_(setup), clock_rate_(clock_rate), whole_frames_(whole_frames) {}

  // The timecode at a packet's timestamp. `extension` is empty if it has none.
  std::optional<Timecode> next(uint32_t timestamp, std::span<const uint8_t> extension);

 private:
  struct Entry {
    int64_t time;
    std::optional<Timecode> timecode;  // One that cannot be read ends the count before it.
  };

  RtpSetup setup_;
  int clock_rate_;
  bool whole_frames_;
  std::optional<int64_t> time_;  // The last timestamp, without its wrap.
  std::deque<Entry> entries_;    // The latest to come.
};

// For a receiver that sees only each frame's extension. A mapping that lies ahead may announce an
// edit, so it is counted back only where that goes on from the frame before.
class RtpFrameReader {
 public:
  std::optional<Timecode> next(std::span<const uint8_t> extension, const RtpSetup& setup);

 private:
  std::optional<Timecode> last_;
  std::optional<Timecode> announced_;  // Nothing is known until this comes.
};

}  // namespace testsignal

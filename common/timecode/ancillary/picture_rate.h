// The rate of an RFC 8331 stream's frames, from its timestamps.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/timecode/ancillary/anc_packet.h"

namespace testsignal {

class PictureRate {
 public:
  void add(uint32_t timestamp, AncField field);

  bool is_interlaced() const { return interlaced_; }
  // Whether enough frames have come for a lost one not to mislead.
  bool is_sure() const;
  // The length of a frame, in the timestamps' ticks. Nothing before the second frame.
  std::optional<double> frame_ticks() const { return frame_ticks_; }

 private:
  std::array<std::optional<uint32_t>, 3> last_;  // For each value of AncField.
  std::vector<uint32_t> steps_;                  // The latest few.
  std::optional<double> frame_ticks_;
  bool interlaced_ = false;
};

// The frames that a timecode second counts. Timestamps jitter, so a nearby standard rate wins.
int nominal_rate(double frames_a_second);

}  // namespace testsignal

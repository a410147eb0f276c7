// VITC does not say at what rate it counts. This takes the stream's rate where there is one, and
// otherwise works it out from the timestamps and the words.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/timecode/timecode.h"

namespace testsignal {

// Whether two words differ in nothing but a field mark, at either of its places.
bool same_but_for_field(uint64_t first, uint64_t second);

class VitcRate {
 public:
  // For each frame. `stated` is 0/1 where the stream has no rate.
  void next_frame(FrameRate stated, std::optional<int64_t> time_ns);
  // Learns from the words on this frame's lines.
  void observe(const std::vector<uint64_t>& words);

  // Nothing while it is not known whether `word` counts frames or pairs of them.
  std::optional<FrameRate> rate_of(uint64_t word) const;
  bool guessed() const { return stated_.nominal() == 0; }

 private:
  int assumed_nominal() const;

  FrameRate stated_{0, 1};
  std::optional<int64_t> last_time_ns_;
  std::vector<int64_t> intervals_ns_;  // The latest few.

  uint64_t ones_ = 0;  // The bits that have been seen set, and clear.
  uint64_t zeros_ = 0;
  int highest_frame_ = 0;
  // Frames in a row with both fields' marks, which a count of pairs never has.
  int frames_with_fields_ = 0;
  bool observed_ = false;
};

}  // namespace testsignal

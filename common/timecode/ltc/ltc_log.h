// Follows a recording's words: where they stop or jump, and what time they give its first sample.
#pragma once

#include <optional>

#include "common/timecode/continuity.h"
#include "common/timecode/ltc/ltc_runs.h"

namespace testsignal {

// Here the words' starts and lengths are in seconds.
class LtcLog {
 public:
  struct Start {
    Timecode timecode;
    double fraction;  // Of that frame.
    double time;
  };

  // The audio starts at `time`, or goes on from there after a seek.
  void begin(double time);
  Continuity::Step add(const LtcWord& word);
  // The words that are missing if the audio ends at `time`.
  Continuity::Step end(double time) const;
  // Nothing if the speed or the way of counting before the first word cannot be told.
  std::optional<Start> start() const;

 private:
  // The first words, for as long as they keep their count and speed.
  struct Opening {
    double time;
    LtcWord first;
    double length;
    int64_t words = 0;  // Since the first.
    bool is_steady = true;
    bool is_over = false;
  };

  void extend_opening(const LtcWord& word, const Continuity::Step& step);

  double begun_ = 0;
  std::optional<LtcWord> last_;
  std::optional<Opening> opening_;
};

}  // namespace testsignal

// Reads the card and its sound, and says what a chain did to them.
#pragma once

#include "common/card/reading/exactness.h"
#include "common/card/verdict/picture/picture_judge.h"
#include "common/card/verdict/sound/sound_judge.h"
#include "common/card/verdict/time/time_judge.h"
#include "common/timecode/latency_statistics.h"

namespace testsignal {

// Times are running times, in seconds. One thread at a time may use a judge.
class ChainJudge {
 public:
  struct Circumstances {
    ChainLimits limits;
    bool expects_sound = false;
    bool live = false;
    bool trick_play = false;  // The pipeline itself plays faster, slower or backwards.
    Ends ends;
    bool sound_held_up =
        false;             // By what comes after the analyzer, which is not the chain's doing.
    unsigned threads = 1;  // An n-threads property.
  };

  // `read` is what CardReader made of the frame, and `clock_us` the wall clock when it came.
  // Returns the frame's figures.
  Record add_frame(const Frame& frame, const std::optional<CardFrame>& read,
                   std::optional<double> time, int64_t clock_us, const Circumstances& now);
  // Throws Error for sound that cannot be heard.
  void set_sound_format(int rate, int channels) { sound_.set_format(rate, channels); }
  void add_sound(std::span<const float> samples, std::optional<double> time,
                 const ChainLimits& limits);
  // What comes next does not follow what came last.
  void restart_pictures();
  void restart_sound() { sound_.restart(); }

  bool found() const { return card_.has_value(); }
  double seconds_of_pictures() const { return last_time_.value_or(0) - first_time_; }
  // The faults that stand so far.
  Verdict verdict_so_far(const Circumstances& now) const { return judge(now, false); }
  Verdict final_verdict(const Circumstances& now);

 private:
  Verdict judge(const Circumstances& now, bool at_end) const;
  void judge_sound(const Circumstances& now, bool at_end, Verdict& verdict) const;
  void begin_card(const CardDescription& card, const Circumstances& now);
  void check_exactness(const Frame& frame, const CardFrame& read, double time, unsigned threads);

  std::optional<CardDescription> card_;
  Format format_;
  double first_time_ = 0;
  std::optional<double> last_time_;
  uint64_t frames_ = 0;
  uint64_t frames_with_card_ = 0;
  uint64_t last_interlaced_ = 0;
  std::optional<TimeJudge> time_;
  Verdict of_earlier_cards_;
  uint64_t cards_ = 0;
  bool played_tricks_ = false;
  PictureJudge picture_;
  SoundJudge sound_;
  LipSync sync_;
  LatencyStatistics latencies_;
  ExactnessCheck exactness_;
  Tally inexact_;
  std::string first_difference_;
  uint64_t dropped_told_ = 0;
  uint64_t repeated_told_ = 0;
};

}  // namespace testsignal

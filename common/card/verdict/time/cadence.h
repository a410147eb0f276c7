// Holds the instants that arrive against the cadence that the two rates call for.
//
// Frame k of a faithful conversion shows instant k x ratio, rounded one way or another. So the
// lead, instant - k x ratio, keeps to a narrow band. A lost frame lifts it out, and a repeat sinks
// it.
#pragma once

#include "common/card/description.h"
#include "common/card/verdict/sound/lip_sync.h"
#include "common/card/verdict/time/order.h"

namespace testsignal {

struct CadenceFindings {
  Tally dropped;  // Frames.
  Tally repeated;
  Tally foreign;  // Frames without the card, between frames that have it.
  Tally jumps_back;
  Tally halved;  // Frames that could have shown an instant of their own.
  Tally frozen;
  Tally off_speed;  // Every step is alike, and the wrong size.
  int64_t halved_step = 0;
  double longest_freeze = 0;
  uint64_t departures = 0;
  uint64_t frames = 0;
  double frame_rate = 0;     // At which the frames come.
  double error_seconds = 0;  // Of the last frame, from the middle of the band.
  Trend offsets;             // Source time less running time.
  bool converts = false;
  double allowance_seconds = 0;  // The band's width.
};

class Cadence {
 public:
  explicit Cadence(const CardDescription& card) : card_(card), order_(card.interlaced()) {}

  struct Output {
    double labelled_rate = 0;  // 0 if it is variable.
    bool has_fields = false;
    double max_freeze_seconds = 0;
    double spare_frames =
        0;  // Filters fill in for a neighbour that the first or the last frame lacks.
  };

  // The findings lag by a second or so, until finish().
  void add(const TimedFrame& frame, const Output& output, LipSync& sync);
  // The stream ends, or the next frame does not follow the last.
  void finish(LipSync& sync);

  const CadenceFindings& findings() const { return findings_; }
  const FrameOrder& order() const { return order_; }

 private:
  // The frames in a row that show one instant.
  struct Run {
    int64_t instant;
    int64_t first_slot;
    int64_t last_slot;
    double time;
    bool frozen = false;
  };

  double ratio() const { return card_.instant_rate() / findings_.frame_rate; }
  int64_t spare_slots() const;
  void choose_rate();
  void choose_unit();
  void take_next(LipSync& sync);
  void hold();
  bool close_run();
  bool test(int64_t instant, int64_t slot, double time);
  bool is_uniform() const;

  CardDescription card_;
  Output output_;
  FrameOrder order_;
  CadenceFindings findings_;

  bool rate_chosen_ = false;
  bool half_arrive_ = false;  // Of the frames that the label promises.
  int64_t slot_ = 0;
  int64_t runs_ = 0;
  int64_t opening_slot_ = 0;
  std::optional<Run> run_;
  std::optional<std::pair<double, double>> band_;
  std::deque<int64_t> steps_;  // The latest that were not 0.
  std::optional<int64_t> only_step_;
  bool steps_vary_ = false;
  int64_t unit_ = 1;  // Only every so many instants are used.
  int since_mixed_ = INT_MAX;
  Tally absent_;
};

}  // namespace testsignal

// Sets the sound's time against the picture's. Either stream may run far ahead of the other.
#pragma once

#include <deque>

#include "common/card/verdict/trend.h"
#include "common/card/verdict/verdict.h"

namespace testsignal {

// Times are running times. An offset is source time less running time. Both are in seconds.
class LipSync {
 public:
  // How early the sound is.
  struct Reading {
    double time;
    double early;
  };

  void add_picture(double time, double offset);
  // The pictures since the last step were not yet in their stride.
  void forget_pictures();
  // The next offset need not carry on from the last.
  void step_pictures();
  // `offset` may be out by any number of the sound's wraps. Only the leading channel makes the
  // trend.
  void add_sound(double time, double offset, bool leads);
  void step_sound() { sound_trend_.step(); }
  // Matches what is left, and forgets both streams' places.
  void finish();

  std::optional<Reading> first() const { return first_; }
  std::optional<Reading> latest() const { return latest_; }
  // Over all channels. These need first().
  Reading earliest_sound() const { return earliest_; }
  Reading latest_sound() const { return most_late_; }
  // From the first of each stream, even if they are not at the same time.
  double opening() const { return opening_; }
  double mean() const { return sum_ / static_cast<double>(count_); }
  // When the sound was first more than so early, or less than so late; to within a millisecond.
  double first_time_past(double early, double late) const;

  const Trend& picture_trend() const { return picture_trend_; }
  const Trend& sound_trend() const { return sound_trend_; }

 private:
  struct Point {
    double time;
    double offset;
    double count = 1;
    bool leads = true;
  };

  void close_block();
  void match(bool all);
  void take(const Point& sound, const Point& picture);

  std::optional<Point> block_;  // The mean of the latest pictures.
  double block_start_ = 0;
  bool block_follows_ = false;
  std::deque<Point> pictures_;
  std::deque<Point> sounds_;
  Trend picture_trend_;
  Trend sound_trend_;
  std::optional<double> sound_offset_;

  std::optional<Reading> first_;
  std::optional<Reading> latest_;
  std::optional<double> opening_picture_;
  double opening_ = 0;
  Reading earliest_{};
  Reading most_late_{};
  std::vector<Reading> records_;  // Each went further, one way or the other, than all before it.
  double sum_ = 0;
  uint64_t count_ = 0;
};

}  // namespace testsignal

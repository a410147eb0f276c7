// Holds the latest frames back, so that a late one can be told from a lost one.
#pragma once

#include <deque>

#include "common/card/verdict/verdict.h"

namespace testsignal {

struct Showing {
  int64_t instant = 0;  // A frame with two fields counts as the earlier.
  double mean = 0;      // Of a mixture of instants.
  bool mixed = false;
};

struct TimedFrame {
  double time = 0;  // Running time.
  std::optional<Showing> shows;
  bool holds_card = true;
};

class FrameOrder {
 public:
  explicit FrameOrder(bool source_has_fields) : source_has_fields_(source_has_fields) {}

  // What the frame shows takes its proper place among those that wait. The times stay in theirs.
  void add(const TimedFrame& frame);
  const std::deque<TimedFrame>& waiting() const { return waiting_; }
  void pop();
  void restart();

  Tally late;
  Tally swapped_fields;  // Late only by the other field of its frame.

 private:
  bool source_has_fields_;
  std::deque<TimedFrame> waiting_;
  int64_t popped_ = -1;      // The instant that left last.
  int64_t last_moved_ = -1;  // By the frame before, which this one may repeat.
};

}  // namespace testsignal

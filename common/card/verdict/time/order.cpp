#include "common/card/verdict/time/order.h"

#include <utility>

namespace testsignal {

void FrameOrder::add(const TimedFrame& frame) {
  waiting_.push_back(frame);
  const int64_t moved_before = std::exchange(last_moved_, -1);
  if (!frame.shows) return;
  const int64_t instant = frame.shows->instant;

  std::vector<Showing*> passed = {&*waiting_.back().shows};
  int64_t before = popped_;
  for (auto other = waiting_.rbegin() + 1; other != waiting_.rend(); ++other) {
    if (!other->shows) continue;
    if (other->shows->instant <= instant) {
      before = other->shows->instant;
      break;
    }
    passed.push_back(&*other->shows);
  }
  // One that was shown before is a repeat or a jump back, and stays where it is.
  if (passed.size() == 1 || before > instant || (before == instant && moved_before != instant))
    return;

  const bool by_a_field =
      source_has_fields_ && instant % 2 == 0 && passed[1]->instant == instant + 1;
  if (moved_before != instant && !frame.shows->mixed && !passed[1]->mixed) {
    (by_a_field ? swapped_fields : late).add(frame.time);
  }
  for (size_t i = 1; i < passed.size(); ++i) std::swap(*passed[i - 1], *passed[i]);
  last_moved_ = instant;
}

void FrameOrder::pop() {
  if (waiting_.front().shows) popped_ = waiting_.front().shows->instant;
  waiting_.pop_front();
}

void FrameOrder::restart() {
  waiting_.clear();
  popped_ = last_moved_ = -1;
}

}  // namespace testsignal

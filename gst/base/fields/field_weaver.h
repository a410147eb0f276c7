// Makes frames of an interlace-mode=alternate stream, so that an element reads what it would read
// with interlace-mode=interleaved.
#pragma once

#include <functional>

#include "common/video/woven_frame.h"
#include "gst/base/fields/field_sequence.h"
#include "gst/base/handles.h"

namespace testsignal {

class FieldWeaver {
 public:
  struct Woven {
    const Frame& frame;
    // Writable and without memory: the frame's times, and the flags and metas of the field that
    // came first.
    GstBuffer* buffer;
    // False for a field whose partner did not come. Its rows then stand for the partner's too.
    bool whole;
  };
  using Take = std::function<void(const Woven&)>;

  // Calls `take` for each frame that this field ends: none, one, or two lone fields. Throws Error
  // as MappedFrame and FieldSequence do.
  FieldSequence::Place add(const VideoCaps& caps, GstBuffer* field, const GstSegment& segment,
                           const Take& take);
  // No partner will come: hands over the field that waits for one.
  void give_up(const Take& take);
  // The stream starts anew, perhaps in another field order.
  void reset();

  bool is_waiting() const { return waiting_ != nullptr; }
  // The last one that was handed over, until the next field is added.
  const Frame& frame() const { return woven_.frame(); }

 private:
  FieldSequence sequence_;
  WovenFrame woven_;
  BufferPtr waiting_;
  int waiting_parity_ = 0;
  std::array<int, 4> waiting_crop_{};
};

}  // namespace testsignal

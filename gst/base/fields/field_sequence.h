// Which fields of an interlace-mode=alternate stream make one frame.
#pragma once

#include <optional>

#include "gst/base/video_buffer.h"

namespace testsignal {

// The caps' field-order says which field is a frame's first. Where they name none, the first
// field's timecode does, and failing that the stream is taken to begin with a whole frame.
// Assign {} where the stream starts anew.
class FieldSequence {
 public:
  struct Place {
    int parity;      // 0 for the top field.
    int number;      // 0 for the frame's earlier field, 1 for its later.
    bool opens;      // Its partner should come next. In reverse play, that is the later field.
    bool completes;  // Its partner came just before it.

    Scan scan() const {
      return parity == number ? Scan::top_field_first : Scan::bottom_field_first;
    }
  };

  // Throws Error for a buffer that is not flagged as a field.
  Place next(const VideoCaps& caps, GstBuffer* field, const GstSegment& segment);

 private:
  std::optional<int> first_parity_;
  std::optional<GstClockTime> opened_at_;
};

// The flags of a buffer that holds this field.
guint field_flags(int parity);

// Gives the buffer's timecodes the field_count of a field (1 or 2), or of a frame (0).
void set_field_count(GstBuffer* buffer, guint count);

}  // namespace testsignal

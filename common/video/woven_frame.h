// A frame of two fields, for streams that carry each field in a buffer of its own.
#pragma once

#include <vector>

#include "common/video/format.h"

namespace testsignal {

// Owns its memory. A field is a progressive picture of half the height. Parity 0 is the top field,
// which has the frame's even rows.
class WovenFrame {
 public:
  // Makes room for a frame of `format`, cropped as `field` is. The rows are kept if the shape is
  // the same as before. Throws Error for a tiled format.
  void fit(const Format& format, const Frame& field);
  const Frame& frame() const { return frame_; }

  // The field must have the shape that was fitted.
  void weave_in(const Frame& field, int parity);
  void copy_out(int parity, const Frame& field) const;
  // Makes the other field a copy of this one.
  void repeat(int parity);

 private:
  struct Plane {
    std::vector<uint8_t> memory;
    size_t line_bytes = 0;
    int field_lines = 0;
    bool is_palette = false;
  };

  Frame field_of(int parity) const;
  void copy(const Frame& from, const Frame& to) const;

  Frame frame_;
  std::array<Plane, GST_VIDEO_MAX_PLANES> planes_;
};

}  // namespace testsignal

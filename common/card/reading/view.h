// A picture seen the right way up, and where the card lies in it.
#pragma once

#include <optional>

#include "common/readers/rgb_strip.h"
#include "common/timecode/bit_clock.h"

namespace testsignal {

// What has to be undone. The mirrors act on the picture as it is after transposing.
struct Orientation {
  bool transposed = false;
  bool mirrored_across = false;
  bool mirrored_down = false;
  bool inverted = false;

  bool is_turned() const { return transposed || mirrored_across || mirrored_down; }
  bool is_plain() const { return !is_turned() && !inverted; }
};

// From the source's pixels to the view's. Whole numbers are pixels' edges.
struct Placement {
  Orientation orientation;
  BitClock across;
  BitClock down;

  // The pixels in the middle `share` of an area of the source, in at most so many rows.
  Rect middle(const Rect& area, double share, int most_rows = INT_MAX) const;
};

class CardView {
 public:
  explicit CardView(const Format& format);

  // The frame must outlive the reads.
  void look(const Frame& frame, Orientation orientation);
  const Frame& frame() const { return *frame_; }
  int width() const {
    return orientation_.transposed ? frame_->format.height : frame_->format.width;
  }
  int height() const {
    return orientation_.transposed ? frame_->format.width : frame_->format.height;
  }
  bool holds(const Rect& area) const { return Plane{nullptr, width(), height()}.holds(area); }
  // The part of `area` that it holds; it may be empty.
  Rect clip(const Rect& area) const;
  // 0 for a row of the field that is shown first, else 1.
  int field_of_row(int y) const;

  // The view must hold `area`. The planes are valid until the next call.
  Plane luma(const Rect& area);
  bool has_colour() const { return colour_.has_value(); }
  std::array<Plane, 3> rgb(const Rect& area);

 private:
  Rect in_frame(const Rect& area) const;
  Plane upright(Plane plane) const;

  const Frame* frame_ = nullptr;
  Orientation orientation_;
  LumaReader luma_;
  std::optional<RgbStrip> colour_;
  std::vector<float> levels_;
};

}  // namespace testsignal

// A picture in colour, painted a strip of rows at a time.
#pragma once

#include "common/draw/lettering.h"
#include "common/workers.h"

namespace testsignal {

// Three canvases of full width, in the format's own components, so that a level reaches its code
// with one rounding.
class ColourCanvas {
 public:
  // In per cent: Y', Cb and Cr, or R', G' and B'.
  using Ink = std::array<float, 3>;

  ColourCanvas(const Format& format, int top, int rows);

  // Both go through the format's matrix where they have to.
  Ink ink(const Rgb& colour) const;
  Ink ink(const YCbCr& colour) const;

  int width() const { return planes_[0].width(); }
  int top() const { return planes_[0].top(); }
  int bottom() const { return planes_[0].bottom(); }
  Rect clip(const Rect& area) const { return planes_[0].clip(area); }
  Canvas& plane(int component) { return planes_[component]; }

  void fill(const Rect& area, const Ink& ink);
  // The strip must hold the pixel. `coverage` runs from 0 to 1.
  void blend(int x, int y, const Ink& ink, float coverage = 1);
  void draw_mask(const Mask& mask, int left, int top, const Ink& ink);

 private:
  bool rgb_;
  Matrix matrix_;
  std::array<Canvas, 3> planes_;
};

// Calls `paint` for each strip of the frame, with the strip black, and writes the result. Strips
// overlap. Subsampled chroma is a triangular mean about the place where the format sites it, within
// a field. A grey format gets the luma; a palette is refused with an Error. A team paints several
// strips at once.
void paint_colour_frame(const Frame& frame, const std::function<void(ColourCanvas&)>& paint,
                        const Team& team = {});

}  // namespace testsignal

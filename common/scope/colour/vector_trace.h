// The vectorscope's trace. Every sample leaves a dot, the brighter the more samples share it.
#pragma once

#include "common/scope/colour/component_rows.h"
#include "common/scope/colour/vector_face.h"

namespace testsignal {

class VectorTrace {
 public:
  // `rows` are Y'CbCr.
  void draw(ComponentRows& rows, const Layout& layout, const VectorPlane& plane, double intensity);
  // Writes every row of the screen from the face, with the trace's light in the layout's plot.
  void show(const Layout& layout, const Screen& face, const Screen& screen);

 private:
  struct Span {
    int first = INT_MAX, end = 0;
  };
  // Along one axis of the tube: the pixels of a cell, and the one at its middle.
  struct Extent {
    int first, end, middle;
  };
  struct Pixel {
    int x, y;
    bool operator==(const Pixel&) const = default;
  };

  void lay_grid(const Scale& scale, const Rect& plot, const VectorPlane& plane);
  std::vector<Pixel> path_of(const CodeRow& cb, const CodeRow& cr) const;
  void draw_paths(ComponentRows& rows, std::span<const int> lines);
  void draw_dots(double samples, double intensity, int stroke);
  void draw_cells(int line, Span cells);
  void light_up(const Rect& area, uint8_t glow);

  int width_ = 0, height_ = 0;  // Of the tube.
  ChromaGrid grid_;
  double cell_percent_ = 0;
  std::vector<Extent> across_, down_;
  std::vector<std::array<uint16_t, 2>> cells_at_;  // The one or two in each column of pixels.
  std::vector<uint8_t> cell_glow_, pixel_glow_;    // Of one line of cells.

  // These are blank between frames.
  std::vector<uint32_t> counts_;
  std::vector<uint8_t> glow_;
  std::vector<Span> lit_;  // In each row of `glow_`.
};

}  // namespace testsignal

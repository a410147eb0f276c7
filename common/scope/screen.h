// Rectangles and text on 32-bit RGB pixels.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string_view>

#include "common/draw/lettering.h"

namespace testsignal {

using Colour = uint32_t;  // 0xffRRGGBB, in the machine's byte order.

// `coverage` runs from 0 to 255.
Colour blend(Colour under, Colour over, uint32_t coverage);

// Does not own the memory. What is drawn outside it is dropped.
struct Screen {
  uint32_t* pixels = nullptr;
  ptrdiff_t stride = 0;  // In pixels.
  int width = 0;
  int height = 0;

  uint32_t* row(int y) const { return pixels + y * stride; }
  // `area` lies within the screen, and its corner becomes (0, 0).
  Screen part(const Rect& area) const {
    return {row(area.top) + area.left, stride, area.width, area.height};
  }
  Rect clip(const Rect& area) const;
  void fill(const Rect& area, Colour colour) const;
  void stamp(const Mask& mask, int left, int top, Colour colour) const;
};

enum class Align { left, centre, right };

struct Pen {
  int height;  // Of a capital.
  Colour colour;
  Align align = Align::left;
};

// Draws each glyph once and keeps it.
class Typesetter {
 public:
  static int width(std::string_view words, int height);
  // `middle` is the row at half a capital's height. What is not printable ASCII shows as boxes.
  void write(const Screen& screen, std::string_view words, int x, int middle, const Pen& pen);

 private:
  std::map<int, std::array<std::optional<Mask>, 256>> glyphs_by_height_;
};

}  // namespace testsignal

#include "common/scope/screen.h"

#include <algorithm>

namespace testsignal {
Colour blend(Colour under, Colour over, uint32_t coverage) {
  const uint32_t share = coverage + (coverage >> 7);  // Of 256.
  const auto mix = [&](uint32_t bytes) {
    return ((under & bytes) * (256 - share) + (over & bytes) * share) >> 8 & bytes;
  };
  return 0xff000000 | mix(0xff00ff) | mix(0x00ff00);
}

Rect Screen::clip(const Rect& area) const {
  const int left = std::max(area.left, 0);
  const int top = std::max(area.top, 0);
  const Rect part = {left, top, std::min(area.right(), width) - left,
                     std::min(area.bottom(), height) - top};
  return part.width > 0 && part.height > 0 ? part : Rect();
}

void Screen::fill(const Rect& area, Colour colour) const {
  const Rect part = clip(area);
  for (int y = part.top; y < part.bottom(); ++y)
    std::fill_n(row(y) + part.left, part.width, colour);
}

void Screen::stamp(const Mask& mask, int left, int top, Colour colour) const {
  const Rect area = clip({left, top, mask.width, mask.height});
  for (int y = area.top; y < area.bottom(); ++y) {
    const uint8_t* coverage = mask.row(y - top).data() + (area.left - left);
    uint32_t* pixels = row(y) + area.left;
    for (int x = 0; x < area.width; ++x) {
      if (coverage[x] != 0) pixels[x] = blend(pixels[x], colour, coverage[x]);
    }
  }
}

int Typesetter::width(std::string_view words, int height) {
  const LetterCell cell = letter_cell({.height = height});
  return words.empty() ? 0 : static_cast<int>(words.size()) * cell.pitch - cell.gap;
}

void Typesetter::write(const Screen& screen, std::string_view words, int x, int middle,
                       const Pen& pen) {
  const LetterStyle style = {.height = pen.height};
  const int pitch = letter_cell(style).pitch;
  if (pen.align != Align::left)
    x -= width(words, pen.height) / (pen.align == Align::centre ? 2 : 1);
  auto& glyphs = glyphs_by_height_[pen.height];
  for (const char& character : words) {
    std::optional<Mask>& glyph = glyphs[static_cast<unsigned char>(character)];
    if (!glyph) glyph = letter({&character, 1}, style);
    screen.stamp(*glyph, x, middle - pen.height / 2, pen.colour);
    x += pitch;
  }
}

}  // namespace testsignal

// Finds the seven bars from white to blue, whatever a chain did to their colours.
#pragma once

#include <bitset>
#include <optional>

#include "common/readers/bars/colour_grid.h"

namespace testsignal {

constexpr int kBars = 7;
// White, yellow, cyan, green, magenta, red and blue.
using BarColours = std::array<YCbCr, kBars>;
constexpr std::array<Rgb, kBars> kBarPrimaries = {
    {{1, 1, 1}, {1, 1, 0}, {0, 1, 1}, {0, 1, 0}, {1, 0, 1}, {1, 0, 0}, {0, 0, 1}}};

// The six colours as corners of a cube: each is a sum of the three edges, on a base.
struct ColourCube {
  explicit ColourCube(const BarColours& bars);

  YCbCr red, green, blue;
  YCbCr base;    // The black that they imply.
  YCbCr swing;   // From there to the white that they imply.
  double error;  // The farthest that a colour lies from its corner.
};

struct BarsPlace {
  double start = 0;  // The white bar's outer edge, in the grid's cells.
  double width = 0;  // Of a bar. Below 0 in a mirrored picture.
  std::vector<int> rows;
  BarColours colours{};
  // A cut from 16:9 to 4:3 takes the white and the blue bar. Their colours are then implied.
  std::bitset<kBars> cut_off = {};

  // Between two places that count bars from the start.
  CellSpan span(double from, double to) const { return {start + from * width, start + to * width}; }
  CellSpan middle_of(int bar) const { return span(bar + 0.25, bar + 0.75); }
};

// The tallest set. `hdr` allows for bars that were converted into it, which bends their cube.
std::optional<BarsPlace> find_bars(const ColourGrid& grid, bool hdr);

}  // namespace testsignal

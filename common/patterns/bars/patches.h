// Bars as a list of patches on black, and the painter that shapes their edges.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "common/video/format.h"

namespace testsignal {

// Lengths are in pixels of the 1920x1080 picture that the standards draw, and scale with the frame.
constexpr double kBarsWidth = 1920;
constexpr double kBarsHeight = 1080;

struct BarsRows {
  double top, bottom;
};

// Runs straight from one colour at its left end to another at its right.
struct BarsPatch {
  BarsRows rows;
  double left, right;
  Rgb from, to;
  bool on_whole_pixels = true;  // The ends move to the nearest boundary between pixels.
};
using BarsPatches = std::vector<BarsPatch>;

constexpr Rgb grey(double percent) { return {percent, percent, percent}; }

// White, yellow, cyan, green, magenta, red and blue, with each primary at 0 % or at `percent`.
constexpr std::array<Rgb, 7> bar_colours(double percent) {
  const double on = percent;
  return {
      {{on, on, on}, {on, on, 0}, {0, on, on}, {0, on, 0}, {on, 0, on}, {on, 0, 0}, {0, 0, on}}};
}

// The level of a 10-bit code, in which the standards give their tables.
double percent_of_table_code(double code, Range range = Range::limited);

// Lays patches side by side, from left to right.
class BarsBand {
 public:
  BarsBand(BarsPatches& patches, BarsRows rows, double left = 0)
      : patches_(patches), rows_(rows), left_(left) {}

  BarsBand& flat(double width, const Rgb& colour) { return ramp(width, colour, colour); }
  BarsBand& ramp(double width, const Rgb& from, const Rgb& to);
  // Each width goes with one colour.
  BarsBand& flats(std::span<const double> widths, std::span<const Rgb> colours);

 private:
  BarsPatches& patches_;
  BarsRows rows_;
  double left_;
};

// A line of text in a black box, a fifth of the way down.
struct BarsIdent {
  std::string words;
  double percent = 75;
};

// The patches do not overlap. Throws Error for a format with a palette.
void paint_patches(const BarsPatches& patches, const BarsIdent& ident, const Frame& frame);

}  // namespace testsignal

#include "common/card/layout.h"

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr double kLowestCycles = 32;  // In the whole picture.
constexpr double kHighestCyclesPerPixel = 0.47;

// ITU-R BT.2408.
double reference_white(DynamicRange range) {
  if (range == DynamicRange::sdr) return 100;
  return range == DynamicRange::hlg ? 75 : 58;
}

}  // namespace

Sweep::Sweep(int picture_pixels, int first_pixel, int pixels)
    : start(first_pixel),
      length(pixels),
      lowest(kLowestCycles / picture_pixels),
      growth(std::log(kHighestCyclesPerPixel / lowest) / pixels) {}

double Sweep::cycles(double place) const { return (cycles_per_pixel(place) - lowest) / growth; }

double Sweep::cycles_per_pixel(double place) const {
  return lowest * std::exp(growth * (place - start));
}

CardLayout::CardLayout(const CardDescription& card)
    : width_(card.width),
      height_(card.height),
      aspect_(card.aspect()),
      white_(reference_white(card.dynamic_range())),
      colour_level_(std::min(white_, 75.0)) {}

int CardLayout::x(double units) const { return nearest(units * width_ / kColumns); }
int CardLayout::y(double units) const { return nearest(units * height_ / kRows); }

Rect CardLayout::area(double left, double top, double right, double bottom) const {
  return {x(left), y(top), x(right) - x(left), y(bottom) - y(top)};
}

Rect CardLayout::colour(int index) const {
  const int left = 15 + 11 * (index % kCardColours);
  return index < kCardColours ? area(left, 3, left + 11, 9) : area(left, 9, left + 11, 12);
}

Rgb CardLayout::colour_of(int index) const {
  constexpr Rgb kLit[kCardColours] = {{1, 1, 0}, {0, 1, 1}, {0, 1, 0},
                                      {1, 0, 1}, {1, 0, 0}, {0, 0, 1}};
  const double low = index < kCardColours ? 0 : 0.4 * colour_level_;
  const auto level = [&](double lit) { return lit > 0 ? colour_level_ : low; };
  const Rgb& lit = kLit[index % kCardColours];
  return {level(lit.red), level(lit.green), level(lit.blue)};
}

Rect CardLayout::grey(int step) const { return area(15 + 6 * step, 12, 21 + 6 * step, 16); }
Rect CardLayout::shadow(int index) const { return area(85, 48 - 4 * index, 93, 52 - 4 * index); }
// Away from the mark's rows, where they would outshine it once HDR has been tone-mapped.
Rect CardLayout::highlight(int index) const { return area(85, 20 - 4 * index, 93, 24 - 4 * index); }

double CardLayout::ramp_level(int column, int row) const {
  const Rect whole = ramp();
  const double across = (column + 0.5 - whole.left) / whole.width;
  const double down = (row + 0.5 - whole.top) / whole.height;
  return kCardRampLow + kCardRampRise * (15 * across + down) / 16;
}

Rect CardLayout::chroma_quarter(int column, int row) const {
  return area(85 + 4 * column, 24 + 6 * row, 89 + 4 * column, 30 + 6 * row);
}

Rect CardLayout::rung(int side, int index) const {
  const double left = side == 0 ? 12.25 : 82.25;
  return area(left, 8 + 2 * index, left + 1.5, 10 + 2 * index);
}

Rect CardLayout::dial() const {
  const double rows_per_column = aspect_ * kRows / kColumns;
  const double down =
      is_wide() ? std::min(9.5, 11.5 * rows_per_column) : std::min(5.5, 20 * rows_per_column);
  const double across = down / rows_per_column;
  return area(48 - across, 30 - down, 48 + across, 30 + down);
}

Rect CardLayout::label() const {
  return is_wide() ? area(61, 31, 80, 38) : area(18, 36.5, 78, 38.25);
}

Rect CardLayout::timecode() const {
  return is_wide() ? area(61, 25, 80, 30) : area(18, 20, 78, 23);
}

Rect CardLayout::format_lines() const {
  return is_wide() ? area(16, 23, 35, 38) : area(16, 38.5, 80, 40.25);
}

Rect CardLayout::lamp(int index) const {
  constexpr double kPitch = 1.0 * kBlockColumns / kCardLamps;
  return area(15.25 + kPitch * index, 41, 14.75 + kPitch * (index + 1), 44);
}

}  // namespace testsignal

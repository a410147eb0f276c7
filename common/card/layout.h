// Where everything on the card lies, and its levels. The painter and the readers both work from
// this, and docs/card-format.md defines it, so nothing here may change for version 1.
#pragma once

#include "common/card/description.h"
#include "common/draw/canvas.h"
#include "common/timecode/blocks/block_code.h"

namespace testsignal {

// Levels in per cent. These are scaled by CardLayout::dimmed().
constexpr double kCardGround = 25;
constexpr double kCardPanel = 8;
constexpr double kCardMarkWhite = 65;
constexpr double kCardLampOff = 12;
constexpr double kCardLampOn = 87;
constexpr double kCardSweepMiddle = 50;
constexpr double kCardSweepAmplitude = 30;

// These are not.
constexpr int kCardGreys = 11;
constexpr double kCardGreyStep = 10;
constexpr std::array<double, 4> kCardShadows = {-4, 0, 2, 5};
constexpr std::array<double, 4> kCardHighlights = {95, 98, 100, 104};
constexpr double kCardRampLow = 10;
constexpr double kCardRampRise = 100.0 * 16 / luma_scale(8, Range::limited).span;
constexpr YCbCr kCardChromaEdge = {40, 12, 12};  // Against the same with its chroma negated.

// The mark's corner, in the layout's units. A cell is one unit each way.
constexpr int kCardMarkLeft = 15;
constexpr int kCardMarkTop = 46;

constexpr int kCardColours = 6;
constexpr int kCardLadderRungs = 22;

// Each instant lights one of the lamps, in turn. The counter has the number of the instant, divided
// by kInstantsPerCount, in Gray code.
constexpr int kCardLamps = 16;
constexpr int kCardCounterBits = kBlockColumns / 2;
constexpr int kInstantsPerCount = 4;

// A sine wave whose frequency rises by the same factor with each pixel.
struct Sweep {
  Sweep(int picture_pixels, int first_pixel, int pixels);

  // At a place in the picture, in pixels from its edge.
  double cycles(double place) const;
  double cycles_per_pixel(double place) const;

  double start;
  double length;
  double lowest;  // Cycles per pixel.
  double growth;  // Its logarithm's, per pixel.
};

// The card is a grid of 96 by 60 units, whatever its shape. Edges are rounded to whole pixels.
class CardLayout {
 public:
  static constexpr int kColumns = 96;
  static constexpr int kRows = 60;

  explicit CardLayout(const CardDescription& card);

  int width() const { return width_; }
  int height() const { return height_; }
  int x(double units) const;
  int y(double units) const;
  Rect area(double left, double top, double right, double bottom) const;
  // A level of the card's graphics, whose white is the reference white of HLG and PQ.
  double dimmed(double percent) const { return percent * white_ / 100; }

  // Yellow, cyan, green, magenta, red and blue; and then the same, paler.
  Rect colour(int index) const;
  Rgb colour_of(int index) const;
  Rect grey(int step) const;
  Rect shadow(int index) const;
  Rect highlight(int index) const;
  Rect ramp() const { return area(15, 16, 81, 19); }
  // At the middle of a pixel. It also rises a little downward, so that its steps lean.
  double ramp_level(int column, int row) const;
  Rect chroma_edges() const { return area(85, 24, 93, 36); }
  Rect chroma_quarter(int column, int row) const;

  Rect across_strip() const { return area(15, 53, 81, 57); }
  Rect down_strip() const { return area(3, 8, 11, 52); }
  Sweep across_sweep() const { return {width_, across_strip().left, across_strip().width}; }
  Sweep down_sweep() const { return {height_, down_strip().top, down_strip().height}; }
  // The even ones are white. Side 0 is the left.
  Rect rung(int side, int index) const;

  Rect panel() const { return area(15, 19, 81, 41); }
  Rect dial() const;
  Rect label() const;
  Rect timecode() const;
  Rect format_lines() const;

  Rect lamps() const { return area(15, 41, 81, 44); }
  Rect lamp(int index) const;
  Rect counter() const { return area(15, 44, 81, 46); }
  Rect counter_cell(int column) const { return area(15 + column, 44, 16 + column, 46); }
  Rect mark() const {
    return area(kCardMarkLeft, kCardMarkTop, kCardMarkLeft + kBlockColumns,
                kCardMarkTop + kBlockRows);
  }
  Rect mark_cell(int column, int row) const {
    return area(kCardMarkLeft + column, kCardMarkTop + row, kCardMarkLeft + column + 1,
                kCardMarkTop + row + 1);
  }

 private:
  // The dial leaves room for words beside it, or else above and below it.
  bool is_wide() const { return aspect_ > 1.2; }

  int width_;
  int height_;
  double aspect_;
  double white_;
  double colour_level_;
};

}  // namespace testsignal

// A model of what a video chain does to flat colours, and its fit to measured patches.
#pragma once

#include <array>
#include <span>

#include "common/video/colour/matrix.h"
#include "common/video/levels.h"

namespace testsignal {

struct ColourPatch {
  Rgb intended;    // Inside 0 to 100 %.
  YCbCr measured;  // As the caps label it.
};

// Where limited range puts the lowest and the highest code of 8 bits, in per cent.
constexpr double kLowestCode = luma_scale(8, Range::limited).percent(0);
constexpr double kHighestCode = luma_scale(8, Range::limited).percent(255);

// The way from R'G'B' to the measured Y'CbCr.
struct ColourRoute {
  enum class Clip { none, ycbcr, rgb };
  // What is wrong inside a matrix: both luma weights; one coefficient from R'G'B'; one coefficient
  // to R'G'B'; or anything that leaves greys alone.
  enum class Flaw { none, weights, encoding, decoding, any };

  Matrix made;
  // A pass through R'G'B' and back.
  Matrix decoded;
  Matrix encoded;
  Clip clip = Clip::none;
  bool controls_last = false;  // They act after that pass.
  bool expanded = false;       // The fit sets out from expanded range, which a clip can hide.
  Flaw flaw = Flaw::none;
  int row = 0;  // Of the one wrong coefficient.
  int column = 0;
};

// The continuous part. A step of 1 in any of them moves a colour by about 1 %.
struct ColourControls {
  double black = 0;
  double gain = 100;
  double gamma = 100;  // The exponent, in per cent.
  double saturation = 100;
  double hue_degrees = 0;
  double cb = 0;
  double cr = 0;
  double red_gain = 100;  // Against green.
  double blue_gain = 100;
  std::array<double, 4> flaw{};  // Hundredths, added to coefficients.
};

struct ColourChain {
  // What a power law acts on. `codes` is luma from the lowest code to the highest.
  enum class Gamma { none, luma, codes, rgb };

  std::array<int, 3> channels = {0, 1, 2};  // Which of R', G' and B' each now shows.
  bool chroma_swapped = false;
  // The source had 8 bits. Their rounding alone turns 75 % bars by a quarter of a degree.
  bool rounded = false;
  Gamma gamma = Gamma::none;
  bool subcarrier_hue = false;  // Hue turns in the plane of U and V, not that of Cb and Cr.
  ColourRoute route;
  ColourControls controls;

  YCbCr operator()(const Rgb& intended) const;
  // `route.made`, with wrong weights if it has them.
  Matrix made_with() const;

  // Sets the controls that bring the intended colours closest to the measured ones, and returns
  // the mean squared error that is left. A control that the patches do not show stays at rest.
  double fit(std::span<const ColourPatch> patches);
};

}  // namespace testsignal

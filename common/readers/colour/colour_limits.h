// How far levels and colours may be off.
#pragma once

namespace testsignal {

struct ColourLimits {
  double max_level_error = 2;  // Per cent: black, white, and a grey from the fitted curve.
  double max_gamma_error = 0.05;
  double max_saturation_error = 3;  // Per cent.
  double max_hue_error = 2;         // Degrees.
  // The length of a grey's (Cb, Cr), in per cent. At 8 bits a code in both is 0.63, and 2 % of
  // one of R', G' and B' is at least 1.
  double max_cast = 0.75;
  double max_colour_error = 2;  // Per cent of R', G' or B': what a matrix may do to a patch.
};

}  // namespace testsignal

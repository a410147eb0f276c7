// Finds the simplest account of what a chain did to known colours, and names its causes.
#pragma once

#include "common/readers/colour/colour_chain.h"
#include "common/readers/colour/colour_limits.h"
#include "common/report/diagnoses.h"

namespace testsignal {

// In per cent. Saturation and hue are what is left once a wrong matrix or a swap is allowed for.
struct ColourVerdict {
  double black = 0;
  double white = 100;
  double gamma = 1;
  double saturation = 100;  // The size of the chroma, as a vectorscope shows it.
  double hue_degrees = 0;   // Anticlockwise on a vectorscope. Not a number without chroma.
  double cast = 0;          // Of the darkest or the lightest grey, whichever has more.
  double cast_cb = 0;
  double cast_cr = 0;
  double colour_error = 0;  // The most that R', G' or B' of any patch is off.
  double unexplained = 0;   // The same, from the account.
  Matrix made_with;         // The label, unless a wrong matrix is named.
  Diagnoses diagnoses;

  double gain() const { return white - black; }
  // Sets black-level, white-level, gain, saturation, hue, cast, color-error and matrix.
  void write(Record& record) const;
};

// Needs a dark and a light grey, and at least four colours around the hue circle. More greys tell
// a gamma better. For R'G'B' video, convert the measured colours with any matrix and name it.
ColourVerdict judge_colours(std::span<const ColourPatch> patches, const Matrix& labelled,
                            const ColourLimits& limits);

}  // namespace testsignal

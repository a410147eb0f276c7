// The colour bars and line-up signals of broadcasting.
#pragma once

#include <string>

#include "common/patterns/bars/patches.h"

namespace testsignal {

enum class BarsPattern { rp219, eg1, ebu_75, ebu_100, bt2111, pluge, checkfield };

// The patch under the white bar. -I comes with +Q below it, and the others with black.
enum class Rp219Patch { white_75, white_100, plus_i, minus_i };

struct Rp219Options {
  Rp219Patch patch = Rp219Patch::white_75;
  double upper_grey = 40;  // The side panels, in per cent.
  double lower_grey = 15;
  bool sub_black = false;
  bool super_white = false;
};

struct ColourBars {
  BarsPattern pattern = BarsPattern::rp219;
  Rp219Options rp219;
  std::string label;
};

// Each throws Error for a format that cannot hold its pattern.
BarsPatches rp219_patches(const Rp219Options& options, const Format& format);
BarsPatches eg1_patches(const Format& format);
BarsPatches ebu_patches(double colour_percent);
BarsPatches bt2111_patches(const Format& format);
BarsPatches pluge_patches(const Format& format);
void paint_checkfield(const Frame& frame, bool odd_frame);

// Only the checkfield changes from frame to frame.
void paint_colour_bars(const ColourBars& bars, const Frame& frame, bool odd_frame = false);

// What the pattern's standard is written for. R'G'B' and grey have full range, as elsewhere, unless
// the pattern needs codes below black.
GstVideoColorimetry standard_colorimetry(BarsPattern pattern, const GstVideoFormatInfo& layout);

}  // namespace testsignal

// The ways in which a colour can rightly be taken to another transfer function or other primaries.
#pragma once

#include <functional>
#include <vector>

#include "common/video/colour/transfer.h"

namespace testsignal {

struct ColourSpace {
  GstVideoTransferFunction transfer;
  GstVideoColorPrimaries primaries;
};

// From R'G'B' to R'G'B', in per cent.
using Rendering = std::function<Rgb(const Rgb&)>;

// Converters differ on whether a signal stands for the scene's light or the display's, and on where
// SDR's white lies in HDR. Each choice gives one rendering. Tone mapping is not among them.
std::vector<Rendering> renderings(ColourSpace from, ColourSpace to);

}  // namespace testsignal

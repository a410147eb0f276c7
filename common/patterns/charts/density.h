// The levels that a camera gives for a transparency's optical densities.
#pragma once

#include "common/video/format.h"

namespace testsignal {

// SMPTE RP 7's highlight (0.3 to 0.4) and lowlight (1.9 to 2.0), as RP 27.2 §5 quotes them.
constexpr double kHighlightDensity = 0.3;
constexpr double kLowlightDensity = 1.95;

// The highlight is white. Caps that name no transfer function get BT.709's.
inline float percent_from_density(double density, GstVideoTransferFunction transfer) {
  if (transfer == GST_VIDEO_TRANSFER_UNKNOWN) transfer = GST_VIDEO_TRANSFER_BT709;
  const double light = std::pow(10, kHighlightDensity - density);
  return static_cast<float>(100 * gst_video_transfer_function_encode(transfer, light));
}

}  // namespace testsignal

// Signal and light. A signal runs from 0 to 1 here, as in the standards' formulae.
#pragma once

#include <gst/video/video.h>

#include "common/video/colour/matrix.h"

namespace testsignal {

enum class DynamicRange { sdr, hlg, pq };

DynamicRange dynamic_range_of(GstVideoTransferFunction transfer);
// "SDR", "HLG" or "PQ".
const char* name_of(DynamicRange range);

constexpr double kReferenceWhiteNits = 203;  // ITU-R BT.2408.
constexpr double kHlgNominalPeakNits = 1000;
constexpr double kPqPeakNits = 10000;
constexpr double kDisplayGamma = 2.4;  // ITU-R BT.1886, with black at no light.

// ITU-R BT.2100, table 4. A signal below 0 gives no light, and one above 1 the peak.
double pq_signal(double nits);
double pq_nits(double signal);

// ITU-R BT.2100, table 5. Scene light runs from 0 to 1, and on past it.
double hlg_signal(double scene);
double hlg_scene(double signal);
double hlg_system_gamma(double peak_nits);
// What a display makes of BT.2020 scene light, and the inverse.
Rgb hlg_display_nits(const Rgb& scene, double peak_nits = kHlgNominalPeakNits);
Rgb hlg_scene_of_display(const Rgb& nits, double peak_nits = kHlgNominalPeakNits);

}  // namespace testsignal

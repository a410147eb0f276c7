// How a composite signal's standard and calibration travel: as fields of its caps.
//
//   composite-standard=(string)ntsc, blanking-code=(double)15360, white-code=(double)51200
#pragma once

#include "common/composite/blanking.h"
#include "common/composite/meter/composite_settings.h"
#include "gst/base/handles.h"

namespace testsignal {

// One field in each buffer.
CapsPtr field_caps(const Raster& raster, int width, const Calibration& calibration);

// Fills in what the properties leave open from the caps on the element's sink pad.
void follow_caps(GstElement* element, CompositeSettings& settings);

}  // namespace testsignal

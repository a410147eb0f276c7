// Linear light from one set of primaries to another.
#pragma once

#include <gst/video/video.h>

#include <array>

#include "common/video/colour/matrix.h"

namespace testsignal {

// Derived from the chromaticities that GStreamer lists. White stays white. Unknown primaries count
// as BT.709's.
class PrimariesConversion {
 public:
  PrimariesConversion(GstVideoColorPrimaries from, GstVideoColorPrimaries to);

  Rgb operator()(const Rgb& light) const;

 private:
  std::array<Rgb, 3> columns_;  // What red, green and blue become.
};

// "BT.709", "BT.2020" and so on.
const char* name_of(GstVideoColorPrimaries primaries);

}  // namespace testsignal

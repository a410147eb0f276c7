// Formats as engineers spell them: 1080i25, 720p59.94, 1280x720@30.
#pragma once

#include "cli/options.h"
#include "common/video/format.h"

namespace testsignal::cli {

struct VideoFormat {
  int width = 0;
  int height = 0;
  Fraction rate;  // Frames a second.
  Scan scan = Scan::progressive;
  Fraction pixel_aspect = {1, 1};
};

// From --format, --aspect and --field-order. Throws Error.
VideoFormat parse_format(const Options& options);
// "1920×1080i25 yuv422p10, top field first, limited range, bt709", or the like for sound.
std::string describe(const GstCaps* caps);

}  // namespace testsignal::cli

// What caps say about colour, read alike on every version of GStreamer.
#pragma once

#include "common/video/format.h"

namespace testsignal {

// The Format of `info`, which was parsed from `fields`, with what those name and leave open.
// Throws Error as format_of() does.
Format tagged_format(GstVideoInfo info, const GstStructure& fields);

}  // namespace testsignal

// What the video sources offer, and what they choose when downstream leaves it open.
#pragma once

#include <functional>
#include <string>

#include "common/video/format.h"
#include "gst/base/handles.h"

namespace testsignal {

std::string source_caps();
// Leaves single fields out of `caps`, unless they allow nothing else.
CapsPtr frames_if_possible(CapsPtr caps);

// The first of `caps` that can have `fields`, such as "format={ v210, I422_10LE }", narrowed to
// them. If none can, `caps` as they were.
CapsPtr narrow_if_possible(CapsPtr caps, const std::string& fields);

// The colorimetry for a picture's format and size; empty for GStreamer's default.
using ColorimetryChoice = std::function<std::string(const Format&)>;
CapsPtr fixate_source_caps(CapsPtr caps, const ColorimetryChoice& choose = {});

// Throws Error if the pad's peer takes nothing that a source offers.
void explain_refusal(GstPad* pad);

}  // namespace testsignal

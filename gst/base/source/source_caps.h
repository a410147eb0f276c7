// What the video sources offer, and what they choose when downstream leaves it open.
#pragma once

#include <string>

#include "gst/base/handles.h"

namespace testsignal {

std::string source_caps();
CapsPtr fixate_source_caps(CapsPtr caps);
// Throws Error if the pad's peer takes nothing that a source offers.
void explain_refusal(GstPad* pad);

}  // namespace testsignal

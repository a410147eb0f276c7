// The picture in grey, with its out-of-range and clipped samples in colour.
#pragma once

#include "common/scope/scope_settings.h"
#include "common/scope/screen.h"

namespace testsignal {

// Fits the picture into `area`. A pixel is coloured if any sample behind it is to be, so shrinking
// hides none. Throws Error if the limits cross.
void paint_picture(const Screen& screen, const Rect& area, const ScopeSignal& signal,
                   const LevelSettings& settings);

}  // namespace testsignal

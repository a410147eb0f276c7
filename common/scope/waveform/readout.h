// The figures beside the trace, and the notice across it.
#pragma once

#include "common/composite/meter/composite_meter.h"
#include "common/scope/face.h"

namespace testsignal {

// The cards and their captions, which belong to the face.
void paint_readout_cards(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                         Typesetter& typesetter);
// Component video has only `picture` and `violation`. What was not measured shows as dashes.
void paint_readings(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                    const CompositeLevels& levels, double max_area, Typesetter& typesetter);
// Why the trace is missing or cannot be trusted. Too small a screen gets a red bar.
void paint_notice(const Screen& screen, const Layout& layout, const std::string& words,
                  Typesetter& typesetter);

}  // namespace testsignal

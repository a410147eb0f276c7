// Three waveforms side by side, on a scale of per cent: R', G' and B', or Y', Cb and Cr.
#pragma once

#include "common/levels/gamut/gamut_meter.h"
#include "common/scope/colour/colour_display.h"
#include "common/scope/colour/component_rows.h"
#include "common/scope/layout.h"
#include "common/scope/waveform/trace.h"

namespace testsignal {

// Parts the layout's plot into three panes, and lays the scale on them.
void lay_out_parade(Layout& layout);
void paint_parade_face(const Screen& screen, const Layout& layout, const ColourDisplay& display,
                       Typesetter& typesetter);
// Lights the panes of `screen`. `face` has what lies under them.
void paint_parade(ComponentRows& rows, const Layout& layout, const ColourScopeSettings& settings,
                  Trace& trace, const Screen& face, const Screen& screen);

}  // namespace testsignal

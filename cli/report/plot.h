#pragma once

#include "cli/report/verdict.h"

namespace testsignal::cli {

// An SVG element that takes its colours from the page's style. Empty if there are not two points
// to join. On a time axis, the `marked` ranges are shaded.
std::string to_svg(const Plot& plot, const std::vector<TimeRange>& marked);

}  // namespace testsignal::cli

// The names and sentences for what a fitted chain does.
#pragma once

#include "common/readers/colour/colour_judge.h"

namespace testsignal {

// The largest difference in R', G' or B'.
double rgb_distance(const YCbCr& a, const YCbCr& b, const Matrix& matrix);

// Each is empty where the limit holds.
std::string cast_sentence(double cb, double cr, double max_cast);
// Names range-expanded, range-compressed or wrong-levels.
Diagnoses level_faults(double black, double white, double max_level_error);

// The figures and faults of a chain that was fitted to these patches.
ColourVerdict verdict_on(const ColourChain& chain, std::span<const ColourPatch> patches,
                         const Matrix& labelled, const ColourLimits& limits);

}  // namespace testsignal

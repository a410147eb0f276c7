// Reads the sync tip, the back porch and the burst of each line, where the signal shows them to be.
#pragma once

#include <span>

#include "common/composite/meter/sync_separator.h"

namespace testsignal {

// Replaces the rough `blanking` and `tip` of the lines that have sync, of which there is at least
// one, and sets their `burst`. Returns a time after 0H, in µs, at which they hold nothing but
// noise.
double read_line_levels(const SampleStream& stream, const Raster& raster, double sample_rate_hz,
                        double codes_per_ire, std::span<CompositeLine> lines);

}  // namespace testsignal

// Finds the lines of a composite signal: their sync, their blanking level and their numbers.
#pragma once

#include <vector>

#include "common/composite/meter/sample_stream.h"
#include "common/composite/raster.h"

namespace testsignal {

// Levels are in the stream's codes.
struct CompositeLine {
  double edge =
      0;  // The position of 0H. The line runs on from there, into the next row if need be.
  // Whether it starts with an ordinary sync pulse. If not, as in field sync, `edge`, `blanking` and
  // `tip` follow from the lines around it.
  bool has_sync = false;
  bool is_half = false;     // A pulse of field sync starts half way along.
  bool is_picture = false;  // A whole line with sync, outside the vertical interval.
  int number = 0;           // In the frame, from 1. 0 where there is no field sync to count from.
  int field = 0;            // 0 or 1.
  double blanking = 0;      // On the back porch.
  double tip = 0;
  double burst = 0;  // Peak to peak. 0 where the sample rate is too low to hold it.
};

struct SeparatedLines {
  std::vector<CompositeLine> lines;
  double quiet_us = 0;  // A time after 0H at which they hold nothing but noise.
};

// The lines in order, or none unless most have a sync pulse that is at least 5 IRE deep. It needs
// no other knowledge of the levels, and follows sync that drifts along the rows.
SeparatedLines separate_sync(const SampleStream& stream, const Raster& raster,
                             double sample_rate_hz, double codes_per_ire);

}  // namespace testsignal

// Picks a chart and paints it.
#pragma once

#include "common/patterns/charts/rp38_1.h"

namespace testsignal {

enum class Chart { rp27_2, rp32, rp38_1, te179, ieee205_calibration };

struct TestChart {
  Chart chart = Chart::rp27_2;
  std::string label;
  Grating grating = Grating::off;  // For RP 38.1.
  double sample_rate_hz = 0;       // For IEEE 205.
};

// Throws Error if the picture is too small for the chart. The four camera charts also need a
// picture that is at least as wide as it is high.
void paint_test_chart(const TestChart& chart, const Frame& frame);

}  // namespace testsignal

// Reads linearity, frequency response and waveform distortion from the SMPTE RP 10 signal.
#pragma once

#include "common/readers/colour/colour_limits.h"
#include "common/readers/finding.h"
#include "common/readers/plane.h"

namespace testsignal {

// In per cent, but for the multiburst.
struct Rp10Limits {
  double max_nonlinearity = 5;  // Beyond what rounding to the format's codes can give.
  double max_multiburst_error_db = 1;
  double max_pulse_error = 15;
  double max_tilt = 2;
  double max_overshoot = 5;  // §2.6
};

// `sample_rate_hz` is as for line_sample_rate_hz().
Finding read_rp10(const Plane& picture, const Format& format, double sample_rate_hz,
                  const Rp10Limits& limits, const ColourLimits& level_limits);

}  // namespace testsignal

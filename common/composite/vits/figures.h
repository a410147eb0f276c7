// The figures of ITU-R BT.1439, from the parts of the test lines.
#pragma once

#include <cmath>

#include "common/composite/vits/parts.h"
#include "common/composite/vits/test_lines.h"

namespace testsignal {

// In per cent, unless the name says otherwise. NaN or empty where the part is absent.
struct VitsFigures {
  double bar_ire = NAN;
  double tilt = NAN;
  double pulse_to_bar = NAN;  // 100 is right.
  double pulse_width_ns = NAN;
  double k_factor = NAN;  // Of the 2T pulse's lobes.
  double k_pulse_to_bar = NAN;
  double nonlinearity = NAN;
  double chroma_gain = NAN;      // 100 is right.
  double chroma_delay_ns = NAN;  // Plus if chroma lags.
  double differential_gain = NAN;
  double differential_phase_degrees = NAN;
  std::vector<double> multiburst_db;
  std::vector<double> multiburst_mhz;
  double chroma_nonlinearity = NAN;
  double chroma_phase_nonlinearity_degrees = NAN;
  double intermodulation = NAN;
  double snr_db = NAN;
  double weighted_snr_db = NAN;
};

VitsFigures figures_of(const Parts& parts, const TestLines& layout);

}  // namespace testsignal

// Random noise on the lines that carry nothing, as ITU-R BT.1439 (part 2, 3.2.1) measures it.
#pragma once

#include <gst/fft/gstfftf32.h>

#include "common/composite/meter/composite_signal.h"
#include "common/owned.h"

namespace testsignal {

class NoiseMeter {
 public:
  // The power from 10 kHz to 5 MHz in IRE², without and with the unified weighting, or nothing. It
  // is that of the line numbered `chosen`, or with 0 of the quiet lines of the vertical interval.
  std::vector<double> measure(const CompositeSignal& signal, int chosen);

 private:
  using Power = std::array<double, 2>;
  void tune(double sample_rate_hz);
  Power power_of(const CompositeSignal& signal, const CompositeLine& line);

  double sample_rate_hz_ = 0;
  int length_ = 0;
  Owned<GstFFTF32, gst_fft_f32_free> fft_;
  std::vector<float> samples_;
  std::vector<GstFFTF32Complex> spectrum_;
  std::vector<Power> weights_;  // Of each bin.
  Power white_ = {};            // What white noise of unit power reads.
};

}  // namespace testsignal

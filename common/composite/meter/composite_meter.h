// The levels of a composite signal: figure 1 of IEEE 205.
#pragma once

#include "common/composite/meter/composite_signal.h"
#include "common/levels/level_histogram.h"

namespace testsignal {

// The picture is measured clear of the blanking edges, and of the filter's answer to the first.
constexpr double kCompositeLeftMarginUs = 0.8;
constexpr double kCompositeRightMarginUs = 0.5;

// In IRE. What could not be measured is NaN, which a Record leaves out.
struct CompositeLevels {
  bool has_sync = false;
  int lines = 0;  // Those selected and measured.
  Levels picture = {NAN, NAN, NAN, NAN, NAN, NAN, NAN};
  double sync = NAN;        // S
  double setup = NAN;       // B
  double white = NAN;       // The highest flat level.
  double burst = NAN;       // C
  double composite = NAN;   // A
  double monochrome = NAN;  // M
  double blanking = NAN;    // Its mean, above the calibration's.
  double hum = NAN;         // How far blanking wanders, peak to peak.
  double noise = NAN;       // R.m.s. in the blanking interval, unfiltered.
  std::string violation;    // Empty for a legal signal.
};

class CompositeMeter {
 public:
  // `signal` was read with the same settings. Throws Error if they leave nothing of a line.
  CompositeLevels measure(const CompositeSignal& signal, const CompositeSettings& settings);

 private:
  void measure_picture(const CompositeSignal& signal, const CompositeSettings& settings,
                       CompositeLevels& levels);

  LevelFilter filter_;
  LevelHistogram filtered_;
  LevelHistogram unfiltered_;
};

}  // namespace testsignal

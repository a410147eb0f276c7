// Measures one line of a composite signal by time: levels, edges and waves.
#pragma once

#include "common/composite/meter/composite_signal.h"
#include "common/composite/meter/smoother.h"
#include "common/composite/meter/wave_fit.h"
#include "common/composite/vits/test_lines.h"

namespace testsignal {

// Times are in microseconds after the line's 0H, and levels in IRE above its back porch.
class LineProbe {
 public:
  // `subcarrier` is in cycles a sample.
  LineProbe(const CompositeSignal& signal, const CompositeLine& line, const Smoother& smoother,
            double subcarrier)
      : signal_(signal),
        line_(line),
        smoother_(smoother),
        subcarrier_(subcarrier),
        per_us_(signal.sample_rate_hz() / 1e6) {}

  const TestLines& layout() const { return test_lines_of(signal_.raster()); }
  double per_us() const { return per_us_; }
  double subcarrier() const { return subcarrier_; }

  double mean(Span span) const;
  // Without chroma, over about a microsecond.
  double luma(double us) const { return luma_at(signal_.position(line_, us)); }
  // The band-limited wave through the samples.
  double level(double us) const;
  // The time nearest to `near` at which luma() rises, or falls, through a level.
  std::optional<double> crossing(double near, double reach_us, double ire, bool rising) const;

  struct Samples {
    double first_us;
    std::vector<float> ire;
  };
  Samples samples(Span span) const;

  // Its phase is that at 0H. Nothing there, or a span too short, gives a wave of no size.
  Wave chroma(Span span) const;
  // The strongest wave between two frequencies.
  std::optional<Wave> burst(Span span, double lowest_mhz, double highest_mhz) const;

 private:
  double ire_of(double code) const { return (code - line_.blanking) / signal_.codes_per_ire(); }
  double luma_at(int position) const { return ire_of(smoother_.level(signal_.stream(), position)); }

  const CompositeSignal& signal_;
  const CompositeLine& line_;
  const Smoother& smoother_;
  double subcarrier_;
  double per_us_;
};

}  // namespace testsignal

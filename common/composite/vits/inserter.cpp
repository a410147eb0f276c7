#include "common/composite/vits/inserter.h"

#include <numbers>

#include "common/composite/blanking.h"
#include "common/composite/vits/test_lines.h"

namespace testsignal {
namespace {

using std::numbers::pi;

constexpr double kLeastBurstGapUs = 0.4;

class LinePainter {
 public:
  LinePainter(const Raster& raster, int number, double chroma_degrees)
      : raster_(raster),
        lines_(test_lines_of(raster)),
        line_{number, chroma_degrees, std::vector<float>(raster.samples),
              std::vector<float>(raster.samples)} {}

  InsertedLine done() { return std::move(line_); }

  LinePainter& bar_pulse_and_staircase() {
    add_gate(line_.luma, lines_.bar, 100, lines_.bar_rise_us);
    add_pulse(line_.luma, lines_.pulse, 2 * lines_.t_us, 100);
    for (int i = 0; i < kRisers; ++i) {
      add_gate(line_.luma, {lines_.riser(i), lines_.end}, lines_.riser_ire, lines_.riser_rise_us);
    }
    return *this;
  }

  LinePainter& modulated_pulse() {
    add_pulse(line_.luma, lines_.modulated_pulse, lines_.modulated_width_us, 50);
    add_pulse(line_.chroma, lines_.modulated_pulse, lines_.modulated_width_us, 50);
    return *this;
  }

  LinePainter& chroma(Span span, double peak_to_peak) {
    add_gate(line_.chroma, span, peak_to_peak / 2, lines_.chroma_rise_us);
    return *this;
  }

  LinePainter& stair_chroma() { return chroma(lines_.stair_chroma, lines_.stair_chroma_ire); }

  LinePainter& chroma_steps() {
    for (int i = 0; i < kChromaSteps; ++i) {
      chroma({lines_.chroma_steps[i], lines_.chroma_steps[i + 1]}, lines_.chroma_step_ire[i]);
    }
    return *this;
  }

  LinePainter& pedestal() {
    add_gate(line_.luma, {lines_.flag.from, lines_.end}, kPedestalIre, lines_.bar_rise_us);
    return *this;
  }

  // Each burst starts at zero phase, and has as many whole cycles as leave a gap.
  LinePainter& multiburst() {
    const double above = lines_.flag_ire - kPedestalIre;
    add_gate(line_.luma, lines_.flag, above, lines_.bar_rise_us);
    if (lines_.has_low_flag) {
      add_gate(line_.luma, lines_.flag.moved(lines_.flag.length()), -above, lines_.bar_rise_us);
    }
    for (int i = 0; i < kBursts; ++i) {
      const Span slot = lines_.burst_slot(i);
      const double mhz = lines_.bursts[i].mhz;
      const double cycles = std::floor((slot.length() - kLeastBurstGapUs) * mhz);
      add(line_.luma, {slot.from, slot.from + cycles / mhz}, [&](double us) {
        return lines_.burst_ire / 2 * std::sin(2 * pi * mhz * (us - slot.from));
      });
    }
    return *this;
  }

 private:
  template <class Shape>
  void add(std::vector<float>& levels, Span span, const Shape& shape) const {
    const double per_us = raster_.sample_rate_hz() / 1e6;
    for (auto x = static_cast<int>(std::ceil(span.from * per_us)); x < span.to * per_us; ++x) {
      levels[x] += static_cast<float>(shape(x / per_us));
    }
  }

  void add_pulse(std::vector<float>& levels, double peak_us, double width_us, double ire) const {
    add(levels, {peak_us - width_us, peak_us + width_us},
        [&](double us) { return ire * (1 + std::cos(pi * (us - peak_us) / width_us)) / 2; });
  }

  void add_gate(std::vector<float>& levels, Span span, double ire, double rise_us) const {
    const Gate gate(raster_, span.from, span.to, rise_us);
    int x = gate.first;
    for (const float weight : gate.weights) levels[x++] += static_cast<float>(ire * weight);
  }

  const Raster& raster_;
  const TestLines& lines_;
  InsertedLine line_;
};

}  // namespace

// The phases are those of ITU-R BT.1439, annex 1, table 1.
std::vector<InsertedLine> inserted_lines(const Raster& raster) {
  const auto line = [&](int number, double degrees) {
    return LinePainter(raster, number, degrees);
  };
  if (raster.lines != kPal.lines) {
    return {line(17, 180).bar_pulse_and_staircase().modulated_pulse().stair_chroma().done(),
            line(280, 90).pedestal().multiburst().chroma_steps().done()};
  }
  return {
      line(17, 60).bar_pulse_and_staircase().modulated_pulse().done(),
      line(18, 60).pedestal().multiburst().done(),
      line(330, 60).bar_pulse_and_staircase().stair_chroma().done(),
      line(331, 60).pedestal().chroma_steps().chroma(kReferenceChroma, kReferenceChromaIre).done()};
}

}  // namespace testsignal

// The lines that stand on a pedestal: the multiburst, and the three levels of chroma.

#include "common/composite/vits/line_readers.h"

namespace testsignal {
namespace {

constexpr double kLeastPedestalIre = 12;
constexpr double kFlagMarginUs = 1;
constexpr double kBurstMarginUs = 0.35;
constexpr double kFrequencyTolerance = 0.08;

// Generators end their bursts at different times, but none before this.
double shortest_burst_us(const TestLines& layout, int index) {
  return layout.burst_slot(index).length() > 5 ? 4 : 3;
}

// How much later than the standard's the line rises from blanking to `ire`.
std::optional<double> find_start(const LineProbe& line, double ire) {
  const double from = line.layout().flag.from;
  const std::optional<double> rise = line.crossing(from, kMostShiftUs, ire / 2, true);
  if (!rise || std::abs(line.luma(*rise - 0.9)) > 0.3 * ire) return std::nullopt;
  return *rise - from;
}

bool is_on(double level, double pedestal) { return std::abs(level - pedestal) < 0.25 * pedestal; }

// A tenth of what was sent, and clear of the noise.
bool has_chroma(const Wave& wave, double sent_ire, double pedestal) {
  return wave.peak_to_peak() >
         std::max(0.1 * sent_ire * pedestal / kPedestalIre, 3 * std::sqrt(wave.residue));
}

// False if the last step has no chroma.
bool read_chroma_steps(const LineProbe& line, double pedestal, double shift, Parts& parts) {
  const TestLines& layout = line.layout();
  std::array<Wave, kChromaSteps> steps;
  for (int i = 0; i < kChromaSteps; ++i) {
    const Span step = {layout.chroma_steps[i], layout.chroma_steps[i + 1]};
    steps[i] = line.chroma(step.moved(shift).within(0.4 + 0.6 * layout.chroma_rise_us));
    if (!is_on(steps[i].level, pedestal)) return false;
  }
  const Wave after = line.chroma(layout.after_chroma_steps.moved(shift));
  if (!has_chroma(steps[2], layout.chroma_step_ire[2], pedestal) || !is_on(after.level, pedestal) ||
      after.peak_to_peak() > 0.4 * steps[2].peak_to_peak()) {
    return false;
  }
  parts[Part::intermodulation] = {after.level, steps[2].level};
  // Line 331 may have one level instead.
  if (steps[0].peak_to_peak() < 0.7 * steps[2].peak_to_peak() && steps[1].peak_to_peak() > 0) {
    const std::complex<double> first = steps[0].phasor / steps[1].phasor;
    const std::complex<double> third = steps[2].phasor / steps[1].phasor;
    parts[Part::chroma_steps] = {first.real(), first.imag(), third.real(), third.imag()};
  }
  return true;
}

// As many as the sample rate can hold. False unless the two lowest are plain to see.
bool read_bursts(const LineProbe& line, double pedestal, double shift, std::vector<double>& part) {
  const TestLines& layout = line.layout();
  const double reference = part.front();
  for (int i = 0; i < kBursts; ++i) {
    const Burst& burst = layout.bursts[i];
    const double highest = burst.highest_mhz * (1 + kFrequencyTolerance);
    if (highest > 0.48 * line.per_us()) break;
    const Span span = {burst.start, burst.start + shortest_burst_us(layout, i)};
    const std::optional<Wave> wave = line.burst(span.moved(shift).within(kBurstMarginUs),
                                                burst.mhz * (1 - kFrequencyTolerance), highest);
    if (!wave || !is_on(wave->level, pedestal)) return false;
    const double size = wave->peak_to_peak();
    if (i < 2 && size < std::max(0.2 * reference, 4 * std::sqrt(wave->residue))) return false;
    part.insert(part.end(), {size, size * size * wave->frequency * line.per_us(), size * size});
  }
  return true;
}

}  // namespace

std::optional<Parts> read_multiburst_line(const LineProbe& line) {
  const TestLines& layout = line.layout();
  const double pedestal = line.mean({layout.bursts[1].start, layout.bursts_end - kMostShiftUs});
  const double rough = line.mean(layout.flag.within(1.8));
  if (pedestal < kLeastPedestalIre || rough < 1.25 * pedestal) return std::nullopt;
  const std::optional<double> shift = find_start(line, rough);
  if (!shift) return std::nullopt;

  const Span flag = layout.flag.moved(*shift).within(kFlagMarginUs);
  const double high = line.mean(flag);
  double reference = high / 2;
  if (layout.has_low_flag) {
    const double low = line.mean(flag.moved(layout.flag.length()));
    if (low > 0.75 * pedestal) return std::nullopt;
    reference = high - low;
  }
  if (high < 1.25 * pedestal || !is_on(line.luma(layout.end + *shift - 1), pedestal)) return {};
  Parts parts;
  parts[Part::multiburst] = {reference};
  if (!read_bursts(line, pedestal, *shift, parts[Part::multiburst])) return std::nullopt;
  if (!layout.has_low_flag) read_chroma_steps(line, pedestal, *shift, parts);
  return parts;
}

std::optional<Parts> read_chroma_line(const LineProbe& line) {
  const TestLines& layout = line.layout();
  if (&layout != &kTestLines625) return std::nullopt;
  const double pedestal = line.mean(kReferenceChroma.within(kMostShiftUs));
  if (pedestal < kLeastPedestalIre || !is_on(line.mean({14, 28}), pedestal)) return std::nullopt;
  const std::optional<double> shift = find_start(line, pedestal);
  Parts parts;
  if (!shift || !read_chroma_steps(line, pedestal, *shift, parts)) return std::nullopt;
  const Span reference = kReferenceChroma.moved(*shift).within(2);
  for (const double from : {reference.from, reference.middle(), reference.to - 3}) {
    const Wave wave = line.chroma({from, from + 3});
    if (!is_on(wave.level, pedestal) || !has_chroma(wave, kReferenceChromaIre, pedestal)) return {};
  }
  return parts;
}

}  // namespace testsignal

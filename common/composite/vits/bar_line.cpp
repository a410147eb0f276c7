#include <utility>

#include "common/composite/vits/line_readers.h"
#include "common/maths.h"

namespace testsignal {
namespace {

constexpr double kLeastBarIre = 25;
constexpr double kBarMarginUs = 1;  // ITU-R BT.1439, part 2, 3.4.1.3.
constexpr int kBarPoints = 17;
constexpr double kTreadMarginUs = 0.5;

// How much later than the standard's the bar comes, if it is there.
std::optional<double> find_bar(const LineProbe& line, double height) {
  const Span bar = line.layout().bar;
  const std::optional<double> rise = line.crossing(bar.from, kMostShiftUs, height / 2, true);
  const std::optional<double> fall = line.crossing(bar.to, kMostShiftUs, height / 2, false);
  if (!rise || !fall || std::abs(*fall - *rise - bar.length()) > 0.8) return std::nullopt;
  return (*rise + *fall) / 2 - bar.middle();
}

std::vector<double> bar_levels(const LineProbe& line, double shift) {
  const Span flat = line.layout().bar.moved(shift).within(kBarMarginUs);
  std::vector<double> levels(kBarPoints);
  for (int i = 0; i < kBarPoints; ++i) {
    levels[i] = line.luma(std::lerp(flat.from, flat.to, i / (kBarPoints - 1.0)));
  }
  return levels;
}

// Tread 0 is at blanking.
Span tread(const TestLines& layout, int index, double shift) {
  const double end = std::min(layout.riser(index) - kTreadMarginUs,
                              layout.stair_chroma.to - 1.2 * layout.chroma_rise_us);
  return Span{layout.riser(index - 1) + kTreadMarginUs, end}.moved(shift);
}

// Likewise for the staircase. Clipping may have taken two of its risers.
std::optional<double> find_staircase(const LineProbe& line, double height, double shift) {
  const TestLines& layout = line.layout();
  const double least = 0.3 * height * layout.riser_ire / 100;
  std::vector<double> shifts;
  double below = line.luma(tread(layout, 0, shift).middle());
  for (int i = 0; i < kRisers; ++i) {
    const double above = line.luma(tread(layout, i + 1, shift).middle());
    if (above - below < -least || above - below > 0.5 * height) return std::nullopt;
    if (above - below > least) {
      const auto riser = line.crossing(layout.riser(i) + shift, 0.8, (above + below) / 2, true);
      if (riser) shifts.push_back(*riser - layout.riser(i));
    }
    below = above;
  }
  return shifts.size() >= 3 ? std::optional(median(shifts)) : std::nullopt;
}

void read_staircase(const LineProbe& line, double height, double shift, Parts& parts) {
  std::vector<double> levels;
  std::vector<Wave> waves;
  for (int i = 0; i <= kRisers; ++i) {
    waves.push_back(line.chroma(tread(line.layout(), i, shift)));
    levels.push_back(waves.back().level);
  }
  // A tenth of the chroma that was sent, and clear of the noise.
  const Wave& first = waves.front();
  if (first.peak_to_peak() < std::max(0.04 * height, 3 * std::sqrt(first.residue))) {
    parts[Part::staircase] = std::move(levels);
    return;
  }
  parts[Part::chroma_staircase] = std::move(levels);
  for (const Wave& wave : std::span(waves).subspan(1)) {
    const std::complex<double> ratio = wave.phasor / first.phasor;
    parts[Part::stair_chroma].insert(parts[Part::stair_chroma].end(), {ratio.real(), ratio.imag()});
  }
}

struct Peak {
  double us;
  double ire;
};

template <class Level>
Peak highest(Span span, double step_us, const Level& level) {
  Peak peak = {span.middle(), -HUGE_VAL};
  for (int i = 0; i * step_us <= span.length(); ++i) {
    const double us = span.from + i * step_us;
    if (const double ire = level(us); ire > peak.ire) peak = {us, ire};
  }
  return peak;
}

// Half way between the flanks of the 2T pulse, which noise moves less than it does the peak.
std::optional<double> find_pulse(const LineProbe& line, double height, double shift) {
  const TestLines& layout = line.layout();
  const double step = layout.t_us / 2;
  const double near = layout.pulse + shift;
  const Peak peak =
      highest({near - 0.6, near + 0.6}, step, [&](double us) { return line.level(us); });
  if (peak.ire < 0.15 * height) return std::nullopt;
  double sum = 0;
  for (const double direction : {-step, step}) {
    double us = peak.us;
    double before = peak.ire;
    double now = line.level(us += direction);
    for (; now > peak.ire / 2; now = line.level(us += direction)) {
      if (std::abs(us - peak.us) > 0.8) return std::nullopt;
      before = now;
    }
    sum += us - direction * (peak.ire / 2 - now) / (before - now);
  }
  return sum / 2;
}

// The luma or the chroma of the modulated pulse, seen through a window of the pulse's own shape.
class PulseMatch {
 public:
  PulseMatch(const LineProbe& line, const LineProbe::Samples& samples, double base,
             double frequency)
      : first_us_(samples.first_us),
        per_us_(line.per_us()),
        width_us_(line.layout().modulated_width_us) {
    const std::complex<double> turn = std::polar(1.0, -2 * std::numbers::pi * frequency);
    std::complex<double> carrier = frequency > 0 ? 2 : 1;
    for (const float ire : samples.ire) {
      mixed_.push_back((ire - base) * carrier);
      carrier *= turn;
    }
  }

  Peak peak_near(double us, double reach_us) const {
    const auto size = [&](double at) { return size_at(at); };
    us = highest({us - reach_us, us + reach_us}, 0.25, size).us;
    for (const double step : {0.25, 0.1}) {
      const double below = size(us - step);
      const double above = size(us + step);
      const double bend = 2 * size(us) - below - above;
      if (bend > 0) us += step * std::clamp((above - below) / (2 * bend), -1.0, 1.0);
    }
    return {us, size(us)};
  }

 private:
  double size_at(double us) const {
    const double middle = (us - first_us_) * per_us_;
    const double reach = width_us_ * per_us_;
    const int first = std::max(0, static_cast<int>(std::ceil(middle - reach)));
    const int end = std::min<int>(std::ssize(mixed_), static_cast<int>(std::ceil(middle + reach)));
    // The window is 1 + cos, and each cosine follows from the two before.
    const double angle = std::numbers::pi / reach;
    const double twice_cosine = 2 * std::cos(angle);
    double before = std::cos(angle * (first - 1 - middle));
    double cosine = std::cos(angle * (first - middle));
    std::complex<double> sum;
    for (int i = first; i < end; ++i) {
      sum += mixed_[i] * (1 + cosine);
      before = std::exchange(cosine, twice_cosine * cosine - before);
    }
    return std::sqrt(std::norm(sum)) / (1.5 * reach);
  }

  double first_us_;
  double per_us_;
  double width_us_;
  std::vector<std::complex<double>> mixed_;
};

// Returns the time of its peak, if the line has one. `base` is the level around it.
std::optional<double> read_modulated_pulse(const LineProbe& line, double height, double shift,
                                           double base, Parts& parts) {
  constexpr double kMostLagUs = 0.75;
  const TestLines& layout = line.layout();
  const Span search = Span{layout.pulse + 2, layout.modulated_pulse + 2}.moved(shift);
  const Peak rough = highest(search, 0.25, [&](double us) { return line.luma(us) - base; });
  if (rough.ire < 0.2 * height) return std::nullopt;
  const double reach = layout.modulated_width_us + kMostLagUs + 0.5;
  const LineProbe::Samples samples = line.samples({rough.us - reach, rough.us + reach});
  const Peak luma = PulseMatch(line, samples, base, 0).peak_near(rough.us, 0);
  const Peak chroma =
      PulseMatch(line, samples, base, line.subcarrier()).peak_near(luma.us, kMostLagUs);
  parts[Part::modulated_pulse] = {luma.ire, chroma.ire, chroma.ire * (chroma.us - luma.us)};
  return luma.us;
}

}  // namespace

std::optional<Parts> read_bar_line(const LineProbe& line) {
  const TestLines& layout = line.layout();
  const double height = line.mean(layout.bar.within(kMostShiftUs + 1));
  const double before_stairs = line.mean({layout.first_riser - 3.5, layout.first_riser - 2});
  if (height < kLeastBarIre || std::abs(before_stairs) > 0.25 * height ||
      line.mean({layout.riser(3), layout.riser(4)}) < 0.4 * height) {
    return std::nullopt;
  }
  const std::optional<double> shift = find_bar(line, height);
  if (!shift) return std::nullopt;
  Parts parts;
  parts[Part::bar] = bar_levels(line, *shift);
  for (const double level : parts[Part::bar]) {
    if (std::abs(level - height) > 0.3 * height) return std::nullopt;
  }
  const std::optional<double> stair_shift = find_staircase(line, height, *shift);
  const std::optional<double> pulse = find_pulse(line, height, *shift);
  if (!stair_shift || !pulse) return std::nullopt;
  read_staircase(line, height, *stair_shift, parts);

  const double step = layout.t_us / kPulsePointsPerT;
  std::vector<double> trace(kPulsePoints);
  for (int i = 0; i < kPulsePoints; ++i) {
    trace[i] = line.level(*pulse + (i - kPulsePointsBefore) * step);
  }
  const double before =
      median({trace.begin(), trace.begin() + kPulsePointsBefore - kPulsePointsOfLobes});
  const double base = (before + line.chroma(tread(layout, 0, *stair_shift)).level) / 2;
  const std::optional<double> next = read_modulated_pulse(line, height, *shift, base, parts);
  // What follows the 2T pulse is its own up to the foot of the next pulse, or of the chroma.
  const double end = next ? *next - layout.modulated_width_us - 0.15
                          : layout.stair_chroma.from + *shift - 1.5 * layout.chroma_rise_us;
  const int own =
      kPulsePointsBefore + std::max(kPulsePointsOfLobes, nearest((end - *pulse) / step));
  std::fill(trace.begin() + std::min(own, kPulsePoints), trace.end(), before);
  parts[next ? Part::pulse : Part::second_pulse] = std::move(trace);
  return parts;
}

}  // namespace testsignal

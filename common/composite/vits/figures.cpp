#include "common/composite/vits/figures.h"

#include <complex>
#include <numeric>
#include <span>

#include "common/maths.h"
#include "common/readers/fit.h"

namespace testsignal {
namespace {

using Numbers = std::span<const double>;

// Below this share of what was sent, a wave has no phase or frequency to speak of.
constexpr double kFaint = 0.1;

Numbers first_of(const Parts& parts, Part best, Part other) {
  return parts[parts[best].empty() ? other : best];
}

double range_of(Numbers numbers) {
  const auto [lowest, highest] = std::minmax_element(numbers.begin(), numbers.end());
  return *highest - *lowest;
}

void add_bar(Numbers levels, VitsFigures& figures) {
  const Numbers middle = levels.subspan(levels.size() / 2 - 1, 3);
  figures.bar_ire = std::accumulate(middle.begin(), middle.end(), 0.0) / 3;
  figures.tilt = 0;
  for (const double level : levels) {
    figures.tilt = std::max(figures.tilt, 100 * std::abs(level / figures.bar_ire - 1));
  }
}

// The mask's height in units of K, so many T from the pulse (annex 4, 2.1).
double mask_height(double t) { return t < 4 ? 6 - t : std::max(1.0, 3 - t / 4); }

void add_pulse(Numbers trace, double t_us, VitsFigures& figures) {
  const auto distance = [](int i) {
    return 1.0 * std::abs(i - kPulsePointsBefore) / kPulsePointsPerT;
  };
  std::vector<double> far;
  for (int i = 0; i < std::ssize(trace); ++i) {
    if (std::abs(i - kPulsePointsBefore) >= kPulsePointsOfLobes) far.push_back(trace[i]);
  }
  const double base = median(std::move(far));
  const auto middle = trace.begin() + kPulsePointsBefore;
  const auto top = std::max_element(middle - 2 * kPulsePointsPerT, middle + 2 * kPulsePointsPerT);
  const double slope = (top[1] - top[-1]) / 2;
  const double bend = 2 * top[0] - top[1] - top[-1];
  const double height = *top - base + (bend > std::abs(slope) ? slope * slope / (2 * bend) : 0);
  if (height <= 0) return;
  figures.pulse_to_bar = 100 * height / figures.bar_ire;
  figures.k_pulse_to_bar = 25 * std::abs(figures.bar_ire / height - 1);

  figures.k_factor = 0;
  double width = 0;
  for (int i = 0; i < std::ssize(trace); ++i) {
    const double level = (trace[i] - base) / height;
    if (distance(i) >= 2) {
      figures.k_factor =
          std::max(figures.k_factor, 100 * std::abs(level) / mask_height(distance(i)));
    }
    if (distance(i) < 7) {
      const auto [low, high] = std::minmax({level, (trace[i + 1] - base) / height});
      width += low >= 0.5 ? 1 : high > 0.5 ? (high - 0.5) / (high - low) : 0;
    }
  }
  figures.pulse_width_ns = 1000 * t_us * width / kPulsePointsPerT;
}

double nonlinearity_of(Numbers levels) {
  std::vector<double> risers(levels.size());
  std::adjacent_difference(levels.begin(), levels.end(), risers.begin());
  return 100 * range_of(Numbers(risers).subspan(1)) /
         *std::max_element(risers.begin() + 1, risers.end());
}

// Of the ratios and their reference, which comes first.
struct Polar {
  explicit Polar(Numbers ratios) {
    for (size_t i = 0; i < ratios.size(); i += 2) {
      sizes.push_back(std::hypot(ratios[i], ratios[i + 1]));
      if (sizes.back() > kFaint)
        degrees.push_back(360 * std::atan2(ratios[i + 1], ratios[i]) / kTurn);
    }
  }
  std::vector<double> sizes = {1};
  std::vector<double> degrees = {0};
};

void add_multiburst(Numbers part, const TestLines& layout, VitsFigures& figures) {
  for (size_t i = 0; 3 * i + 1 < part.size(); ++i) {
    const Numbers burst = part.subspan(3 * i + 1, 3);
    const double share = burst[0] / part[0];
    figures.multiburst_db.push_back(decibels(share));
    figures.multiburst_mhz.push_back(share > kFaint ? burst[1] / burst[2] : layout.bursts[i].mhz);
  }
}

void add_chroma_steps(Numbers part, const TestLines& layout, VitsFigures& figures) {
  const Polar steps(part);
  const auto& sent = layout.chroma_step_ire;
  figures.chroma_nonlinearity = 100 * std::max(std::abs(steps.sizes[1] * sent[1] / sent[0] - 1),
                                               std::abs(steps.sizes[2] * sent[1] / sent[2] - 1));
  figures.chroma_phase_nonlinearity_degrees = range_of(steps.degrees);
}

}  // namespace

VitsFigures figures_of(const Parts& parts, const TestLines& layout) {
  VitsFigures figures;
  if (const Numbers part = parts[Part::bar]; !part.empty()) add_bar(part, figures);
  if (const Numbers part = first_of(parts, Part::pulse, Part::second_pulse); !part.empty())
    add_pulse(part, layout.t_us, figures);
  if (const Numbers part = parts[Part::modulated_pulse]; !part.empty()) {
    figures.chroma_gain = 100 * part[1] / part[0];
    if (part[1] > kFaint * part[0]) figures.chroma_delay_ns = 1000 * part[2] / part[1];
  }
  // Chroma on a staircase can move its levels.
  if (const Numbers part = first_of(parts, Part::staircase, Part::chroma_staircase);
      !part.empty()) {
    figures.nonlinearity = nonlinearity_of(part);
  }
  if (const Numbers part = parts[Part::stair_chroma]; !part.empty()) {
    const Polar treads(part);
    figures.differential_gain = 100 * range_of(treads.sizes);
    figures.differential_phase_degrees = range_of(treads.degrees);
  }
  if (const Numbers part = parts[Part::multiburst]; !part.empty())
    add_multiburst(part, layout, figures);
  if (const Numbers part = parts[Part::chroma_steps]; !part.empty())
    add_chroma_steps(part, layout, figures);
  if (const Numbers part = parts[Part::intermodulation]; !part.empty()) {
    const double bar = std::isnan(figures.bar_ire) ? 100 * part[0] / kPedestalIre : figures.bar_ire;
    figures.intermodulation = 100 * (part[1] - part[0]) / bar;
  }
  if (const Numbers part = parts[Part::noise]; !part.empty()) {
    figures.snr_db = 40 - 10 * std::log10(part[0]);
    figures.weighted_snr_db = 40 - 10 * std::log10(part[1]);
  }
  return figures;
}

}  // namespace testsignal

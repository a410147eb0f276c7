#include "common/levels/level_histogram.h"

#include <algorithm>
#include <cmath>

namespace testsignal {
namespace {

constexpr float kLowestIre = -128;
constexpr float kBinsPerIre = 32;
constexpr int kBins = 384 * 32;

int bin_of(float level) {
  return static_cast<int>(std::clamp((level - kLowestIre) * kBinsPerIre, 0.F, kBins - 1.F));
}

}  // namespace

bool LevelHistogram::is_noisy() const { return noise_ * kBinsPerIre >= 0.5; }

void LevelHistogram::clear(double noise) {
  noise_ = noise;
  bins_.assign(is_noisy() ? kBins : 0, 0);
  count_ = 0;
  range_ = {};
}

void LevelHistogram::add(std::span<const float> levels) {
  range_ = widened(range_, levels);
  count_ += levels.size();
  if (!is_noisy()) return;
  // The window is 2 r.m.s. values to each side, and moves by under 6 for any count below 2^25.
  const auto near = static_cast<float>(8 * noise_ + 2 / kBinsPerIre);
  picked_.resize(levels.size() + kLevelSlack);
  const size_t picked =
      pick_outside(levels, {range_.lowest + near, range_.highest - near}, picked_.data());
  for (const float level : std::span(picked_).first(picked)) ++bins_[bin_of(level)];
}

// A window moves from the extreme to the mean of what it holds, until it rests on the band. It goes
// no farther than noise can throw one of that many samples, so a small highlight keeps its height.
double LevelHistogram::band_middle(double extreme) const {
  const int extreme_bin = bin_of(static_cast<float>(extreme));
  if (!is_noisy() || extreme_bin == 0 || extreme_bin == kBins - 1) return extreme;
  double level = extreme;
  for (int step = 0; step < 12; ++step) {
    double count = 0;
    double sum = 0;
    const int last = bin_of(static_cast<float>(level + 2 * noise_));
    for (int bin = bin_of(static_cast<float>(level - 2 * noise_)); bin <= last; ++bin) {
      count += bins_[bin];
      sum += bins_[bin] * (kLowestIre + (bin + 0.5) / kBinsPerIre);
    }
    if (count == 0) break;
    const double reach = noise_ * std::sqrt(2 * std::log(count));
    level = std::clamp(sum / count, extreme - reach, extreme + reach);
  }
  return std::clamp<double>(level, range_.lowest, range_.highest);
}

std::optional<double> commonest_level(std::vector<float> levels, double width, size_t least) {
  std::sort(levels.begin(), levels.end());
  size_t best = 0;
  size_t most = 0;
  for (size_t first = 0, end = 0; first < levels.size(); ++first) {
    while (end < levels.size() && levels[end] <= levels[first] + width) ++end;
    if (end - first > most) best = first, most = end - first;
  }
  if (most == 0 || most < least) return std::nullopt;
  return levels[best + most / 2];
}

}  // namespace testsignal

#include "common/composite/meter/flat_levels.h"

#include <algorithm>
#include <cmath>

#include "common/levels/level_histogram.h"

namespace testsignal {
namespace {

constexpr double kStretchUs = 1.1;
constexpr size_t kLinesPerLook = 3;
constexpr size_t kRarest = 100;

constexpr double kFlatBlackIre = 0.5;
constexpr double kHighestBlackIre = 15;

// Tape and disc are noisier at white than at sync, where the noise is measured.
constexpr double kFlatWhiteIre = 1.5;
constexpr double kLowestWhiteIre = 50;

}  // namespace

FlatLevels::FlatLevels(double sample_rate_hz, double noise)
    : length_(std::lround(kStretchUs * sample_rate_hz / 1e6)), noise_(noise) {}

void FlatLevels::add(std::span<const float> ire, double blanking_ire) {
  if (lines_++ % kLinesPerLook != 0) return;
  gather(ire, blanking_ire, -HUGE_VAL, kHighestBlackIre, kFlatBlackIre, dark_);
  gather(ire, blanking_ire, kLowestWhiteIre, HUGE_VAL, kFlatWhiteIre, bright_);
}

void FlatLevels::gather(std::span<const float> ire, double blanking_ire, double lowest,
                        double highest, double flat_ire, Found& found) const {
  const double roughest = flat_ire + 1.5 * noise_;
  const auto length = static_cast<double>(length_);
  for (; ire.size() >= length_; ire = ire.subspan(length_), ++found.stretches) {
    const double first = ire[0] - blanking_ire;
    if (first > highest + 4 * roughest || first < lowest - 4 * roughest) continue;
    double sum = 0;
    double squares = 0;
    for (const double level : ire.first(length_)) sum += level, squares += level * level;
    const double mean = sum / length;
    const double level = mean - blanking_ire;
    if (squares / length - mean * mean <= roughest * roughest && level >= lowest &&
        level <= highest) {
      found.levels.push_back(static_cast<float>(level));
    }
  }
}

double FlatLevels::setup() const {
  const double level =
      commonest_level(dark_.levels, 0.5 + noise_, dark_.stretches / kRarest).value_or(NAN);
  return level >= -kFlatBlackIre ? std::max(level, 0.0) : NAN;
}

double FlatLevels::white() const {
  const size_t fewest = std::max<size_t>(1, bright_.stretches / kRarest);
  if (bright_.levels.size() < fewest) return NAN;
  std::vector<float> levels = bright_.levels;
  const auto top = levels.end() - static_cast<ptrdiff_t>(fewest);
  std::nth_element(levels.begin(), top, levels.end());
  const double band = 1 + noise_;
  std::erase_if(levels, [lowest = *top - band](float level) { return level < lowest; });
  return commonest_level(std::move(levels), band, fewest).value_or(NAN);
}

}  // namespace testsignal

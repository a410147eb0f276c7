#include "common/readers/rp133/rp133_bars.h"

#include "common/readers/fit.h"
#include "common/readers/profile.h"

namespace testsignal {
namespace {

constexpr int kZones = 3;
constexpr int kMiddle = 1;
constexpr int kCoarse = 2;
constexpr double kBlockShare = 0.7;  // The rest is room for the rounding of the block's place.

// The six blocks of one direction, in the order of BarReading::modulation.
std::array<const BarBlock*, 2 * kZones> blocks_of(const Rp133Layout& layout, size_t group,
                                                  bool upright) {
  std::array<const BarBlock*, 2 * kZones> blocks{};
  for (const BarBlock& block : layout.groups[group].blocks) {
    if (block.upright == upright) blocks[block.zone + (block.high_contrast ? 0 : kZones)] = &block;
  }
  return blocks;
}

Sine sine_in(const Profile& bars, double frequency) {
  return fit_sine(bars, {bars, 0, static_cast<double>(bars.size())}, frequency).value_or(Sine{});
}

// The strongest frequency, in cycles per pixel; `expected` if that fits about as well.
double frequency_of(const Profile& bars, double expected) {
  constexpr double kAboutAsWell = 0.97;
  const auto power = [&](double frequency) { return sine_in(bars, frequency).power; };
  const int steps = static_cast<int>(bars.size());
  double step = 0.5 / steps;
  double best = expected;
  double best_power = power(best);
  const double expected_power = best_power;
  const auto consider = [&](double frequency) {
    if (const double here = power(frequency); here > best_power) {
      best = frequency;
      best_power = here;
    }
  };
  for (int i = 3; i <= steps; ++i) consider(i * step);
  for (int halving = 0; halving < 6; ++halving) {
    step /= 2;
    const double around = best;
    consider(around - step);
    consider(around + step);
  }
  return expected_power >= kAboutAsWell * best_power ? expected : best;
}

// The longest stretch that no mark hides; empty if it is too short to show the coarse bars' pitch.
Profile visible_part(const Profile& bars) {
  constexpr int kFewest = 12;
  Profile longest;
  for (const auto& [first, end] : visible_stretches(bars)) {
    if (end - first > std::ssize(longest)) longest.assign(bars.begin() + first, bars.begin() + end);
  }
  const bool enough =
      longest.size() == bars.size() || longest.size() >= std::max<size_t>(kFewest, bars.size() / 2);
  return enough ? longest : Profile();
}

// The amplitude of the fundamental of bars that are 1 from dark to light.
double fundamental(double bar_pixels) {
  return bar_pixels == 1 ? 0.5 : 1 / (bar_pixels * std::sin(kTurn / 4 / bar_pixels));
}

}  // namespace

BarReading read_bars(const Plane& picture, const Rp133Place& place, size_t group, bool upright,
                     double swing) {
  constexpr double kFaintest = 0.1;  // Of the swing.
  constexpr int kMostBars = 128;     // Pixels; more add nothing but time.
  const auto blocks = blocks_of(rp133_model(), group, upright);
  std::vector<Profile> profiles;
  for (const BarBlock* block : blocks) {
    const Rect area = place.middle_of(block->area, kBlockShare, group > 0);
    if (!picture.holds(area)) return {};
    const Plane bars = upright ? picture.part(area) : picture.part(area).transposed();
    profiles.push_back(visible_part(
        column_means(bars.part({0, 0, std::min(bars.width, kMostBars), bars.height}))));
    if (block->high_contrast && profiles.back().empty()) return {{}, {}, true};
  }
  const double native = 0.5 / blocks[kCoarse]->bar_pixels;
  const double coarse = frequency_of(profiles[kCoarse], native);
  if (sine_in(profiles[kCoarse], coarse).amplitude < kFaintest * swing / 2) return {};

  // The middle zone tells which of the two sets of frequencies the source used.
  const auto others = blocks_of(rp133_alternative_model(), group, upright);
  const auto frequency = [&](const auto& set, int block) {
    return coarse * set[kCoarse]->bar_pixels / set[block]->bar_pixels;
  };
  const double other_amplitude = sine_in(profiles[kMiddle], frequency(others, kMiddle)).amplitude;
  const bool alternative =
      other_amplitude > kFaintest * swing &&
      other_amplitude > 1.1 * sine_in(profiles[kMiddle], frequency(blocks, kMiddle)).amplitude;

  BarReading reading;
  if (!alternative) reading.scale = native / coarse;
  for (int i = 0; i < 2 * kZones; ++i) {
    const double given = (alternative ? 4 / kTurn : fundamental(blocks[i]->bar_pixels)) *
                         (blocks[i]->light - blocks[i]->dark) * swing / 100;
    const Sine sine = sine_in(profiles[i], frequency(alternative ? others : blocks, i));
    reading.modulation.push_back(profiles[i].empty() ? NAN : 100 * sine.amplitude / given);
  }
  return reading;
}

}  // namespace testsignal

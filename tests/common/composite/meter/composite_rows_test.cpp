// The composite meter's kernels against plain loops.

#include "common/composite/meter/composite_rows.h"

#include <algorithm>
#include <numeric>
#include <random>

#include "common/levels/level_histogram.h"
#include "tests/support/kernel.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

constexpr float kGain = 1 / 358.4F;

// Whole numbers, so that some lie on a limit.
std::vector<float> random_levels(Trial& trial) {
  const auto whole = trial.values<int>(trial.size(1, 150, 910), -50, 149);
  return {whole.begin(), whole.end()};
}

}  // namespace

KERNEL(sum_codes) {
  const auto codes = trial.values<uint16_t>(trial.size(0, 70, 910), 0, UINT16_MAX);
  uint32_t fast = 0;
  uint32_t plain = 0;
  trial.run(
      codes.size(), [&] { fast = sum_codes(codes); },
      [&] { plain = std::accumulate(codes.begin(), codes.end(), 0U); });
  CHECK_EQUAL(fast, plain);
}

KERNEL(add_chroma) {
  const auto luma = trial.values<uint16_t>(trial.size(1, 90, 910), 0, UINT16_MAX);
  const auto chroma = trial.values<uint16_t>(luma.size(), 0, UINT16_MAX);
  std::vector<uint16_t> fast(luma.size());
  std::vector<double> plain(luma.size());
  trial.run(
      luma.size(),
      [&] {
        fast = luma;
        add_chroma(chroma.data(), 32767, fast);
      },
      [&] {
        for (size_t x = 0; x < luma.size(); ++x) {
          plain[x] = std::min(65535.0, std::max(0.0, luma[x] + (chroma[x] - 32767.0)));
        }
      });
  CHECK_ALL_NEAR(fast, plain, 0);
}

KERNEL(scale_codes) {
  const auto codes = trial.values<uint16_t>(trial.size(1, 90, 910), 0, UINT16_MAX);
  std::vector<float> fast(codes.size());
  std::vector<double> plain(codes.size());
  trial.run(
      codes.size(), [&] { scale_codes(codes.data(), 15360, kGain, fast); },
      [&] {
        for (size_t x = 0; x < codes.size(); ++x) plain[x] = (codes[x] - 15360) / 358.4;
      });
  CHECK_ALL_NEAR(fast, plain, 1e-4);
}

KERNEL(filter_rows) {
  const int width = trial.size(1, 90, 910);
  const int count = trial.size(1, 37, 16);
  const int first = trial.pick({trial.size(0, width - 1, 0), width - 1});
  const LevelFilter filter = design_level_filter(
      trial.pick({FilterKind::lum, FilterKind::ire_1958, FilterKind::flat}), 14318182);
  const CodeRows input = trial.rows(count, width, UINT16_MAX);
  const auto zeros = trial.values<float>(count, 15000, 16000);
  const size_t levels = static_cast<size_t>(count) * (width - first);
  std::vector<float> fast(levels + kLevelSlack);
  std::vector<float> plain(levels);
  trial.run(
      levels, [&] { filter_rows(input.rows, zeros.data(), kGain, filter, first, fast.data()); },
      [&] {
        std::vector<float> line(width);
        auto next = plain.begin();
        for (int y = 0; y < count; ++y) {
          for (int x = 0; x < width; ++x) {
            line[x] = (static_cast<float>(input.rows[y][x]) - zeros[y]) * kGain;
          }
          filter.apply(line);
          next = std::copy(line.begin() + first, line.end(), next);
        }
      });
  fast.resize(levels);
  if (first < width - 1) {
    std::sort(fast.begin(), fast.end());
    std::sort(plain.begin(), plain.end());
  }
  CHECK_ALL_NEAR(fast, plain, 2e-4);
}

KERNEL(widened) {
  const std::vector<float> levels = random_levels(trial);
  LevelRange fast;
  LevelRange plain;
  trial.run(
      levels.size(),
      [&] {
        fast = widened({-20, 120}, levels);
      },
      [&] {
        const auto [lowest, highest] = std::minmax_element(levels.begin(), levels.end());
        plain = {std::min(*lowest, -20.F), std::max(*highest, 120.F)};
      });
  CHECK_EQUAL(fast.lowest, plain.lowest);
  CHECK_EQUAL(fast.highest, plain.highest);
}

KERNEL(count_outside) {
  const std::vector<float> levels = random_levels(trial);
  Outside fast;
  Outside plain;
  trial.run(
      levels.size(),
      [&] {
        fast = count_outside(levels, {0, 100});
      },
      [&] {
        plain.below = std::ranges::count_if(levels, [](float level) { return level < 0; });
        plain.above = std::ranges::count_if(levels, [](float level) { return level > 100; });
      });
  CHECK_EQUAL(fast.below, plain.below);
  CHECK_EQUAL(fast.above, plain.above);
}

KERNEL(pick_outside) {
  const std::vector<float> levels = random_levels(trial);
  std::vector<float> fast(levels.size() + kLevelSlack);
  std::vector<float> plain;
  size_t picked = 0;
  trial.run(
      levels.size(),
      [&] {
        picked = pick_outside(levels, {0, 100}, fast.data());
      },
      [&] {
        plain = levels;
        std::erase_if(plain, [](float level) { return level >= 0 && level <= 100; });
      });
  CHECK_ALL_NEAR(std::span(fast).first(picked), plain, 0);
}

// Only levels near the extremes so far are kept, and which those are depends on the order.
TEST(noisy_bands_read_their_middles_in_any_order) {
  std::mt19937 random(205);
  std::normal_distribution<float> noise(0, 2);
  std::vector<float> levels;
  for (const float band : {7.5F, 40.F, 70.F, 100.F}) {
    for (int i = 0; i < 50000; ++i) levels.push_back(band + noise(random));
  }
  LevelHistogram histogram;
  std::vector<std::pair<double, double>> readings;
  for (int order = 0; order < 3; ++order) {
    if (order == 0) std::sort(levels.begin(), levels.end());
    if (order == 1) std::reverse(levels.begin(), levels.end());
    if (order == 2) std::shuffle(levels.begin(), levels.end(), random);
    histogram.clear(2);
    for (size_t i = 0; i < levels.size(); i += 100)
      histogram.add(std::span(levels).subspan(i, 100));
    CHECK_NEAR(histogram.top(), 100, 0.1);
    CHECK_NEAR(histogram.bottom(), 7.5, 0.1);
    readings.emplace_back(histogram.top(), histogram.bottom());
    CHECK(readings.back() == readings.front());
  }
}

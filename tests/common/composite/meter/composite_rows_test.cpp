// The composite meter's kernels against plain loops.

#include "common/composite/meter/composite_rows.h"

#include <algorithm>
#include <numeric>
#include <random>

#include "common/levels/level_histogram.h"
#include "tests/support/check.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

std::vector<uint16_t> random_codes(std::mt19937& random, size_t count) {
  std::vector<uint16_t> codes(count);
  for (uint16_t& code : codes) code = random();
  return codes;
}

}  // namespace

TEST(running_sums_wrap_as_plain_ones_do) {
  for_each_simd_target([] {
    std::mt19937 random(170);
    for (size_t count = 0; count < 70; ++count) {
      const std::vector<uint16_t> codes = random_codes(random, count);
      const uint32_t before = UINT32_MAX - random() % 500000;
      std::vector<uint32_t> sums(count);
      std::vector<uint32_t> expected(count);
      running_sums(codes, before, sums.data());
      std::inclusive_scan(codes.begin(), codes.end(), expected.begin(), std::plus<>(), before);
      CHECK(sums == expected);
    }
  });
}

TEST(filtered_rows_hold_the_levels_of_the_plain_filter) {
  for_each_simd_target([] {
    std::mt19937 random(470);
    for (int turn = 0; turn < 120; ++turn) {
      set_context("turn " + std::to_string(turn));
      const int width = 1 + static_cast<int>(random() % 90);
      const int count = 1 + static_cast<int>(random() % 37);
      const int first = turn % 2 == 0 ? width - 1 : static_cast<int>(random() % width);
      const LevelFilter filter = design_level_filter(static_cast<FilterKind>(turn % 3), 14318182);
      const std::vector<uint16_t> codes = random_codes(random, static_cast<size_t>(width) * count);
      constexpr float kGain = 1 / 358.4F;

      std::vector<CodeRow> rows;
      std::vector<float> zeros;
      std::vector<float> expected;
      for (int y = 0; y < count; ++y) {
        rows.push_back(CodeRow{nullptr, codes.data(), 0}.part(y * width, width));
        zeros.push_back(static_cast<float>(15000 + random() % 999));
        std::vector<float> line(width);
        scale_codes(rows[y].wide, zeros[y], kGain, line);
        for (int x = 0; x < width; ++x) CHECK_NEAR(line[x], (rows[y][x] - zeros[y]) / 358.4, 1e-4);
        filter.apply(line);
        expected.insert(expected.end(), line.begin() + first, line.end());
      }
      std::vector<float> levels(expected.size() + kLevelSlack);
      filter_rows(rows, zeros.data(), kGain, filter, first, levels.data());
      levels.resize(expected.size());
      if (first < width - 1) {
        std::sort(levels.begin(), levels.end());
        std::sort(expected.begin(), expected.end());
      }
      for (size_t i = 0; i < levels.size(); ++i) CHECK_NEAR(levels[i], expected[i], 2e-4);
    }
  });
}

TEST(levels_outside_a_range_are_counted_and_picked) {
  for_each_simd_target([] {
    std::mt19937 random(624);
    for (size_t count = 1; count < 150; ++count) {
      std::vector<float> levels(count);
      for (float& level : levels) level = static_cast<float>(random() % 200) - 50;
      const auto [lowest, highest] = std::minmax_element(levels.begin(), levels.end());
      const LevelRange range = widened({-20, 120}, levels);
      CHECK_EQUAL(range.lowest, std::min(*lowest, -20.F));
      CHECK_EQUAL(range.highest, std::max(*highest, 120.F));

      std::vector<float> expected;
      std::copy_if(levels.begin(), levels.end(), std::back_inserter(expected),
                   [](float level) { return level < 0 || level > 100; });
      const Outside outside = count_outside(levels, {0, 100});
      CHECK_EQUAL(outside.below, std::ranges::count_if(levels, [](float v) { return v < 0; }));
      CHECK_EQUAL(outside.below + outside.above, expected.size());
      std::vector<float> picked(count + kLevelSlack);
      picked.resize(pick_outside(levels, {0, 100}, picked.data()));
      CHECK(picked == expected);
    }
  });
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

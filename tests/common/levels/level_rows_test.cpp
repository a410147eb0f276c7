#include "common/levels/level_rows.h"

#include <random>

#include "tests/support/check.h"

using namespace testsignal;
using namespace testsignal::test;

TEST(tally_kernel_agrees_with_its_reference) {
  for_each_simd_target([] {
    std::mt19937 random(1958);
    for (int turn = 0; turn < 300; ++turn) {
      set_context("turn " + std::to_string(turn));
      const int top = turn % 2 == 0 ? 255 : 65535;
      const int width = 1 + static_cast<int>(random() % (turn % 5 == 0 ? 20 : 400));
      const int count = 1 + static_cast<int>(random() % 37);
      std::vector<uint8_t> bytes(static_cast<size_t>(width) * count);
      std::vector<uint16_t> words(bytes.size());
      for (size_t i = 0; i < bytes.size(); ++i) {
        const bool hold = i > 0 && random() % 8 != 0;
        words[i] = hold ? words[i - 1] : random() % 6 * top / 5;
        bytes[i] = words[i];
      }
      std::vector<CodeRow> rows(count);
      const CodeRow all = top == 255 ? CodeRow{bytes.data(), {}, 0} : CodeRow{{}, words.data(), 0};
      for (int y = 0; y < count; ++y) rows[y] = all.part(y * width, width);

      const LevelFilter filter =
          design_level_filter(static_cast<FilterKind>(turn % 3), turn % 4 == 0 ? 72e6 : 13.5e6);
      const double error = 2e-5 * top;
      const auto tally = [&](auto function, double inward, auto... ahead) {
        Tally result;
        function(rows, filter, {top / 5, top, 0.31 * top + inward, 0.69 * top - inward}, result,
                 ahead...);
        return result;
      };
      const Tally fast = tally(tally_rows, 0, std::span<const uint8_t>(bytes));
      const Tally fewest = tally(tally_rows_reference, -error);
      const Tally most = tally(tally_rows_reference, error);
      CHECK_NEAR(fast.lowest, most.lowest, error);
      CHECK_NEAR(fast.highest, most.highest, error);
      CHECK(fewest.below <= fast.below && fast.below <= most.below);
      CHECK(fewest.above <= fast.above && fast.above <= most.above);
      CHECK_EQUAL(fast.samples, width * count);
      CHECK_EQUAL(fast.sum, most.sum);
      CHECK_EQUAL(fast.at_black, most.at_black);
      CHECK_EQUAL(fast.at_white, most.at_white);
    }
  });
}

// The analogue filter's is 310 ns. Sampling takes out a little: a recursive filter answers at once.
TEST(lum_filter_delay_nears_the_analogue_one) {
  CHECK_NEAR(design_level_filter(FilterKind::lum, 1e9).delay(), 310, 2);
}

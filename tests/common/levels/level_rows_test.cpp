#include "common/levels/level_rows.h"

#include "tests/support/kernel.h"

using namespace testsignal;
using namespace testsignal::test;

KERNEL(tally_rows) {
  const int top = trial.pick({255, 65535});
  const int width = trial.size(1, 400, 1920);
  const int count = trial.size(1, 37, kTallyRows);
  int held = 0;
  const CodeRows input = trial.rows(count, width, top > 255, [&](int, int) {
    if (trial.value<int>(0, 7) == 0) held = trial.value<int>(0, 5) * top / 5;
    return held;
  });
  const LevelFilter filter =
      design_level_filter(trial.pick({FilterKind::lum, FilterKind::ire_1958, FilterKind::flat}),
                          trial.pick({36e6, 13.5e6, 72e6}));
  const double error = 2e-5 * top;
  const double legal = trial.pick({0.6, 0.19}) * top;
  const auto limits = [&](double inward) {
    return TallyLimits{top / 5, top, top / 2.0 - legal + inward, top / 2.0 + legal - inward};
  };
  Tally fast;
  Tally fewest;
  Tally most;
  const std::vector<uint8_t> ahead(width);
  trial.run(
      static_cast<size_t>(width) * count,
      [&] { tally_rows(input.rows, filter, limits(0), fast, ahead); },
      [&] { tally_rows_reference(input.rows, filter, limits(error), most); });
  tally_rows_reference(input.rows, filter, limits(-error), fewest);
  CHECK_NEAR(fast.lowest, most.lowest, error);
  CHECK_NEAR(fast.highest, most.highest, error);
  CHECK(fewest.below <= fast.below && fast.below <= most.below);
  CHECK(fewest.above <= fast.above && fast.above <= most.above);
  CHECK_EQUAL(fast.samples, width * count);
  CHECK_EQUAL(fast.sum, most.sum);
  CHECK_EQUAL(fast.at_black, most.at_black);
  CHECK_EQUAL(fast.at_white, most.at_white);
}

// The analogue filter's is 310 ns. Sampling takes out a little: a recursive filter answers at once.
TEST(lum_filter_delay_nears_the_analogue_one) {
  CHECK_NEAR(design_level_filter(FilterKind::lum, 1e9).delay(), 310, 2);
}

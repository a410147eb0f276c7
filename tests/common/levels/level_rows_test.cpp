#include "common/levels/level_rows.h"

#include "common/levels/quarter_rate.h"
#include "common/video/format.h"
#include "tests/support/kernel.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

using CodeAt = std::function<int(int x, int y)>;

void try_tally(Trial& trial, int width, int top, const LevelFilter& filter, const CodeAt& code_at) {
  const int count = trial.size(1, 37, kTallyRows);
  const CodeRows input = trial.rows(count, width, top > 255, code_at);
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

// Runs of a few levels.
CodeAt steps(Trial& trial, int top) {
  return [&trial, top, held = 0, length = trial.pick({7, 1, 150})](int, int) mutable {
    if (trial.value<int>(0, length) == 0) held = trial.value<int>(0, 5) * top / 5;
    return held;
  };
}

// A sweep to Nyquist at the row's ends, or a tone, or a little noise on a limit.
CodeAt waves(Trial& trial, int width, int top) {
  const int kind = trial.pick({0, 1, 2});
  const auto tone = trial.value<double>(0, 0.5);
  return [=, &trial](int x, int y) {
    if (kind == 2) return static_cast<int>(0.69 * top) + trial.value<int>(-2, 3);
    const double cycles = kind == 0 ? std::pow(x - width / 2.0, 2) / 2 / width : tone * x;
    return static_cast<int>(top * (0.5 + 0.43 * std::sin(2 * G_PI * (cycles + 0.07 * y))));
  };
}

void try_quarter_rate(Trial& trial, int top) {
  const int width = trial.size(1, 700, 1920);
  const LevelFilter filter = design_level_filter(
      FilterKind::lum, trial.pick({36e6, 24e6, 72e6, trial.value<double>(22e6, 80e6)}));
  CHECK(at_quarter_rate(filter).has_value());
  try_tally(trial, width, top, filter,
            trial.pick({true, false}) ? waves(trial, width, top) : steps(trial, top));
}

}  // namespace

KERNEL(tally_rows) {
  const int top = trial.pick({255, 65535});
  const LevelFilter filter =
      design_level_filter(trial.pick({FilterKind::lum, FilterKind::ire_1958, FilterKind::flat}),
                          trial.pick({13.5e6, 36e6, 72e6}));
  try_tally(trial, trial.size(1, 400, 720), top, filter, steps(trial, top));
}

KERNEL(tally_bytes_at_quarter_rate) { try_quarter_rate(trial, 255); }

KERNEL(tally_words_at_quarter_rate) { try_quarter_rate(trial, trial.pick({1023, 4095})); }

TEST(tally_counts_more_codes_in_a_row_than_a_byte_holds) {
  const std::vector<uint8_t> black(kMaxSize, 16);
  const CodeRow row = {black.data(), nullptr, kMaxSize};
  Tally tally;
  tally_rows({&row, 1}, {}, {16, 235, 0, 255}, tally);
  CHECK_EQUAL(tally.at_black, kMaxSize);
}

// The analogue filter's is 310 ns. Sampling takes out a little: a recursive filter answers at once.
TEST(lum_filter_delay_nears_the_analogue_one) {
  CHECK_NEAR(design_level_filter(FilterKind::lum, 1e9).delay(), 310, 2);
}

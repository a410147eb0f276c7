#include "common/levels/gamut/gamut_rows.h"
#include "common/levels/gamut/light_rows.h"
#include "tests/common/levels/gamut/random_band.h"
#include "tests/support/kernel.h"

namespace testsignal::test {
namespace {

std::vector<double> counts_of(const GamutTally& tally) {
  std::vector<double> counts(tally.signals.begin(), tally.signals.end());
  for (const uint64_t count : {tally.out, tally.above, tally.below}) {
    counts.push_back(static_cast<double>(count));
  }
  return counts;
}

KERNEL(tally_gamut) {
  const RandomBand input(trial, Smoothing::r103);
  const auto level = [&](double percent) {
    return static_cast<float>(input.decoding.level(percent));
  };
  const double room = trial.pick({55.01, 9.01, 3.01, 0.01});
  const GamutLimits limits = {level(50 - room), level(50 + room)};
  // As if other bands had come before.
  GamutTally start;
  if (trial.pick({false, true})) start.lowest = level(46), start.highest = level(54);
  GamutTally fast, plain;
  trial.run(
      input.pixels(), [&] { tally_gamut(*input.band, limits, fast = start); },
      [&] { tally_gamut_reference(*input.band, limits, plain = start); });
  CHECK_NEAR(fast.lowest, plain.lowest, level(1e-4));
  CHECK_NEAR(fast.highest, plain.highest, level(1e-4));
  // A pixel within a float's rounding of a limit may fall either way.
  CHECK_ALL_NEAR(counts_of(fast), counts_of(plain), plain.out > 1000 ? 1 : 0);
  const auto sides = [](const Rect& area) {
    return std::array{area.left, area.top, area.width, area.height};
  };
  CHECK_ALL_NEAR(sides(fast.place), sides(plain.place), 0);
}

KERNEL(tally_light) {
  static const LightCurve kPq(DynamicRange::pq, 0), kHlg(DynamicRange::hlg, 1000);
  const LightCurve& curve = *trial.pick({&kPq, &kHlg});
  const RandomBand input(trial, Smoothing::none);
  LightTally fast, plain;
  trial.run(
      input.pixels(), [&] { fast = tally_light(*input.band, curve, 150); },
      [&] { plain = tally_light_reference(*input.band, curve, 150); });
  constexpr double kShare = 1e-3;
  CHECK_NEAR(fast.sum, plain.sum, kShare * plain.sum);
  CHECK_NEAR(fast.capped_sum, plain.capped_sum, kShare * plain.capped_sum);
  CHECK_NEAR(fast.peak, plain.peak, kShare * plain.peak);
  CHECK_NEAR(fast.square_peak, plain.square_peak, kShare * plain.square_peak);
  CHECK_NEAR(fast.highest_luma, plain.highest_luma, input.decoding.level(1e-4));
}

}  // namespace
}  // namespace testsignal::test

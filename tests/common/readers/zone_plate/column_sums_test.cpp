#include "common/readers/zone_plate/column_sums.h"

#include "tests/support/kernel.h"

using namespace testsignal;

KERNEL(sum_columns) {
  const int width = trial.size(1, 70, 1920);
  const int height = trial.size(1, 70, 150);
  const std::vector<float> levels =
      trial.values<float>(static_cast<size_t>(width) * height, 0, 100);
  const Plane upright = {levels.data(), width, height, 1, width};
  const Plane plane = trial.pick({upright, upright.transposed(), upright.mirrored()});
  const SplitPhasors weights = {trial.values<float>(plane.height, -0.1, 0.1),
                                trial.values<float>(plane.height, -0.1, 0.1)};
  SplitPhasors fast;
  SplitPhasors plain;
  trial.run(
      levels.size(), [&] { sum_columns(plane, weights, fast); },
      [&] { sum_columns_reference(plane, weights, plain); });
  CHECK_ALL_NEAR(fast.real, plain.real, 1e-4);
  CHECK_ALL_NEAR(fast.imaginary, plain.imaginary, 1e-4);
}

#include "common/scope/colour/colour_rows.h"

#include "tests/common/levels/gamut/random_band.h"
#include "tests/support/kernel.h"

namespace testsignal::test {
namespace {

KERNEL(convert_band) {
  const RandomBand input(trial, Smoothing::none);
  const Components components = trial.pick({Components::rgb, Components::ycbcr});
  const ptrdiff_t stride = input.band->width + kConvertedSlack;
  const ptrdiff_t plane = stride * input.band->rows;
  std::vector<uint16_t> fast(3 * plane), plain(3 * plane);
  const auto planes = [&](std::vector<uint16_t>& all) {
    return std::array{all.data(), &all[plane], &all[2 * plane]};
  };
  trial.run(
      input.pixels(), [&] { convert_band(*input.band, components, planes(fast), stride); },
      [&] { convert_band_reference(*input.band, components, planes(plain), stride); });
  for (ptrdiff_t end = stride; end <= 3 * plane; end += stride) {
    std::fill_n(fast.begin() + end - kConvertedSlack, kConvertedSlack, 0);
  }
  CHECK_ALL_NEAR(fast, plain, 1);
}

KERNEL(count_chroma) {
  const int width = trial.size(1, 400, 960);
  const int top = trial.pick({255, 1023, 65535});
  ChromaGrid grid = {0, 0, 256};
  if (trial.pick({false, true})) {
    grid = {trial.value<int>(0, top / 2.0), trial.value<int>(0, 7), trial.value<int>(1, 400)};
  }
  // Noise, long runs, and both in one row.
  const int run = trial.pick({1, 3, 9, 200});
  std::array<int, 2> held{};
  const CodeRows input = trial.rows(2, width, top > 255, [&](int x, int y) {
    if (trial.value<int>(1, x / 100 % 2 == 0 ? run : 1 + run / 9) == 1) {
      held[y] = trial.value<int>(0, top);
    }
    return held[y];
  });
  std::vector<uint32_t> fast(static_cast<size_t>(grid.side) * grid.stride()), plain = fast;
  trial.run(
      width, [&] { count_chroma(input.rows[0], input.rows[1], grid, fast.data()); },
      [&] { count_chroma_reference(input.rows[0], input.rows[1], grid, plain.data()); });
  CHECK(fast == plain);
}

}  // namespace
}  // namespace testsignal::test

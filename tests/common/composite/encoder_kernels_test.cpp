#include <numbers>

#include "common/composite/encoder_rows.h"
#include "common/composite/resampler.h"
#include "common/text.h"
#include "tests/support/kernel.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

Resampler::Rows rows_of(int size) {
  Resampler::Rows rows;
  rows.fill(std::vector<float>(size));
  return rows;
}

double weighed(int code, const CodeWeight& by) {
  return (code - by.zero) * double{by.weight} - (code == by.floor ? by.sink : 0);
}

}  // namespace

TEST(resampler_gives_a_slow_wave_at_the_new_positions) {
  for (const double step : {0.3, 0.9429, 1.0, 2.514, 21.0}) {
    const double cutoff = 0.5 / std::max(step, 1.0);
    const Resampling shape = {static_cast<int>(200 * step), 200, 0.37, step, cutoff, 12};
    const auto wave = [&](double x) { return std::sin(std::numbers::pi * cutoff * x); };
    Resampler::Rows in = rows_of(shape.inputs);
    for (int x = 0; x < shape.inputs; ++x) in[3][x] = static_cast<float>(wave(x));
    Resampler::Rows out = rows_of(shape.outputs + Resampler::kBlock);
    Resampler(shape).apply(in, out);
    set_context(text("step %g", step));
    for (int x = 50; x < 150; ++x) CHECK_NEAR(out[3][x], wave(shape.origin + x * step), 5e-4);
  }
}

KERNEL(resample) {
  const int inputs = trial.size(1, 1921, 1920);
  const int outputs = trial.pick({764, 33});
  const double step = static_cast<double>(inputs) / outputs;
  const Resampler resampler({inputs, outputs, -1.3, step, 0.5 / std::max(step, 1.0), 3});
  Resampler::Rows in;
  for (std::vector<float>& row : in) row = trial.values<float>(inputs, 0, 1);
  Resampler::Rows fast = rows_of(outputs + Resampler::kBlock);
  Resampler::Rows plain = fast;
  trial.run(
      outputs * in.size(), [&] { resampler.apply(in, fast); },
      [&] { resampler.apply_reference(in, plain); });
  for (size_t y = 0; y < in.size(); ++y) {
    CHECK_ALL_NEAR(std::span(fast[y]).first(outputs), std::span(plain[y]).first(outputs), 1e-5);
  }
}

KERNEL(weigh_codes) {
  const int width = trial.size(1, 140, 1920);
  const int top = trial.pick({255, 65535});
  const bool add = trial.pick({false, true});
  const CodeRows input = trial.rows(1, width, top);
  const CodeRow codes = input.rows[0];
  const CodeWeight by = {top / 16, 100.F / static_cast<float>(top), codes[width / 2], 3};
  std::vector<float> fast = trial.values<float>(width, 0, 1);
  std::vector<double> plain(fast.begin(), fast.end());
  trial.run(
      width, [&] { weigh_codes(codes, by, add, fast.data()); },
      [&] {
        for (int x = 0; x < width; ++x) plain[x] = (add ? plain[x] : 0) + weighed(codes[x], by);
      });
  CHECK_ALL_NEAR(fast, plain, 1e-4);
}

KERNEL(separate_colour) {
  const int width = trial.size(1, 140, 1920);
  const Matrix matrix = trial.pick({kBt601, kBt709});
  std::array<std::vector<float>, 3> rgb;
  for (std::vector<float>& row : rgb) row = trial.values<float>(width, -5, 105);
  auto fast = rgb;
  std::vector<YCbCr> plain(width);
  trial.run(
      width,
      [&] {
        fast = rgb;
        separate_colour(matrix, fast[0].data(), fast[1].data(), fast[2].data(), width);
      },
      [&] {
        for (int x = 0; x < width; ++x)
          plain[x] = matrix.to_ycbcr({rgb[0][x], rgb[1][x], rgb[2][x]});
      });
  for (int x = 0; x < width; ++x) {
    CHECK_NEAR(fast[0][x], plain[x].luma, 5e-5);
    CHECK_NEAR(fast[1][x], plain[x].cb, 5e-5);
    CHECK_NEAR(fast[2][x], plain[x].cr, 5e-5);
  }
}

KERNEL(blend_rows) {
  const auto packing = trial.pick<BytePacking>({{1, 0}, {2, 0}, {2, 1}, {4, 0}, {4, 3}});
  const int top = packing.step == 1 ? trial.pick({255, 65535}) : 255;
  const int width = trial.size(packing.step > 1 ? kFewestPacked : 1, 140, 1920);
  const float sink = trial.pick({0.F, 3.F});
  const CodeRows input = trial.rows(3, width * packing.step, top);
  const auto code = [&](int x, int y) { return input.rows[y][x * packing.step + packing.offset]; };
  std::vector<WeightedRow> rows;
  for (const CodeRow& row : input.rows) {
    const float weight = static_cast<float>(rows.size() + 1) * 17 / static_cast<float>(top);
    rows.push_back({row.part(0, width), {16, weight, code(0, 0), sink}});
  }
  // The levels before and after the row must stay.
  std::vector<float> fast(width + 2, -7);
  std::vector<double> plain(width + 2, -7);
  trial.run(
      width, [&] { blend_rows(rows, packing, &fast[1]); },
      [&] {
        for (int x = 0; x < width; ++x) {
          plain[x + 1] = 0;
          for (int y = 0; y < 3; ++y) plain[x + 1] += weighed(code(x, y), rows[y].by);
        }
      });
  CHECK_ALL_NEAR(fast, plain, 3e-5);
}

KERNEL(modulate) {
  const int width = trial.size(16, 140, 764);
  const float per_cent = trial.pick({300.F, 3e4F, -3e4F});
  std::array<std::vector<float>, 6> in;
  for (std::vector<float>& row : in) row = trial.values<float>(width, 0, 1);
  const Modulation line = {in[0].data(), in[1].data(), in[2].data(), in[3].data(),
                           in[4].data(), in[5],        {1, 2, 3},    {4, 5, 6},
                           15360,        2688,         per_cent};
  std::vector<uint16_t> fast(width);
  std::vector<double> plain(width);
  bool fitted = false;
  bool fits = true;
  trial.run(
      width, [&] { fitted = modulate(line, fast.data()); },
      [&] {
        for (int x = 0; x < width; ++x) {
          const double percent = in[0][x] + in[1][x] * (1 + 2 * in[3][x] + 3 * in[4][x]) +
                                 in[2][x] * (4 + 5 * in[3][x] + 6 * in[4][x]);
          const double exact = 15360 + in[5][x] * (2688 + per_cent * percent);
          plain[x] = std::clamp(exact, 0.0, 65535.0);
          fits = fits && plain[x] == exact;
        }
      });
  CHECK_EQUAL(fitted, fits);
  CHECK_ALL_NEAR(fast, plain, 0.52);
}

// The zone plate's kernels against the library's sine.

#include "common/patterns/zone_plate/wave_rows.h"

#include <hwy/aligned_allocator.h>

#include <numbers>

#include "rivals_orc.h"
#include "tests/support/kernel.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

double cycles(uint32_t phase) { return phase / 0x1p32; }
double sine(uint32_t phase) { return std::sin(2 * std::numbers::pi * cycles(phase)); }

// Random phases for a row, and their tables.
struct Phases {
  Phases(Trial& trial, int width)
      : phases(trial.values<uint32_t>(width + kWaveBlock, 0, UINT32_MAX)),
        sines(hwy::AllocateAligned<float>(phases.size())),
        cosines(hwy::AllocateAligned<float>(phases.size())) {
    for (size_t x = 0; x < phases.size(); ++x) {
      sines[x] = static_cast<float>(sine(phases[x]));
      cosines[x] = static_cast<float>(sine(phases[x] + kQuarterCycle));
    }
  }
  Phasors tables() const { return {sines.get(), cosines.get()}; }

  std::vector<uint32_t> phases;
  hwy::AlignedFreeUniquePtr<float[]> sines, cosines;
};

// A row to write, with a code after it that must stay.
struct Output {
  Output(int width, int depth)
      : memory(hwy::AllocateAligned<uint16_t>(width + 1)),
        row(depth > 8 ? WritableCodeRow{nullptr, memory.get(), width}
                      : WritableCodeRow{reinterpret_cast<uint8_t*>(memory.get()), nullptr, width}),
        exact(width) {
    row.set(width, 77);
  }
  // The nearest code, or at a tie its neighbour.
  void check(double tie) const {
    for (int x = 0; x < row.size; ++x) CHECK_NEAR(row[x], exact[x], 0.5 + tie);
    CHECK_EQUAL(row[row.size], 77);
  }

  hwy::AlignedFreeUniquePtr<uint16_t[]> memory;
  WritableCodeRow row;
  std::vector<double> exact;
};

void try_separable(Trial& trial, bool crossed, int depth) {
  const int width = trial.size(1, 300, 1920);
  const Phases columns(trial, width);
  const Phases diagonals(trial, width);
  const auto row = trial.value<uint32_t>(0, UINT32_MAX);
  const double centre = ((1 << depth) - 1) / 2.0;
  const double swing = centre * trial.pick({0.86, 1.0, -0.1});
  const auto by_sine = static_cast<float>(swing * sine(row + kQuarterCycle));
  const auto by_cosine = static_cast<float>(swing * sine(row));
  Output out(width, depth);
  const std::vector<int16_t> words(width, 16384);
  if (!crossed) {
    trial.rival("ORC in floats", [&] {
      rival_separable_row(out.memory.get(), columns.sines.get(), columns.cosines.get(), by_sine,
                          by_cosine, static_cast<float>(centre), width);
    });
    trial.rival("ORC in 16 bits, inexact", [&] {
      rival_separable_row_fixed(out.memory.get(), words.data(), words.data(), 19200, 12800, 16080,
                                width);
    });
  }
  trial.run(
      width,
      [&] {
        separable_row(columns.tables(), crossed ? diagonals.tables() : Phasors(), by_sine,
                      by_cosine, static_cast<float>(centre), out.row);
      },
      [&] {
        for (int x = 0; x < width; ++x) {
          const uint32_t phase = columns.phases[x] + (crossed ? diagonals.phases[x] : 0) + row;
          out.exact[x] = centre + swing * sine(phase);
        }
      });
  out.check(std::ldexp(1e-6, depth));
}

}  // namespace

KERNEL(fill_sines) {
  const int count = kWaveBlock * trial.size(1, 5, 30);
  const auto phases = trial.values<uint32_t>(count, 0, UINT32_MAX);
  const uint32_t shift = trial.pick({0U, kQuarterCycle});
  std::vector<float> fast(count);
  std::vector<double> plain(count);
  trial.run(
      count, [&] { fill_sines(phases.data(), shift, fast.data(), count); },
      [&] {
        for (int x = 0; x < count; ++x) plain[x] = sine(phases[x] + shift);
      });
  CHECK_ALL_NEAR(fast, plain, 3e-7);
}

KERNEL(separable_row) { try_separable(trial, false, trial.pick({10, 8, 16})); }

KERNEL(separable_row_with_diagonals) { try_separable(trial, true, trial.pick({10, 8, 16})); }

KERNEL(mirrored_separable_row) {
  const int width = trial.size(2 * kWaveBlock + 1, 400, 1920);
  const int sum = trial.size(width - 1, 2 * (width - kWaveBlock) - 1, width);
  const int depth = trial.pick({10, 8, 16});
  const bool has_twin = trial.pick({false, true});
  const Phases columns(trial, width);
  const auto row = trial.value<uint32_t>(0, UINT32_MAX);
  const double centre = ((1 << depth) - 1) / 2.0;
  Output out(width, depth);
  Output twin(width, depth);
  trial.run(
      width,
      [&] {
        mirrored_separable_row(columns.tables(),
                               static_cast<float>(centre * sine(row + kQuarterCycle)),
                               static_cast<float>(centre * sine(row)), static_cast<float>(centre),
                               sum, out.row, has_twin ? twin.row : WritableCodeRow());
      },
      [&] {
        for (int x = 0; x < width; ++x)
          out.exact[x] = centre + centre * sine(columns.phases[std::min(x, sum - x)] + row);
      });
  out.check(std::ldexp(1e-6, depth));
  for (int x = 0; has_twin && x <= width; ++x) CHECK_EQUAL(twin.row[x], out.row[x]);
}

KERNEL(mirror_row) {
  const int width = trial.size(2, 300, 1920);
  const int sum = trial.size(width - 1, 2 * width - 3, width);
  const int first = sum / 2 + 1;
  Output out(width, trial.pick({10, 8}));
  for (int x = 0; x < width; ++x)
    out.row.set(x, trial.value<int>(0, out.row.wide != nullptr ? 1023 : 255));
  for (int x = 0; x < width; ++x) out.exact[x] = out.row[x];
  trial.run(
      width - first, [&] { mirror_row(out.row, first, sum); },
      [&] {
        for (int x = first; x < width; ++x) out.exact[x] = out.exact[sum - x];
      });
  out.check(0);
}

KERNEL(wave_row) {
  const int width = trial.size(1, 300, 1920);
  const int depth = trial.pick({10, 8, 16});
  const Scale scale = luma_scale(depth, trial.pick({Range::limited, Range::full}));
  Wave wave = {.waveform = trial.pick({Waveform::sine, Waveform::sine, Waveform::square}),
               .amplitude = trial.pick({50.0, -50.0}),
               .gamma = trial.pick({1.0, trial.value<double>(0.4, 2.8)})};
  if (wave.gamma == 1) wave.offset = trial.value<double>(-20, 120);
  if (wave.gamma == 1) wave.amplitude = trial.value<double>(-90, 90);
  const Phases columns(trial, width);
  const Phases diagonals(trial, width);
  const auto row = trial.value<uint32_t>(0, UINT32_MAX);
  Output out(width, depth);
  trial.run(
      width,
      [&] { wave_row(columns.phases.data(), diagonals.phases.data(), row, wave, scale, out.row); },
      [&] {
        for (int x = 0; x < width; ++x) {
          const double level =
              wave_level(wave, cycles(columns.phases[x] + diagonals.phases[x] + row));
          out.exact[x] = std::clamp<double>(scale.exact_code(level), scale.lowest, scale.highest);
        }
      });
  out.check(std::ldexp(wave.gamma == 1 ? 1e-6 : 7e-6, depth));
}

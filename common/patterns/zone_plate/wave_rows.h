// The zone plate's inner loops. They are Highway, because ORC has neither wide vectors nor a
// multiply-add: see ./dev bench kernel.
#pragma once

#include <cstdint>

#include "common/video/code_row.h"
#include "common/video/levels.h"

namespace testsignal {

// Phases are fractions of a cycle in all the bits of an unsigned integer, so they wrap for free.
constexpr uint32_t kQuarterCycle = 1U << 30;

// Tables are read, and sines written, in whole blocks of this many entries.
constexpr int kWaveBlock = 64;

enum class Waveform { sine, square };

struct Wave {
  Waveform waveform = Waveform::sine;
  double offset = 50;  // Per cent.
  double amplitude = 50;
  double gamma = 1;  // Levels above black are raised to the power of 1 / gamma.
};

// The plain reference: the level in per cent at a phase in cycles.
double wave_level(const Wave& wave, double cycles);

// sines[i] = sin(phases[i] + shift)
void fill_sines(const uint32_t* phases, uint32_t shift, float* sines, int count);

// The sines and cosines of a run of phases.
struct Phasors {
  const float* sines = nullptr;
  const float* cosines = nullptr;
};

// codes[x] = centre + sin(P) * sine_gain + cos(P) * cosine_gain, which must be a valid code. P is
// the phase in `columns`, plus that in `diagonals` if there are any.
void separable_row(Phasors columns, Phasors diagonals, float sine_gain, float cosine_gain,
                   float centre, const WritableCodeRow& codes);

// The same without diagonals, up to the column sum / 2, and from there on as mirror_row() has it.
// In the one pass, it also writes `twin`, unless that is empty. At least kWaveBlock columns have
// images.
void mirrored_separable_row(Phasors columns, float sine_gain, float cosine_gain, float centre,
                            int sum, const WritableCodeRow& codes, const WritableCodeRow& twin);

// codes[x] = codes[sum - x], from `first` on. Those images must lie before `first`.
void mirror_row(const WritableCodeRow& codes, int first, int sum);

// codes[x] is the wave at the phase columns[x] + diagonals[x] + row, clipped to the scale's codes.
void wave_row(const uint32_t* columns, const uint32_t* diagonals, uint32_t row, const Wave& wave,
              const Scale& scale, const WritableCodeRow& codes);

}  // namespace testsignal

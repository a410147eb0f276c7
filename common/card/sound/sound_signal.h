// The card's sound as samples.
#pragma once

#include <cstdint>
#include <span>

namespace testsignal {

// The peak of a sine wave of the tones' power, at a level that is rounded to its step.
double sound_amplitude(double level_dbfs);

// Fills `samples` with interleaved frames from number `first` on, at an amplitude of 1.
// `level_dbfs` is what the ticks say.
void render_card_sound(uint64_t first, int rate, int channels, double level_dbfs,
                       std::span<double> samples);

}  // namespace testsignal

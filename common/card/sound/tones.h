// Which of the card's tones a stretch of one channel holds.
#pragma once

#include <span>

#include "common/card/sound/sound_code.h"

namespace testsignal {

struct Tones {
  std::array<double, kChannelToneHz.size()> amplitudes{};  // As sound_amplitude() counts them.
  int strongest = 0;
  std::optional<bool> inverted;  // The strongest. Nothing if its octave does not tell.
};

// `pitch` multiplies every frequency. A quarter of a second parts the tones well.
Tones read_tones(std::span<const float> samples, int rate, double pitch);

}  // namespace testsignal

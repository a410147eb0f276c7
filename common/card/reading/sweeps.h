// The response and the aliasing that the card's two sweeps show.
#pragma once

#include "common/card/reading/finder.h"

namespace testsignal {

struct SweepReading {
  std::vector<double> frequencies;  // As fractions of the view's Nyquist frequency.
  std::vector<double> amplitudes;   // In per cent.
  // What is left of the finest waves, where the view is too small to hold them.
  std::optional<double> alias_amplitude;
};

// Nothing if the sweep is cut off.
std::optional<SweepReading> read_sweep(CardView& view, const FoundCard& found, bool downward);

}  // namespace testsignal

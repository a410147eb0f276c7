// Where on the screen each moment of a signal lies: IEEE 205 5.2.5 and 5.2.7.
#pragma once

#include "common/scope/waveform/scope_signal.h"

namespace testsignal {

enum class Sweep { one_line, two_lines, one_field, two_fields };

// Times are in lines from the start of the sweep.
struct TimeBase {
  Sweep sweep = Sweep::one_line;
  double magnification = 1;
  double centre = 50;  // The per cent of the sweep that lies left of the pane's middle.

  bool at_line_rate() const { return sweep == Sweep::one_line || sweep == Sweep::two_lines; }
  int duration(const ScopeTiming& timing) const {
    if (at_line_rate()) return sweep == Sweep::one_line ? 1 : 2;
    return sweep == Sweep::one_field ? timing.longest_field() : timing.lines();
  }
  // For the sweeps at field rate.
  int field_start(int field, const ScopeTiming& timing) const {
    return sweep == Sweep::two_fields && field == 1 ? timing.field_lines[0] : 0;
  }
  // With its fraction. The pane never looks past the ends of the sweep.
  double column(double time, const ScopeTiming& timing, int columns) const {
    const double start = std::clamp(centre / 100 - 0.5 / magnification, 0.0, 1 - 1 / magnification);
    return (time / duration(timing) - start) * magnification * columns;
  }
  bool operator==(const TimeBase&) const = default;
};

}  // namespace testsignal

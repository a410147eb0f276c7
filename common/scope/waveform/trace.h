// Lays a signal's lines across one pane of the screen, and gives the glow they leave.
#pragma once

#include <vector>

#include "common/scope/waveform/time_base.h"
#include "common/scope/waveform/trace_tally.h"

namespace testsignal {

class Trace {
 public:
  struct Beam {
    FilterKind filter;
    Deflection deflection;
    double intensity;
    TraceTally* tally;  // If there is one, it is given the lines that are drawn whole.
  };

  void draw(const ScopeSignal& signal, const TimeBase& time_base, const Beam& beam, int columns);
  const uint8_t* glow(int y) const { return &glow_[static_cast<size_t>(y) * stride_]; }

 private:
  // A line, and when it starts: in whole lines from the start of the sweep.
  struct Placed {
    int row;
    int time;
  };

  void place(const ScopeSignal& signal, const TimeBase& time_base);
  void draw_wide_lines(const ScopeSignal& signal, double origin, double columns_per_line);
  void draw_narrow_lines(const ScopeSignal& signal, double origin, double columns_per_line);
  void set_edges(int count, double first_position, double step, int samples);
  void set_charge(int charge);
  template <class Column>
  void charge(const ScopeSignal& signal, std::span<const Placed> lines, const Column& column_of);
  void develop(double intensity);

  BeamPass pass_{};
  TraceTally* tally_ = nullptr;
  int columns_ = 0;
  int stride_ = 0;
  std::vector<Placed> placed_;
  std::vector<SpanEdge> edges_;
  std::vector<uint16_t> shares_;
  std::vector<uint16_t> cells_;
  std::vector<int> charge_in_;  // All that each column of cells was given.
  std::vector<int> shown_;      // The column of cells behind each column of the pane.
  std::vector<uint8_t> glow_;
};

}  // namespace testsignal

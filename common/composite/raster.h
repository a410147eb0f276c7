// The timings and levels of the 525-line NTSC and PAL-M signals, and of 625-line PAL.
#pragma once

#include <array>

#include "common/video/format.h"

namespace testsignal {

enum class Standard { automatic, ntsc, pal, pal_m };

// Both ends are included.
struct LineRange {
  int first;
  int last;
  constexpr bool has(int line) const { return line >= first && line <= last; }
};

// Lines are numbered through the frame from 1, and half lines from 0, the first half of line 1.
// Times are in microseconds after 0H, the middle of sync's leading edge, and refer to the middle of
// an edge. Rise times run from 10 % to 90 %.
struct Raster {
  Standard standard;
  const char* name;
  int lines;
  int samples;  // In a line, at four times the subcarrier.
  Fraction frame_rate;
  double subcarrier_hz;
  int colour_frames;  // After this many frames the subcarrier's phase repeats.

  int blanking_code;  // Of 16 bits.
  int white_code;
  double white_millivolts;
  double sync_ire;
  double burst_ire;  // Peak to peak.

  double sync_us;
  double equalising_us;
  double sync_rise_us;
  double burst_start_us;
  int burst_cycles;
  double picture_start_us;
  double front_porch_us;
  double blanking_rise_us;

  int field_pulses;                        // Of each kind: equalising, broad, equalising again.
  std::array<int, 2> first_broad_half;     // For each field.
  std::array<LineRange, 2> picture_lines;  // Whole lines only, and not those kept for captions.
  std::array<int, 2> vitc_lines;           // The usual two in the first field.

  Fraction field_rate() const { return {2 * frame_rate.numerator, frame_rate.denominator}; }
  double line_hz() const { return frame_rate.value() * lines; }
  double line_us() const { return 1e6 / line_hz(); }
  double sample_rate_hz() const { return line_hz() * samples; }
  double burst_end_us() const { return burst_start_us + burst_cycles * 1e6 / subcarrier_hz; }
  double picture_end_us() const { return line_us() - front_porch_us; }
  // The line that the fields share counts as the first's.
  int first_field_lines() const { return (lines + 1) / 2; }
  int field_of_line(int line) const { return line > first_field_lines() ? 1 : 0; }
  bool is_picture_line(int line) const { return picture_lines[field_of_line(line)].has(line); }
};

inline constexpr Raster kNtsc = {
    .standard = Standard::ntsc,
    .name = "NTSC",
    .lines = 525,
    .samples = 910,
    .frame_rate = {30000, 1001},
    .subcarrier_hz = 315e6 / 88,
    .colour_frames = 2,
    .blanking_code = 240 * 64,
    .white_code = 800 * 64,
    .white_millivolts = 1000 / 1.4,
    .sync_ire = 40,
    .burst_ire = 40,
    .sync_us = 4.7,
    .equalising_us = 2.3,
    .sync_rise_us = 0.14,
    .burst_start_us = 19 * 88.0 / 315,  // 19 cycles.
    .burst_cycles = 9,
    .picture_start_us = 9.4,
    .front_porch_us = 1.5,
    .blanking_rise_us = 0.14,
    .field_pulses = 6,
    .first_broad_half = {6, 531},
    .picture_lines = {{{22, 262}, {285, 525}}},
    .vitc_lines = {14, 16},
};

inline constexpr Raster kPal = {
    .standard = Standard::pal,
    .name = "PAL",
    .lines = 625,
    .samples = 1135,
    .frame_rate = {25, 1},
    .subcarrier_hz = 4433618.75,
    .colour_frames = 4,
    .blanking_code = 256 * 64,
    .white_code = 844 * 64,
    .white_millivolts = 700,
    .sync_ire = 300.0 / 7,
    .burst_ire = 300.0 / 7,
    .sync_us = 4.7,
    .equalising_us = 2.35,
    .sync_rise_us = 0.2,
    .burst_start_us = 5.6,
    .burst_cycles = 10,
    .picture_start_us = 10.5,
    .front_porch_us = 1.5,
    .blanking_rise_us = 0.3,
    .field_pulses = 5,
    .first_broad_half = {0, 625},
    .picture_lines = {{{24, 310}, {336, 622}}},
    .vitc_lines = {19, 21},
};

// It can be measured, but not made.
inline constexpr Raster kPalM = [] {
  Raster raster = kNtsc;
  raster.standard = Standard::pal_m;
  raster.name = "PAL-M";
  raster.samples = 909;
  raster.subcarrier_hz = 909.0 / 4 * 4.5e6 / 286;
  raster.colour_frames = 4;
  raster.burst_start_us = 5.8;
  return raster;
}();

// The raster that `standard` names. `automatic` goes by the number of rows (a frame, a field, or
// the picture's part of a frame), then by the width, then by the frame rate, and is otherwise NTSC.
// Only its own width tells PAL-M.
const Raster& raster_for(Standard standard, const Format& format);

}  // namespace testsignal

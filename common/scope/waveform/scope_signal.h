// What the waveform monitor is fed: lines of codes, with their places in time.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "common/video/code_row.h"
#include "common/video/levels.h"

namespace testsignal {

struct ScopeTiming {
  int samples = 0;  // In a line.
  double sample_rate_hz = 0;
  double start_us = 0;               // Of a line's first sample period.
  std::array<int, 2> field_lines{};  // A picture that is not split into fields has no second.
  std::array<int, 2> first_number = {1, 1};
  int number_step = 1;

  int lines() const { return field_lines[0] + field_lines[1]; }
  int longest_field() const { return std::max(field_lines[0], field_lines[1]); }
  double line_us() const { return samples * 1e6 / sample_rate_hz; }
  bool operator==(const ScopeTiming&) const = default;
};

// For the graticule's labels. The codes are the input's own.
struct ScopeCalibration {
  double blanking_code = 0;
  double codes_per_ire = 1;
  double millivolts_per_ire = 7;
  double sync_ire = 0;  // The nominal depth of sync; 0 for component video.

  bool operator==(const ScopeCalibration&) const = default;
};

struct ScopeLine {
  int row;  // For ScopeSignal::read.
  int field;
  int position;   // In its field, from 0.
  int number;     // In the frame, from 1. 0 if it is not known.
  bool measured;  // Whether the readings count it.
  int floor;      // The codes at which the input's range ends.
  int ceiling;
};

struct ScopeSignal {
  ScopeTiming timing;
  ScopeCalibration calibration;
  Scale scale{};  // Of the codes that `read` gives.
  double display_aspect = 1;
  // The samples of a line that the readings count, and how many more the filter settles on first.
  int measured_first = 0;
  int measured_end = 0;
  int settling = 0;

  std::vector<ScopeLine> lines;  // At most kMaxSize.
  // A row stays valid until the next read into the same `slot`.
  std::function<CodeRow(int row, int slot)> read;

  bool is_composite() const { return calibration.sync_ire > 0; }
};

}  // namespace testsignal

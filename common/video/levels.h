// Per cent, IRE and code values, and the time scale of a line.
#pragma once

#include <algorithm>
#include <cmath>

namespace testsignal {

enum class Range { limited, full };

// Maps per cent to the code values of one component.
struct Scale {
  double zero;  // The code of 0 %: black, or neutral chroma.
  double span;  // Codes from 0 % to 100 %. Chroma runs from -50 % to 50 %.
  int lowest;   // Limited range keeps the codes beyond these two for timing references.
  int highest;

  constexpr double exact_code(double percent) const { return zero + percent * span / 100; }
  int rounded(double code) const {
    return static_cast<int>(std::clamp<double>(code, lowest, highest) + 0.5);  // NOLINT: code >= 0
  }
  // Rounded once, halves upward.
  int code(double percent) const { return rounded(exact_code(percent)); }
  constexpr double percent(double code) const { return (code - zero) * 100 / span; }
};

// ITU-R BT.601 gives the 8-bit codes; each further bit doubles them.
constexpr Scale limited_scale(int depth, double zero_8bit, double span_8bit) {
  const double step = (1 << depth) / 256.0;
  const int reserved = static_cast<int>(step);
  return {zero_8bit * step, span_8bit * step, reserved, (1 << depth) - 1 - reserved};
}

constexpr Scale full_scale(int depth, double zero) {
  const int highest = (1 << depth) - 1;
  return {zero, static_cast<double>(highest), 0, highest};
}

// Also for R', G' and B'.
constexpr Scale luma_scale(int depth, Range range) {
  return range == Range::limited ? limited_scale(depth, 16, 219) : full_scale(depth, 0);
}

constexpr Scale chroma_scale(int depth, Range range) {
  return range == Range::limited ? limited_scale(depth, 128, 224)
                                 : full_scale(depth, 1 << (depth - 1));
}

// `setup` is black's height above blanking in IRE: 0 or 7.5.
inline double ire_from_percent(double percent, double setup) {
  return setup + percent * (100 - setup) / 100;
}
inline double percent_from_ire(double ire, double setup) {
  return (ire - setup) * 100 / (100 - setup);
}

// A line lasts as long as 720 samples at 13.5 MHz, unless `override_hz` is above 0.
inline double line_sample_rate_hz(int width, double override_hz = 0) {
  return override_hz > 0 ? override_hz : 13.5e6 * width / 720;
}

}  // namespace testsignal

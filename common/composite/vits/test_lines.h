// The insertion test signals of ITU-T J.63: annex I for 625 lines, and annex II (NTC-7) for 525.
#pragma once

#include <array>

#include "common/composite/raster.h"

namespace testsignal {

// Times are in microseconds after 0H, to the middles of edges and pulses. Levels are in IRE, and
// those of waves peak to peak.
struct Span {
  double from;
  double to;
  constexpr double middle() const { return (from + to) / 2; }
  constexpr double length() const { return to - from; }
  constexpr Span moved(double us) const { return {from + us, to + us}; }
  constexpr Span within(double margin_us) const { return {from + margin_us, to - margin_us}; }
};

constexpr int kRisers = 5;
constexpr int kBursts = 6;
constexpr int kChromaSteps = 3;

struct Burst {
  double start;
  double mhz;
  double highest_mhz;  // That LaserDisc (IEC 60856) or the former OIRT put in its place.
};

struct TestLines {
  double t_us;  // T: the 2T pulse is twice as wide at half its height.
  double bar_rise_us;
  double riser_rise_us;
  double chroma_rise_us;

  // The line with the bar, the pulses and the staircase.
  Span bar;
  double pulse;
  double modulated_pulse;
  double modulated_width_us;
  double first_riser;
  double tread_us;
  double riser_ire;
  double end;  // Of the staircase and the pedestals.
  Span stair_chroma;
  double stair_chroma_ire;

  // The multiburst line. The flag is the reference for the bursts.
  Span flag;
  double flag_ire;
  bool has_low_flag;  // It follows, as long and as far below the pedestal.
  double burst_ire;
  std::array<Burst, kBursts> bursts;
  double bursts_end;

  // The three levels of chroma.
  std::array<double, kChromaSteps + 1> chroma_steps;
  std::array<double, kChromaSteps> chroma_step_ire;
  Span after_chroma_steps;  // Pedestal without chroma.

  constexpr double riser(int index) const { return first_riser + index * tread_us; }
  constexpr Span burst_slot(int index) const {
    return {bursts[index].start, index + 1 < kBursts ? bursts[index + 1].start : bursts_end};
  }
};

constexpr double kPedestalIre = 50;

// Only 625-line signals have a line of chroma alone (331), which ends in this.
constexpr Span kReferenceChroma = {34, 60};
constexpr double kReferenceChromaIre = 60;

inline constexpr TestLines kTestLines625 = {
    .t_us = 0.1,
    .bar_rise_us = 0.2,
    .riser_rise_us = 0.2,
    .chroma_rise_us = 1,
    .bar = {12, 22},
    .pulse = 26,
    .modulated_pulse = 32,
    .modulated_width_us = 2,
    .first_riser = 40,
    .tread_us = 4,
    .riser_ire = 20,
    .end = 62,
    .stair_chroma = {30, 60},
    .stair_chroma_ire = 40,
    .flag = {12, 16},
    .flag_ire = 80,
    .has_low_flag = true,
    .burst_ire = 60,
    .bursts = {{{24, 0.5, 0.5},
                {30, 1, 1.5},
                {36, 2, 2.8},
                {42, 4, 4.2},
                {48, 4.8, 4.8},
                {54, 5.8, 5.8}}},
    .bursts_end = 60,
    .chroma_steps = {14, 18, 22, 28},
    .chroma_step_ire = {20, 60, 100},
    .after_chroma_steps = {29.7, 31.2},
};

inline constexpr TestLines kTestLines525 = [] {
  constexpr double h = 286 / 4.5 / 128;  // The annex counts in 128ths of a line.
  return TestLines{
      .t_us = 0.125,
      .bar_rise_us = 0.125,
      .riser_rise_us = 0.25,
      .chroma_rise_us = 0.4,
      .bar = {24 * h, 60 * h},
      .pulse = 68 * h,
      .modulated_pulse = 75 * h,
      .modulated_width_us = 1.57,
      .first_riser = 92 * h,
      .tread_us = 6 * h,
      .riser_ire = 18,
      .end = 124 * h,
      .stair_chroma = {84 * h, 122 * h},
      .stair_chroma_ire = 40,
      .flag = {24 * h, 32 * h},
      .flag_ire = 100,
      .has_low_flag = false,
      .burst_ire = 50,
      .bursts = {{{36 * h, 0.5, 0.5},
                  {48 * h, 1, 1},
                  {56 * h, 2, 2},
                  {64 * h, 3, 3},
                  {72 * h, 3.58, 3.58},
                  {80 * h, 4.2, 4.2}}},
      .bursts_end = 88 * h,
      .chroma_steps = {92 * h, 100 * h, 108 * h, 120 * h},
      .chroma_step_ire = {20, 40, 80},
      .after_chroma_steps = {60.3, 61.1},
  };
}();

inline const TestLines& test_lines_of(const Raster& raster) {
  return raster.lines == kPal.lines ? kTestLines625 : kTestLines525;
}

}  // namespace testsignal

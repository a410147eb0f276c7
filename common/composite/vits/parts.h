// What is read from each part of a test line. The numbers are such that their mean over many fields
// is what a line without noise would give; the figures, which pick out extremes, come after that.
#pragma once

#include <array>
#include <vector>

namespace testsignal {

// Levels are in IRE. A complex ratio takes two numbers.
enum class Part {
  bar,               // Levels along it, evenly spaced. Their count is odd.
  pulse,             // The 2T pulse and its surroundings, on the grid below.
  second_pulse,      // The same from line 330, where chroma follows sooner.
  modulated_pulse,   // Luma, chroma, and chroma × its lag in µs.
  staircase,         // The six levels of one without chroma.
  chroma_staircase,  // The six levels of one with chroma.
  stair_chroma,      // The chroma on five treads, over that at blanking.
  multiburst,        // The reference, then for each burst its size and size² × MHz and size².
  chroma_steps,      // The first and third level of chroma, over the second.
  intermodulation,   // The pedestal without chroma, and under the most.
  noise,             // Its power in IRE², unweighted and weighted.
};
constexpr int kParts = static_cast<int>(Part::noise) + 1;

constexpr int kPulsePointsPerT = 4;
constexpr int kPulsePointsOfLobes = 8 * kPulsePointsPerT;  // To each side. The base lies beyond.
constexpr int kPulsePointsBefore = 20 * kPulsePointsPerT;
constexpr int kPulsePoints = kPulsePointsBefore + 35 * kPulsePointsPerT;

// A part that is absent has no numbers.
struct Parts {
  std::vector<double>& operator[](Part part) { return all[static_cast<int>(part)]; }
  const std::vector<double>& operator[](Part part) const { return all[static_cast<int>(part)]; }
  std::array<std::vector<double>, kParts> all;
};

}  // namespace testsignal

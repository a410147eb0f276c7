// The light meter's inner loop. ORC cannot look up a table.
#pragma once

#include "common/levels/gamut/band.h"
#include "common/video/colour/transfer.h"

namespace testsignal {

// How a display turns PQ or HLG into light, exactly and as tables.
class LightCurve {
 public:
  // Every limited-range code of up to 14 bits falls on a step.
  static constexpr int kStepsToWhite = 876 * 16;
  // HLG goes on past white, to the highest code of limited range.
  static constexpr int kLastStep = (1019 - 64) * 16;
  // The second table goes by the leading bits of a float, from that of 2^-32.
  static constexpr int kGainShift = 15;
  static constexpr int kFirstGain = (127 - 32) << (23 - kGainShift);

  // `peak_nits` is that of the HLG display.
  LightCurve(DynamicRange range, double peak_nits);

  DynamicRange range() const { return range_; }
  double peak_nits() const { return peak_nits_; }
  // The largest of R, G and B in cd/m², for signals from 0 to 1.
  double nits(const Rgb& signal) const;

  // By step: PQ's cd/m², or HLG's scene light.
  const float* light() const { return light_.data(); }
  // By scene luminance: HLG's cd/m² for each unit of scene light.
  const float* gains() const { return gains_.data(); }

 private:
  DynamicRange range_;
  double peak_nits_;
  std::vector<float> light_;
  std::vector<float> gains_;
};

// A pixel's light is that of its brightest primary, in cd/m², as in CTA-861.3.
struct LightTally {
  double sum = 0;
  double capped_sum = 0;  // With no pixel counting for more than the ceiling.
  float peak = 0;
  // The most that all of a square of 4 by 4 pixels reaches. Squares start on even columns and on
  // every fourth row.
  float square_peak = 0;
  float highest_luma = 0;  // A level of the band's Decoding.

  void add(const LightTally& other) {
    sum += other.sum;
    capped_sum += other.capped_sum;
    peak = std::max(peak, other.peak);
    square_peak = std::max(square_peak, other.square_peak);
    highest_luma = std::max(highest_luma, other.highest_luma);
  }
};

// For a band that is not smoothed.
LightTally tally_light(const Band& band, const LightCurve& curve, float ceiling);
LightTally tally_light_reference(const Band& band, const LightCurve& curve, float ceiling);

}  // namespace testsignal

// Gamut by EBU R 103, and the light levels of PQ and HLG.
#pragma once

#include <string>

#include "common/levels/gamut/gamut_rows.h"
#include "common/levels/gamut/light_rows.h"
#include "common/workers.h"

namespace testsignal {

struct GamutSettings {
  unsigned left = 0, right = 0, top = 0, bottom = 0;  // Pixels left out.
  // In per cent: R 103's preferred range, which is 5 to 246 in 8-bit codes.
  double min_level = luma_scale(8, Range::limited).percent(5);
  double max_level = luma_scale(8, Range::limited).percent(246);
  double max_area = 1;
  double hlg_peak_nits = kHlgNominalPeakNits;
  unsigned threads = 1;
};

// Levels are in per cent, and areas in per cent of the measured area.
struct Gamut {
  double rgb_max, rgb_min;
  double area_out, area_above, area_below;
  std::array<double, 4> signal_areas;  // Of R', G', B' and Y'.
  Rect place;                          // Holds all that is out, in the whole picture's pixels.
};

// In cd/m².
struct Light {
  double max, average;
  // What the picture surely holds, although subsampling and coding overshoot at sharp edges.
  double held_max, held_average;
};

// What a stream says of itself, in cd/m². 0 is unknown.
struct ContentLight {
  double max_cll = 0;
  double max_fall = 0;
};

// Each is empty for a picture that passes.
std::string violation_of(const Gamut& gamut, const GamutSettings& settings, const Format& format);
std::string violation_of(const Light& light, const ContentLight& declared, const Format& format);

// Both measurements throw Error for settings that cannot be followed.
class GamutMeter {
 public:
  explicit GamutMeter(const Format& format) : format_(format) {}

  Gamut gamut(const Frame& frame, const GamutSettings& settings);
  // Nothing for a picture that is neither PQ nor HLG.
  std::optional<Light> light(const Frame& frame, const GamutSettings& settings,
                             const ContentLight& declared);

 private:
  // One thread's.
  struct Share {
    explicit Share(const Format& format) : smoothed(format), plain(format) {}
    void measure_gamut(const Frame& frame, const Decoding& decoding, const GamutLimits& limits,
                       int first_band, int end_band);

    BandReader smoothed, plain;
    GamutTally tally;
    // Of the last frame, and so most likely of the next.
    int highest_band = 0, lowest_band = 0;
  };
  // Calls `work` for each thread's share of the frame's bands.
  void share_out(const Frame& frame, unsigned threads,
                 const std::function<void(Share&, int first_band, int end_band)>& work);

  Format format_;
  std::vector<Share> shares_;
  Workers workers_;
  std::optional<LightCurve> curve_;
};

}  // namespace testsignal

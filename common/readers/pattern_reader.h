// Hands each frame to the reader of the chosen pattern.
#pragma once

#include <optional>

#include "common/readers/bars/bars_reader.h"
#include "common/readers/charts/rp32_reader.h"
#include "common/readers/charts/rp38_reader.h"
#include "common/readers/charts/te179_reader.h"
#include "common/readers/marks/mark_finder.h"
#include "common/readers/rp10/rp10_reader.h"
#include "common/readers/rp133/rp133_reader.h"
#include "common/readers/zone_plate/zone_plate_reader.h"

namespace testsignal {

enum class Pattern { zone_plate, rp10, rp133, rp38_1, rp32, te179, bars };

struct PatternSettings : ZonePlateLimits,
                         ColourLimits,
                         Rp10Limits,
                         Rp133Limits,
                         Rp38Limits,
                         Rp32Limits,
                         Te179Limits,
                         BarsLimits {
  Pattern pattern = Pattern::zone_plate;
  double sample_rate_hz = 0;
  unsigned threads = 1;
};

class PatternReader {
 public:
  // Comes before the first frame.
  void set_format(const Format& format);
  // The next frame does not follow the last one.
  void restart();
  // The values include `diagnoses` and `diagnosis`.
  Finding read(const Frame& frame, const PatternSettings& settings);

 private:
  struct Tools {
    explicit Tools(const Format& format) : luma(format), marks(format), bars(format) {}
    LumaPlane luma;
    MarkFinder marks;
    BarsReader bars;
  };

  Finding read_grey(const Frame& frame, Tools& tools, const PatternSettings& settings);
  Finding read_fields(const Frame& frame, LumaPlane& luma, const PatternSettings& settings);
  Finding read_pattern(const Frame& frame, const Plane& luma, const PatternSettings& settings);

  std::optional<Tools> tools_;
  Rp32Reader steadiness_;
  uint64_t frames_ = 0;

  std::vector<std::string> last_names_;
};

}  // namespace testsignal

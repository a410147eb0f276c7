// Luminance levels of component video, as IEEE 205 measures them.
#pragma once

#include <optional>
#include <string>

#include "common/levels/level_rows.h"
#include "common/video/row_reader.h"
#include "common/workers.h"

namespace testsignal {

enum class FieldChoice { both, first, second };

struct LevelSettings {
  FilterKind filter = FilterKind::lum;
  double setup = 0;
  double sample_rate_hz = 0;
  unsigned left = 0, right = 0, top = 0, bottom = 0;  // Pixels left out.
  FieldChoice field = FieldChoice::both;

  // In IRE. Unset, they are EBU R 103's preferred range, whatever the set-up.
  std::optional<double> max_level;
  std::optional<double> min_level;
  double max_area = 1;  // Per cent.

  unsigned threads = 1;  // 0 for one on each core. The levels are the same on any number.

  double max_ire() const;
  double min_ire() const;
};

// Levels are in IRE, areas in per cent of the measured area.
struct Levels {
  double white_peak, black_peak, average;
  double area_above, area_below;
  double area_at_white, area_at_black;
};

// Where the settings' limits lie among a scale's codes. Throws Error if they cross.
TallyLimits tally_limits(const LevelSettings& settings, const Scale& scale);
Levels levels_of(const Tally& tally, const Scale& scale, double setup);
// Empty for legal levels.
std::string violation_of(const Levels& levels, const LevelSettings& settings);

class LevelMeter {
 public:
  explicit LevelMeter(const Format& format) : readers_(1, LumaReader(format)) {}

  // Throws Error if the settings leave nothing to measure.
  Levels measure(const Frame& frame, const LevelSettings& settings);

 private:
  std::vector<LumaReader> readers_;  // One for each band.
  LevelFilter filter_;
  Workers workers_;
};

}  // namespace testsignal

// How a picture is to be read as a composite signal.
#pragma once

#include "common/composite/raster.h"
#include "common/levels/level_meter.h"

namespace testsignal {

enum class SignalKind { component, composite };

// For a composite signal, a `sample_rate_hz` of 0 means that a row is one whole line. `left` and
// `right` count from the ends of the picture's part of a line, `top` and `bottom` in each field.
struct CompositeSettings : LevelSettings {
  SignalKind signal = SignalKind::component;
  bool signal_is_set = false;  // Until it is, caps that describe a composite signal decide.
  Standard standard = Standard::automatic;
  double blanking_code = 0;  // 0 for the raster's, scaled to the picture's depth.
  double white_code = 0;
  bool dc_restore = true;
  unsigned first_line = 0;  // 0 for no bound.
  unsigned last_line = 0;
};

}  // namespace testsignal

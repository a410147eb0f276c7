// All of the screen that stays the same from frame to frame: the graticule, its labels, the header.
#pragma once

#include "common/scope/layout.h"

namespace testsignal {

struct FaceSpec {
  int width = 0;
  int height = 0;
  ScopeDisplay display;
  ScopeTiming timing;
  ScopeCalibration calibration;
  FilterKind filter = FilterKind::lum;
  FieldChoice field = FieldChoice::both;
  unsigned first_line = 0;  // 0 for no bound.
  unsigned last_line = 0;
  double min_ire = 0;
  double max_ire = 0;
  std::string input;  // A few words on the input, for the header.

  bool operator==(const FaceSpec&) const = default;
};

// A level in the display's units. `step_ire` is the smallest difference that has to show.
std::string level_text(double ire, double step_ire, ScopeUnits units,
                       const ScopeCalibration& calibration);
const char* unit_text(ScopeUnits units);

void paint_face(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                Typesetter& typesetter);

}  // namespace testsignal

// The waveform monitor's front panel.
#pragma once

#include <string>

#include "common/composite/meter/composite_settings.h"
#include "common/scope/waveform/time_base.h"

namespace testsignal {

enum class ScopeView { waveform, picture };
enum class ScopeUnits { ire, millivolts, codes };

// What the screen shows, apart from the signal.
struct ScopeDisplay {
  ScopeView view = ScopeView::waveform;
  ScopeUnits units = ScopeUnits::ire;
  TimeBase time_base;
  bool parade = false;  // The unfiltered trace stands left of the filtered one.
  unsigned line = 0;    // 0 for all.
  double gain = 1;
  double centre_ire = 35;
  bool readings = true;
  std::string label;

  bool operator==(const ScopeDisplay&) const = default;
};

struct ScopeSettings : CompositeSettings {
  ScopeDisplay display;
  double intensity = 1;
};

}  // namespace testsignal

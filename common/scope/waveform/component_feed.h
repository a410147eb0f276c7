// An ordinary picture as the waveform monitor's signal.
#pragma once

#include "common/scope/scope_settings.h"
#include "common/video/row_reader.h"

namespace testsignal {

// The signal reads `frame` through `reader`, so both must outlive it.
ScopeSignal component_signal(const Frame& frame, LumaReader& reader, const ScopeSettings& settings);

}  // namespace testsignal

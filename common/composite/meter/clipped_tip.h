// The level of a sync tip whose lowest excursions are cut off. A .tbc file keeps under 1 IRE below
// PAL's tip, so half of a LaserDisc's pilot burst is lost, and every mean reads high.
#pragma once

#include <optional>
#include <span>

#include "common/composite/meter/smoother.h"

namespace testsignal {

// Each tip is `length` samples from one of `starts`. `has_wave` says that more than noise rides on
// them. The result is in codes, for each tip, and empty for one that is not cut off.
std::vector<std::optional<double>> clipped_tip_levels(const SampleStream& stream,
                                                      std::span<const int> starts, int length,
                                                      bool has_wave, const Smoother& smoother);

}  // namespace testsignal

// Judges where the source's channels have gone, and how loud and which way up they are.
#pragma once

#include "common/card/sound/sound_reader.h"
#include "common/card/verdict/limits.h"
#include "common/report/diagnoses.h"

namespace testsignal {

struct MixVerdict {
  Diagnoses faults;
  std::string change;
  std::optional<double> level_error_db;  // The largest. A downmix has no one right level.
  std::vector<int> carrying;             // The channels that hold a tone.
};

MixVerdict judge_mix(const Heard::Mix& mix, int source_channels, const ChainLimits& limits);

}  // namespace testsignal

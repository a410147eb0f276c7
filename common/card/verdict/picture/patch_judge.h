// Judges the card's flat patches: levels, colours, and the transfer function.
#pragma once

#include "common/card/reading/patches.h"
#include "common/card/verdict/limits.h"
#include "common/report/diagnoses.h"

namespace testsignal {

struct PatchVerdict {
  Diagnoses faults;
  Record figures;
  bool judged_levels = false;  // Not after tone mapping, which has no one right answer.
  bool judged_colour = false;
  bool converted = false;       // The pixels were given the label's transfer function or primaries.
  bool clipped_beyond = false;  // Levels past black and white are gone, though the format has them.
};

// Needs the greys.
PatchVerdict judge_patches(const CardPatches& patches, const CardDescription& card,
                           const Format& format, const ChainLimits& limits);

}  // namespace testsignal

// Judges lip sync and its drift.
#pragma once

#include "common/card/verdict/limits.h"
#include "common/card/verdict/time/cadence.h"

namespace testsignal {

// Comes before the sound is judged, and after the pictures' time.
void judge_drift(const LipSync& sync, const CadenceFindings& cadence, const ChainLimits& limits,
                 Verdict& verdict);
// Comes last, since other faults move the sound too.
void judge_lip_sync(const LipSync& sync, const CadenceFindings& cadence,
                    const CardDescription& card, const ChainLimits& limits, Verdict& verdict);

}  // namespace testsignal

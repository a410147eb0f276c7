#pragma once

#include "cli/options.h"
#include "cli/report/verdict.h"

namespace testsignal::cli {

// Throws Error for a signal, fault, limit or property that does not exist.
void check_options(const Options& options);
// Reads the input, works out what it is, and judges it. Throws only for bad options: what goes
// wrong with the input is the verdict's error.
Verdict check(const Options& options);

}  // namespace testsignal::cli

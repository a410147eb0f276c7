#pragma once

#include "cli/options.h"
#include "cli/report/verdict.h"

namespace testsignal::cli {

// Makes the signal, runs the user's command on it, and checks what that wrote. Throws Error for
// bad options.
Verdict trial(const Options& options);

}  // namespace testsignal::cli

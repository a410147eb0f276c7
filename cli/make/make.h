#pragma once

#include "cli/options.h"

namespace testsignal::cli {

// The elements that make the signal, and so take --set.
std::vector<std::string> sources_of(const Options& options);
// Writes the file, and says what it holds. Throws Error.
std::string make(const Options& options);

}  // namespace testsignal::cli

// Which of the machine's instruction sets the kernels use.
#pragma once

#include <string>

namespace testsignal {

// Highway's name of the one in use: the best that is built, supported and allowed.
std::string simd_in_use();

// Allows none better than the one named, in either case. Throws Error if the machine or the build
// has none of that name. It holds for every user of Highway's library in the process.
void limit_simd(const std::string& name);

}  // namespace testsignal

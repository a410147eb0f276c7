#pragma once

#include <cstdint>
#include <string>

namespace testsignal {

// printf into a string, with a decimal point whatever the locale.
[[gnu::format(printf, 1, 2)]] std::string text(const char* format, ...);

// "1 frame", "2 frames".
std::string counted(uint64_t count, const std::string& noun);

}  // namespace testsignal

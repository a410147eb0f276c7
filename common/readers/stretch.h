// A chart that was scaled to another aspect ratio has shapes that are too wide or too narrow.
#pragma once

#include <array>

namespace testsignal {

// The factors of width that a search tries, the likeliest first. They lie about 10 % apart.
constexpr std::array kStretches = {1.0,  0.91, 1.1,  0.83, 1.21, 0.75, 1.33, 0.68,
                                   1.46, 0.62, 1.61, 0.56, 1.78, 0.5,  2.0};

}  // namespace testsignal

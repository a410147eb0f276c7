// The line across the top of an instrument's screen.
#pragma once

#include "common/scope/layout.h"
#include "common/video/format.h"

namespace testsignal {

// What does not fit is left out, from the last.
struct HeaderWords {
  std::vector<std::string> settings;  // Those that an operator must know to read the screen.
  std::string label;
  std::string input;
};

// "1920x1080p I420 limited range"
std::string describe_picture(const Format& format);

// The header leaves room at its right end for the clock. A screen without lettering has neither.
void paint_header(const Screen& screen, const Layout& layout, const HeaderWords& words,
                  Typesetter& typesetter);
void paint_clock(const Screen& screen, const Layout& layout, const std::string& clock,
                 Typesetter& typesetter);

}  // namespace testsignal

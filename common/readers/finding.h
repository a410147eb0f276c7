// What a pattern reader makes of one frame.
#pragma once

#include <cmath>
#include <string>

#include "common/report/record.h"
#include "common/text.h"

namespace testsignal {

struct Finding {
  bool found = true;
  Record values;
  std::string violation;  // Names each damage that breaks a limit. Empty for a frame that passes.

  static Finding missing(const std::string& sentence) { return {false, {}, sentence}; }

  // An empty sentence adds nothing.
  void violate(const std::string& sentence) {
    violation += violation.empty() || sentence.empty() ? sentence : "; " + sentence;
  }

  // Sets a figure in per cent whose size is limited by the property max-<name>.
  void check(const char* name, double percent, const std::string& damage, double limit) {
    values.set(name, percent);
    if (std::abs(percent) <= limit) return;
    violate(text("%s: %s is %.3g %%, past max-%s %g", damage.c_str(), name, percent, name, limit));
  }
};

}  // namespace testsignal

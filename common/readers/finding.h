// What a pattern reader makes of one frame.
#pragma once

#include <cmath>
#include <string>

#include "common/report/diagnoses.h"
#include "common/text.h"

namespace testsignal {

struct Finding {
  bool found = true;
  Record values;
  Diagnoses diagnoses;
  std::string violation;   // Names each damage that breaks a limit. Empty for a frame that passes.
  uint32_t sentences = 0;  // In `violation`.

  static Finding missing(const std::string& sentence) {
    Finding finding;
    finding.found = false;
    finding.violate(Fault::not_found, sentence);
    return finding;
  }

  // An empty sentence adds nothing. One fault may have several, for its several symptoms.
  void violate(Fault fault, const std::string& sentence) {
    if (sentence.empty()) return;
    diagnoses.add(fault, sentence);
    violation += sentences++ == 0 ? sentence : "; " + sentence;
  }
  void violate(const Diagnoses& faults) {
    for (const auto& [fault, sentence] : faults.entries()) violate(fault, sentence);
  }

  // Sets a figure in per cent whose size is limited by the property max-<name>.
  void check(Fault fault, const char* name, double percent, const std::string& damage,
             double limit) {
    values.set(name, percent);
    if (std::abs(percent) <= limit) return;
    violate(fault,
            text("%s: %s is %.3g %%, past max-%s %g", damage.c_str(), name, percent, name, limit));
  }
};

}  // namespace testsignal

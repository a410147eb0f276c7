#include "cli/report/verdict.h"

#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {

std::string Verdict::Finding::whole_text() const {
  return as_sentence(text) + (cause.empty() ? "" : " Usual cause: " + cause + ".");
}

Verdict::Outcome Verdict::outcome() const {
  if (!faults.empty()) return Outcome::failed;
  return error.empty() ? Outcome::passed : Outcome::unmeasured;
}

std::string Verdict::headline() const {
  if (!faults.empty()) return "FAILED: " + counted(faults.size(), "fault");
  if (error.empty()) return "PASSED";
  return signal.empty() ? "NOT MEASURED" : "INCOMPLETE";
}

}  // namespace testsignal::cli

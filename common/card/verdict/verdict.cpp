#include "common/card/verdict/verdict.h"

namespace testsignal {

void LastingFaults::add(double time, const Diagnoses& seen) {
  ++readings_;
  for (auto& [fault, account] : accounts_) {
    if (!seen.has(fault)) account.run_start.reset();
  }
  for (const auto& [fault, sentence] : seen.entries()) {
    Account& account = accounts_[fault];
    account.seen.add(time);
    account.run_start = account.run_start.value_or(time);
    if (account.lasting_since) continue;
    account.sentence = sentence;
    if (time - *account.run_start >= least_seconds_(fault))
      account.lasting_since = account.run_start;
  }
}

void LastingFaults::judge(bool at_end, Verdict& verdict) const {
  for (const auto& [fault, account] : accounts_) {
    if (account.lasting_since || (at_end && 2 * account.seen.count > readings_)) {
      verdict.add(fault, account.lasting_since.value_or(account.seen.first_time), account.sentence);
    }
  }
}

}  // namespace testsignal

// What the judges have to say, and the small accounts that they keep for it.
#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "common/report/diagnoses.h"

namespace testsignal {

struct Verdict {
  Diagnoses faults;
  std::map<Fault, double> first_times;  // Running times, in seconds.
  std::set<Fault> checked;
  std::vector<std::string> changes;
  std::vector<std::string> unmeasured;
  Record figures;

  void add(Fault fault, double first_time, const std::string& sentence) {
    if (sentence.empty() || faults.has(fault)) return;
    faults.add(fault, sentence);
    first_times[fault] = first_time;
  }
  bool has_any(std::initializer_list<Fault> some) const {
    return std::any_of(some.begin(), some.end(), [&](Fault fault) { return faults.has(fault); });
  }
};

// Which of the stream's ends are the chain's doing, and not where someone began or ceased to look.
struct Ends {
  bool start = true;
  bool end = true;
};

// How often something happened, and when first.
struct Tally {
  uint64_t count = 0;
  double first_time = 0;

  void add(double time, uint64_t more = 1) {
    if (count == 0) first_time = time;
    count += more;
  }
};

// Tells a fault from a passing reading, such as an encoder's first frame gives. A fault stands once
// it has lasted, or, at the end, if most readings have had it.
class LastingFaults {
 public:
  // `least_seconds` says how long each fault has to last.
  explicit LastingFaults(double (*least_seconds)(Fault)) : least_seconds_(least_seconds) {}

  void add(double time, const Diagnoses& seen);
  void judge(bool at_end, Verdict& verdict) const;

 private:
  struct Account {
    Tally seen;
    std::optional<double> run_start;
    std::optional<double> lasting_since;
    std::string sentence;
  };

  double (*least_seconds_)(Fault);
  uint64_t readings_ = 0;
  std::map<Fault, Account> accounts_;
};

}  // namespace testsignal

// A test pattern, through patternanalyzer: throughout the input, or as bars on its leader.
#pragma once

#include "cli/check/exam.h"

namespace testsignal::cli {

class PatternExam {
 public:
  // Looks for each of `patterns`. One that is `expected` is read in every frame, found or not.
  PatternExam(const Context& context, std::vector<std::string> patterns, bool expected);

  void take(const Piece& frame);
  // While bars go by: the last time at which they were seen to be absent.
  std::optional<double> bars_since() const;
  // Whether the pattern fills the input, but for a second at either end.
  bool is_throughout() const;
  void conclude(Verdict& verdict);
  void conclude_leader(Verdict& verdict);

 private:
  void search(const Piece& frame);
  void read(const Piece& frame);

  const Context& context_;
  std::vector<std::string> patterns_;
  bool is_expected_;
  std::optional<double> first_time_;
  double next_search_ = 0;  // Seconds into the input.
  double absent_at_ = -1;

  std::string pattern_;
  std::unique_ptr<Rig> rig_;
  std::optional<TimeRange> seen_;
  bool is_present_ = false;
  bool has_ended_ = false;
  FaultLog faults_;
  Readout settled_;  // A reading from after any fade, and its frame.
  Piece settled_frame_;
  Plot levels_ = {"Black and white", "%", "", {{"white", {}}, {"black", {}}}, {}};
};

}  // namespace testsignal::cli

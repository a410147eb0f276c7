// The test card, through chainanalyzer.
#pragma once

#include "cli/check/exam.h"
#include "cli/media/sounds.h"

namespace testsignal::cli {

class CardExam {
 public:
  // A card that is not `expected` is looked for in only some of the later frames.
  CardExam(const Context& context, bool expected);

  void take(const Piece& piece);
  bool has_found() const { return has_found_; }
  // `sample` stands in for a fault that has no frame of its own. A `partial` input was not read to
  // its end.
  void conclude(const Piece& sample, bool partial, Verdict& verdict);

 private:
  void take_picture(const Piece& frame);
  void note(const std::vector<Readout>& readings);
  void add_faults(const Piece& sample, Verdict& verdict) const;

  const Context& context_;
  std::unique_ptr<Rig> rig_;
  int joined_tracks_ = 1;
  std::optional<TrackJoiner> joiner_;
  bool has_found_ = false;
  std::unique_ptr<Rig> scout_;
  std::vector<Piece> unseen_;  // By the analyzer, since the scout last looked.
  uint64_t frames_ = 0;
  Piece latest_;
  FaultLog first_frames_;
  Plot levels_ = {"Black and white", "%", "", {{"white", {}}, {"black", {}}}, {}};
  Plot sync_ = {"Lip sync (plus is early sound)", "ms", "", {{"", {}}}, {}, 10};
  Plot cadence_ = {"Cadence error", "ms", "", {{"", {}}}, {}, 10};
};

}  // namespace testsignal::cli

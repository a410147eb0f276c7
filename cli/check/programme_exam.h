// Any picture: its levels and gamut, or a composite capture's levels and test lines.
#pragma once

#include "cli/check/exam.h"

namespace testsignal::cli {

class ProgrammeExam {
 public:
  ProgrammeExam(const Context& context, bool levels_alone);

  // Line-up signals break the limits on purpose, so nothing after `bars_since` counts.
  void take(const Piece& frame, std::optional<double> bars_since);
  // The frame that shows a fault best, if there is one.
  const Piece* worst_frame() const;
  void conclude(Verdict& verdict);

 private:
  void judge_gamut(const Piece& frame);
  void conclude_gamut(Verdict& verdict);
  void conclude_test_lines(Verdict& verdict);

  const Context& context_;
  std::unique_ptr<Rig> levels_;
  std::unique_ptr<Rig> gamut_;
  std::unique_ptr<Rig> test_lines_;
  FaultLog faults_;
  Plot level_plot_ = {
      "Levels", "IRE", "", {{"white peak", {}}, {"black peak", {}}, {"average", {}}}, {}};
  Plot gamut_plot_ = {"Area out of gamut", "% of the picture", "", {{"", {}}}, {}};
  Plot light_plot_ = {"Light", "cd/m²", "", {{"peak", {}}, {"average", {}}}, {}};
};

}  // namespace testsignal::cli

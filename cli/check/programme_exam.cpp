#include "cli/check/programme_exam.h"

namespace testsignal::cli {

ProgrammeExam::ProgrammeExam(const Context& context, bool levels_alone)
    : context_(context), levels_(context.rig("ieee205analyzer")) {
  level_plot_.limits = {levels_->property("min-level"), levels_->property("max-level")};
  if (levels_alone) return;
  if (context.outline.is_composite) {
    test_lines_ = context.rig("vitsanalyzer", {{"interval", std::to_string(GST_SECOND)}});
  } else {
    gamut_ = context.rig("gamutanalyzer");
    gamut_plot_.limits = {gamut_->property("max-area")};
  }
}

void ProgrammeExam::take(const Piece& frame, std::optional<double> bars_since) {
  const Readout levels = levels_->read(frame);
  add_points(level_plot_, frame.span().start, levels, {"white-peak", "black-peak", "average"});
  if (levels.number("sync-found") == 0.0) {
    faults_.add("no-sync", levels.complaint(), frame);
  } else if (!levels.get<bool>("passed")) {
    faults_.add("illegal-levels", levels.complaint(), frame,
                levels.get<double>("area-above") + levels.get<double>("area-below"));
  }
  if (test_lines_) test_lines_->push(frame);
  if (gamut_) judge_gamut(frame);
  if (bars_since) faults_.forget_after(*bars_since);
}

void ProgrammeExam::judge_gamut(const Piece& frame) {
  const Readout gamut = gamut_->read(frame);
  add_points(gamut_plot_, frame.span().start, gamut, {"area-out"});
  add_points(light_plot_, frame.span().start, gamut, {"light-max", "light-average"});
  if (gamut.get<bool>("passed")) return;
  // The sentence on gamut comes first, and the one on light after it.
  const std::string all = gamut.complaint();
  const bool is_too_bright = all.find("cd/m²") != std::string::npos;
  const size_t split = is_too_bright ? all.rfind("; ") : std::string::npos;
  if (!is_too_bright || split != std::string::npos) {
    faults_.add("out-of-gamut", all.substr(0, split), frame, gamut.get<double>("area-out"));
  }
  if (is_too_bright) {
    faults_.add("light-level", split == std::string::npos ? all : all.substr(split + 2), frame,
                gamut.get<double>("light-max"));
  }
}

const Piece* ProgrammeExam::worst_frame() const {
  const Piece* frame = faults_.frame_of("illegal-levels");
  return frame != nullptr ? frame : faults_.frame_of("out-of-gamut");
}

void ProgrammeExam::conclude(Verdict& verdict) {
  levels_->finish();
  const Readout& levels = levels_->summary();
  const bool is_composite = levels.find("sync-found") != nullptr;
  faults_.write(context_, verdict);
  verdict.checked.emplace_back("illegal-levels");
  if (is_composite) verdict.checked.emplace_back("no-sync");
  add_row(verdict, "Levels",
          {levels.spell("white peak %.2f IRE", "white-peak"),
           levels.spell("black peak %.2f", "black-peak"), levels.spell("average %.2f", "average")});
  add_row(verdict, "Area",
          {levels.spell("at most %.2f %% too high", "area-above"),
           levels.spell("%.2f %% too low", "area-below"),
           levels.spell("%.2f %% at white", "area-at-white"),
           levels.spell("%.2f %% at black", "area-at-black")});
  if (is_composite) {
    add_row(verdict, "Composite",
            {levels.spell("sync %.1f IRE", "sync"), levels.spell("burst %.1f", "burst"),
             levels.spell("set-up %.1f", "setup"), levels.spell("white %.1f", "white"),
             levels.spell("peak %.1f", "composite"), levels.spell("noise %.2f", "noise"),
             levels.spell("hum %.2f", "hum")});
  }
  add_figures(verdict, levels, "levels");
  verdict.plots.push_back(level_plot_);
  if (gamut_) conclude_gamut(verdict);
  if (test_lines_) conclude_test_lines(verdict);
}

void ProgrammeExam::conclude_gamut(Verdict& verdict) {
  gamut_->finish();
  const Readout& gamut = gamut_->summary();
  verdict.checked.emplace_back("out-of-gamut");
  if (gamut.number("max-cll")) verdict.checked.emplace_back("light-level");
  add_row(verdict, "Gamut",
          {gamut.spell("R′G′B′ from %.1f %%", "rgb-min") + gamut.spell(" to %.1f %%", "rgb-max"),
           gamut.spell("at most %.2f %% of a frame outside EBU R 103", "area-out")});
  add_row(
      verdict, "Light",
      {gamut.spell("MaxCLL %.0f cd/m²", "max-cll"), gamut.spell("MaxFALL %.0f cd/m²", "max-fall")});
  add_figures(verdict, gamut, "gamut");
  verdict.plots.insert(verdict.plots.end(), {gamut_plot_, light_plot_});
}

void ProgrammeExam::conclude_test_lines(Verdict& verdict) {
  test_lines_->finish();
  const Readout& lines = test_lines_->summary();
  add_row(
      verdict, "Test lines",
      {lines.get<bool>("found") ? "" : "none found", lines.spell("bar %.1f IRE", "bar"),
       lines.spell("tilt %.1f %%", "tilt"), lines.spell("pulse to bar %.1f %%", "pulse-to-bar"),
       lines.spell("K %.1f %%", "k-factor"), lines.spell("non-linearity %.1f %%", "nonlinearity"),
       lines.spell("chroma gain %.1f %%", "chroma-gain"),
       lines.spell("chroma delay %.0f ns", "chroma-delay"),
       lines.spell("differential gain %.1f %%", "differential-gain"),
       lines.spell("differential phase %.1f°", "differential-phase"),
       lines.spell("S/N %.1f dB", "snr"), lines.spell("weighted %.1f dB", "snr-weighted")});
  add_figures(verdict, lines, "vits");
  add_curves(verdict, lines);
}

}  // namespace testsignal::cli

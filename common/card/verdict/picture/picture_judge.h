// Judges each survey of the picture, and keeps the faults that last.
#pragma once

#include "common/card/reading/card_reader.h"
#include "common/card/verdict/picture/patch_judge.h"
#include "common/card/verdict/verdict.h"

namespace testsignal {

class PictureJudge {
 public:
  PictureJudge();

  // Returns the survey's figures.
  Record add(double time, const CardFrame& read, const Format& format, const ChainLimits& limits);
  void judge(bool at_end, Verdict& verdict) const;

  // Of the latest survey.
  const std::optional<Framing>& framing() const { return framing_; }
  bool converted_colour() const { return patch_verdict_.converted; }

 private:
  struct Look;
  void judge_flats(Look& look);

  LastingFaults faults_;
  HeldRecord figures_;
  std::set<Fault> checked_;
  std::optional<Framing> framing_;

  // Fitting colours is slow, and they seldom change.
  std::vector<double> judged_;
  PatchVerdict patch_verdict_;
};

}  // namespace testsignal

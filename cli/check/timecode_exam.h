// Every timecode of an input: in the picture, in the sound, in ancillary data and in the container.
#pragma once

#include <map>

#include "cli/check/exam.h"
#include "common/timecode/timecode.h"

namespace testsignal::cli {

class TimecodeExam {
 public:
  explicit TimecodeExam(const Context& context);

  void take(const Piece& piece);
  void conclude(const std::string& container_timecode, Verdict& verdict);
  bool has_ltc() const { return stamps_.contains("ltc"); }

 private:
  // The first timecode of one carrier.
  struct Stamp {
    Timecode timecode;
    double time;
    double rate;  // Of its frames.
  };

  void take_picture(const Piece& frame);
  void take_words(int track, const std::vector<Readout>& words);
  void stamp(const std::string& carrier, const std::string& timecode, double time, double rate);
  static void conclude_carrier(const std::string& carrier, const Readout& summary,
                               const std::string& first_break, Verdict& verdict);
  void compare(Verdict& verdict) const;

  const Context& context_;
  std::unique_ptr<Rig> marks_;
  std::unique_ptr<Rig> ancillary_;
  std::map<int, std::unique_ptr<Rig>> tracks_;
  int ltc_track_ = 0;
  std::string ltc_break_;
  std::optional<double> first_time_;  // Of the picture, or of the sound where there is none.
  double frame_rate_ = 0;
  uint64_t frames_ = 0;
  bool has_marks_ = false;
  std::map<std::string, Stamp> stamps_;
  FaultLog faults_;
};

}  // namespace testsignal::cli

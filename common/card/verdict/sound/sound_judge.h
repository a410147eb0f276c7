// Judges the card's sound: its channels, polarity, level and continuity.
#pragma once

#include "common/card/sound/sound_reader.h"
#include "common/card/verdict/limits.h"
#include "common/card/verdict/sound/lip_sync.h"

namespace testsignal {

class SoundJudge {
 public:
  SoundJudge();

  // Throws Error for more channels, or another rate, than can be heard.
  void set_format(int rate, int channels);
  // The next samples do not follow the last.
  void restart();
  void add(std::span<const float> samples, std::optional<double> time, LipSync& sync);
  // Judges the channels of what has been added, once the picture has said how many there were.
  void compare_channels(int source_channels, const ChainLimits& limits);

  // When the pictures begin and end, in running time and in the source's.
  struct Extent {
    double time;
    double source_time;
  };
  struct Pictures {
    Extent first;
    Extent last;
    Ends ends;  // Those that the sound has to reach.
  };
  void judge(const ChainLimits& limits, bool at_end, const Pictures& pictures,
             Verdict& verdict) const;

 private:
  struct Gaps {
    Tally tally;
    double longest = 0;
    double last_time = 0;
    void add(const Heard::Gap& gap);
  };

  void judge_absence(bool at_end, const Pictures& pictures, Verdict& verdict) const;
  void judge_gaps(const ChainLimits& limits, bool at_end, const Pictures& pictures,
                  Verdict& verdict) const;

  int rate_ = 0;
  int channels_ = 0;
  std::optional<SoundReader> reader_;
  double seconds_ = 0;
  bool sounded_ = false;

  LastingFaults faults_;
  std::vector<Heard::Mix> waiting_;  // For the picture to say how many channels there were.
  std::optional<Heard::Time> first_time_;
  std::optional<Heard::Time> last_time_;
  std::string change_;
  bool judged_level_ = false;
  double level_error_db_ = 0;
  std::set<int> carrying_;  // The channels that have held a tone.
  std::map<int, Gaps> silences_;
  Gaps holes_;
  Gaps slips_;
};

}  // namespace testsignal

// LTC has no checksum, so a word is believed only as one of a run that counts in step with time.
#pragma once

#include <optional>
#include <vector>

#include "common/timecode/ltc/ltc_decoder.h"
#include "common/timecode/word.h"

namespace testsignal {

constexpr int kLongestLtcGapWords = 30;  // A run ends after this many without a word.

struct LtcWord {
  Timecode timecode;
  std::optional<uint32_t> user_bits;  // Nothing if they may be damaged.
  double start = 0;                   // Of the first edge. Sample N lies at N.
  double length = 0;                  // In samples: the mean of the run's last words.
  double level = 0;                   // Half of the step at its edges.
  int channel = 0;
};

class LtcRuns {
 public:
  explicit LtcRuns(int sample_rate) : sample_rate_(sample_rate) {}

  // Appends the words that `sighting` lets us believe: itself if it continues the run, and those
  // that waited for it if it completes a new one. False if there are none.
  bool add(const LtcSighting& sighting, std::vector<LtcWord>& words);
  // The same for a sighting that is too doubtful to help start a run.
  bool continue_run(const LtcSighting& sighting, std::vector<LtcWord>& words);
  // The audio has ended. A clip that is too short for a run is believed if nothing in it is amiss.
  void finish(std::vector<LtcWord>& words);

 private:
  struct Counting {
    FrameRate rate;
    int step;  // 1, or 0 from a generator that is held.
  };
  struct Run {
    void extend(const LtcSighting& sighting);
    TimecodeWord unpack(const LtcSighting& sighting) const;
    LtcWord word_of(const LtcSighting& sighting) const;

    Counting counting;
    LtcSighting last;
    bool has_polarity;  // Not every generator sets the correction bit.
    double mean_length = 0;
    int lengths = 0;  // How many are in the mean.
    int repeats = 1;  // Of the last word's user bits.
    std::optional<uint32_t> steady_user_bits = std::nullopt;
  };

  static bool follows(const LtcSighting& earlier, const LtcSighting& later, Counting counting);
  std::optional<Counting> counting_of_waiting() const;
  void start_run(std::vector<LtcWord>& words);

  int sample_rate_;
  std::optional<Run> run_;
  std::vector<LtcSighting> waiting_;  // They agree with each other, and not with the run.
  bool flawless_ = true;              // No word has disagreed yet.
};

}  // namespace testsignal

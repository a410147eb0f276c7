// LTC has no checksum, so a word is believed only as one of a run that counts in step with time.
#pragma once

#include <optional>
#include <vector>

#include "common/timecode/ltc/ltc_sighting.h"
#include "common/timecode/word.h"

namespace testsignal {

constexpr int kLongestLtcGapWords = 30;  // A run ends after this many without a word.
// The ways to count. 23.976 and 29.97 without drop frame cannot be told from 24 and 30.
constexpr std::array<FrameRate, 3> kLtcCounts = {{{24, 1}, {25, 1}, {30000, 1001}}};

struct LtcWord {
  Timecode timecode;
  std::optional<uint32_t> user_bits;  // Nothing if they may be damaged.
  double start = 0;                   // Of the earliest edge. Sample N lies at N.
  double length = 0;                  // In samples. At a steady speed, the mean of the last words.
  double level = 0;                   // Half of the step at its edges.
  bool reverse = false;
  std::optional<FrameRate> counting;  // One of kLtcCounts, unless nothing has shown which.
  int channel = 0;
};

// Words from one's start to another's: 1 if the one follows the other without a gap.
template <class Word>
double words_between(const Word& earlier, const Word& later) {
  return 1 + 2 * (later.start - earlier.start - earlier.length) / (earlier.length + later.length);
}

// Away from play speed, only the turn of a second shows how the code counts, and so how fast it
// runs. A run's first words are held until then.
class LtcRuns {
 public:
  LtcRuns(int sample_rate, bool accept_lone_words)
      : sample_rate_(sample_rate), accept_lone_words_(accept_lone_words) {}

  // Appends the words that `sighting` lets us believe: itself if it continues the run, and those
  // that waited for it if it completes a new one. False if it is in no run yet.
  bool add(const LtcSighting& sighting, std::vector<LtcWord>& words);
  // The same for a sighting that is too doubtful to help start a run.
  bool continue_run(const LtcSighting& sighting, std::vector<LtcWord>& words);
  // Gives up waiting for words that have not come by this sample.
  void wait_until(double sample, std::vector<LtcWord>& words);
  // The audio has ended. A clip that is too short for a run is believed if nothing in it is amiss.
  void finish(std::vector<LtcWord>& words);

  // Of the run's last word.
  double length() const { return run_.value().mean_length; }

 private:
  struct Counting {
    std::vector<FrameRate> rates;  // All that fit, the likeliest first.
    int step;                      // 1, -1, or 0 from a generator that is held.
    bool assumed = false;          // The first is good enough to go by.

    bool is_settled() const { return assumed || rates.size() == 1; }
  };
  struct Run {
    void extend(const LtcSighting& sighting);
    TimecodeWord unpack(const LtcSighting& sighting) const;
    LtcWord word_of(const LtcSighting& sighting) const;

    Counting counting;
    LtcSighting last;
    bool has_polarity;  // Not every generator sets the correction bit.
    double mean_length;
    int lengths = 0;  // How many are in the mean.
    int repeats = 1;  // Of the last word's user bits.
    std::optional<uint32_t> steady_user_bits = std::nullopt;
  };

  std::optional<Counting> counting_of(std::span<const LtcSighting> sightings) const;
  Run run_of(std::span<const LtcSighting> sightings) const;
  void start_run(std::vector<LtcWord>& words);
  bool rejoin_run(std::vector<LtcWord>& words);
  void believe(const Run& run, std::span<const LtcSighting> sightings, std::vector<LtcWord>& words);
  void release_held(std::vector<LtcWord>& words);
  void drop_waiting(size_t count, std::vector<LtcWord>& words);

  int sample_rate_;
  bool accept_lone_words_;
  std::optional<Run> run_;
  std::vector<LtcWord> held_;
  std::optional<FrameRate> proven_rate_;  // By an earlier run.
  std::vector<LtcSighting> waiting_;      // They agree with each other, and not with the run.
  bool flawless_ = true;                  // No word has disagreed yet.
};

}  // namespace testsignal

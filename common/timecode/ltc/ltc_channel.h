// Reads the LTC of one channel: gathers the words that its gears see, and confirms them.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "common/timecode/ltc/ltc_decoder.h"
#include "common/timecode/ltc/ltc_gear.h"
#include "common/timecode/ltc/ltc_runs.h"

namespace testsignal {

class LtcChannel {
 public:
  LtcChannel(int sample_rate, bool accept_lone_words);

  // These append the words that are now believed. Samples must be finite, and come at most a
  // hundredth of a second at a time.
  void read(std::span<const float> samples, std::vector<LtcWord>& words);
  void finish(std::vector<LtcWord>& words);

  // The latest word, believed or not.
  const std::optional<LtcSighting>& last_sighting() const { return last_; }

 private:
  // A gear's word, which waits in case a better sighting of it comes.
  struct Offer {
    LtcSighting placed;
    size_t gear;
    LtcTrace trace;
    double skipped;  // The samples that the gear had not been given.
  };
  // The run's next word.
  struct Due {
    LtcSighting place;
    int tries = 0;
    double sample = HUGE_VAL;  // When to listen for it.
  };

  const LtcGear& play_gear() const { return gears_.front(); }
  bool has_recent_word() const;
  void take_play_gear();
  void rest_after(const LtcSighting& word);
  void forget_edges_before(double sample);
  void catch_up(bool is_ending, std::vector<LtcWord>& words);
  void gather_offers(size_t gear);
  void add_play_sighting(std::optional<LtcSighting> sighting, std::vector<LtcWord>& words);
  void take_offers(double ended_by, std::vector<LtcWord>& words);
  void add_sighting(const LtcSighting& sighting, std::vector<LtcWord>& words);
  void listen_before(double sample, std::vector<LtcWord>& words);
  void expect_after(const LtcSighting& sighting, double length, int tries);

  int sample_rate_;
  std::vector<LtcGear> gears_;
  std::array<LtcDecoder, kLtcSlicers> play_decoders_;
  std::vector<Offer> offers_;  // In order of time.
  std::optional<LtcSighting> last_;
  LtcRuns runs_;
  Due due_;

  // While words come cleanly at play speed, the other gears and libltc have nothing to add. What
  // has come since the last such word is kept for them.
  double resting_until_ = 0;
  std::vector<float> unread_samples_;
  std::array<LtcFilter::Edges, kLtcSlicers> unread_edges_;
  int64_t skipped_ = 0;
};

}  // namespace testsignal

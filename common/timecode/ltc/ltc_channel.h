// Reads the LTC of one channel: gathers the words that its gears see, and confirms them.
#pragma once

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
  };
  // The run's next word.
  struct Due {
    LtcSighting place;
    int tries = 0;
    int64_t sample = INT64_MAX;  // When to listen for it.
  };

  const LtcGear& play_gear() const { return gears_.front(); }
  void gather_offers();
  void follow_play_gear(std::vector<LtcWord>& words);
  void add_play_sighting(std::optional<LtcSighting> sighting, std::vector<LtcWord>& words);
  void take_offers(double ended_by, std::vector<LtcWord>& words);
  void add_sighting(const LtcSighting& sighting, std::vector<LtcWord>& words);
  void listen_before(int64_t sample, std::vector<LtcWord>& words);
  void expect_after(const LtcSighting& sighting, double length, int tries);

  int sample_rate_;
  std::vector<LtcGear> gears_;
  std::array<LtcDecoder, LtcGear::kSlicers> play_decoders_;
  std::vector<Offer> offers_;  // In order of time.
  std::optional<LtcSighting> last_;
  LtcRuns runs_;
  Due due_;
};

}  // namespace testsignal

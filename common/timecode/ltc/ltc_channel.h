// Reads the LTC of one channel: filter, slice, decode, time and confirm.
#pragma once

#include <span>
#include <vector>

#include "common/timecode/ltc/ltc_decoder.h"
#include "common/timecode/ltc/ltc_filter.h"
#include "common/timecode/ltc/ltc_runs.h"

namespace testsignal {

class LtcChannel {
 public:
  explicit LtcChannel(int sample_rate);

  // These append the words that are now believed. Samples must be finite.
  void read(std::span<const float> samples, std::vector<LtcWord>& words);
  void finish(std::vector<LtcWord>& words);

  // The latest word, believed or not.
  const std::optional<LtcSighting>& last_sighting() const { return last_; }

 private:
  // A Schmitt trigger, with the decoder of its edges.
  struct Slicer {
    LtcDecoder decoder;
    int side = 0;  // 1 or -1, once there has been a signal.
  };
  // The run's next word.
  struct Due {
    double start = 0;
    double length = 0;
    int tries = 0;
    int64_t sample = INT64_MAX;  // When to listen for it.
  };

  void add_edge(Slicer& slicer, double value, double threshold, std::vector<LtcWord>& words);
  void add_sighting(std::optional<LtcSighting> sighting, std::vector<LtcWord>& words);
  void listen(std::vector<LtcWord>& words);
  void expect_after(const LtcWord& word);
  void expect(double start, double length, int tries);

  int sample_rate_;
  LtcFilter filter_;
  // No one threshold suits every recording. A low one finds the weak ones of a dull or noisy
  // signal; a high one ignores the swing back that follows each edge of a high-passed signal.
  Slicer low_;
  Slicer high_;
  double mean_ = 0;  // Of the filtered signal's size, as is the peak.
  double peak_ = 0;
  double previous_ = 0;
  std::optional<LtcSighting> last_;
  LtcRuns runs_;
  Due due_;
};

}  // namespace testsignal

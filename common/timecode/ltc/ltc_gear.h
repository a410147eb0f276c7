// The front end of the LTC reader for one range of speeds: resample, filter, slice and decode.
#pragma once

#include <span>
#include <vector>

#include "common/timecode/ltc/ltc_filter.h"
#include "common/timecode/ltc/ltc_shuttle.h"

namespace testsignal {

class LtcGear {
 public:
  struct Range {
    double slowest;  // Words a second.
    double fastest;
    double short_seconds;  // The filter's two averages.
    double long_seconds;
    int sample_rate;  // What is enough, or 0 to take the audio as it comes.
  };

  LtcGear(int sample_rate, const Range& range);

  // At most 70 ms. Replaces the words, and the filter's edges.
  void read(std::span<const float> samples);
  void finish();

  // The positions are in this gear's own samples, as are the filter's.
  std::span<const LtcTrace> words() const { return words_; }
  const LtcFilter& filter() const { return filter_; }

  // Where a word lies in the audio.
  LtcSighting place(LtcSighting sighting) const;
  // The same with its level and exact time, for one that ended in the last few reads.
  LtcSighting measure(const LtcTrace& trace) const;

 private:
  std::span<const float> thin(std::span<const float> samples);
  std::span<const float> interpolate(std::span<const float> samples);

  double step_;  // The audio's samples in one of ours: a half, or a whole number.
  double sample_rate_;
  std::vector<float> unused_;  // The audio that resampling still needs.
  std::vector<float> resampled_;
  LtcFilter filter_;
  std::array<LtcShuttle, kLtcSlicers> decoders_;
  std::vector<LtcTrace> words_;
};

}  // namespace testsignal

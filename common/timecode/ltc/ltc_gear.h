// The front end of the LTC reader for one range of speeds: resample, filter, slice and decode.
#pragma once

#include <span>
#include <vector>

#include "common/timecode/ltc/ltc_filter.h"
#include "common/timecode/ltc/ltc_shuttle.h"

namespace testsignal {

class LtcGear {
 public:
  // No one threshold suits every recording. A low one finds the weak ones of a dull or noisy
  // signal; a high one ignores the swing back that follows each edge of a high-passed signal.
  static constexpr int kSlicers = 2;

  struct Range {
    double slowest;  // Words a second.
    double fastest;
    double short_seconds;  // The filter's two averages.
    double long_seconds;
    int sample_rate;  // What is enough, or 0 to take the audio as it comes.
  };
  struct Edge {
    double position;
    int64_t count;  // Of the samples that had come when it was found.
    int slicer;
    bool rising;
  };

  LtcGear(int sample_rate, const Range& range);

  // At most a hundredth of a second. Replaces edges() and words().
  void read(std::span<const float> samples);
  void finish();

  // Their positions are in this gear's own samples, as are the filter's.
  std::span<const Edge> edges() const { return edges_; }
  std::span<const LtcTrace> words() const { return words_; }
  const LtcFilter& filter() const { return filter_; }

  // Where a word lies in the audio.
  LtcSighting place(LtcSighting sighting) const;
  // The same with its level and exact time, for one that ended in the last few reads.
  LtcSighting measure(const LtcTrace& trace) const;

 private:
  std::span<const float> thin(std::span<const float> samples);
  std::span<const float> interpolate(std::span<const float> samples);
  void slice(std::span<const float> samples);

  double step_;  // The audio's samples in one of ours: a half, or a whole number.
  double sample_rate_;
  std::vector<float> unused_;  // The audio that resampling still needs.
  std::vector<float> resampled_;
  LtcFilter filter_;
  double mean_ = 0;  // Of the filtered signal's size, as is the peak.
  double peak_ = 0;
  double pace_;
  double previous_ = 0;
  std::array<double, kSlicers> sides_{};  // 1 or -1, once there has been a signal.
  std::array<LtcShuttle, kSlicers> decoders_;
  std::vector<Edge> edges_;
  std::vector<LtcTrace> words_;
};

}  // namespace testsignal

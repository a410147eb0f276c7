// Finds the test lines of a composite signal, and averages what they show over fields.
#pragma once

#include <map>

#include "common/composite/vits/figures.h"
#include "common/composite/vits/noise_meter.h"
#include "common/composite/vits/part_average.h"

namespace testsignal {

// `first_line` and `last_line` bound the search.
struct VitsSettings : CompositeSettings {
  unsigned average = 32;    // Frames.
  unsigned noise_line = 0;  // 0 for the quiet lines of the vertical interval.
};

struct VitsReading {
  bool found = false;
  std::vector<double> lines;  // Their numbers, where field sync gives them any.
  VitsFigures figures;
};

class VitsMeter {
 public:
  explicit VitsMeter(const Format& format) : signal_(format) {}
  // The averages run on.
  void set_format(const Format& format) { signal_ = CompositeSignal(format); }

  // Of the lines in the last two fields. Throws Error for settings that contradict each other, and
  // for a signal that cannot hold test lines.
  VitsReading measure(const Frame& frame, const VitsSettings& settings);
  // The picture that it read.
  const CompositeSignal& signal() const { return signal_; }
  // Whether that reading had two fields to go by.
  bool has_seen_a_frame() const { return field_ - restart_field_ >= 2; }
  // The next field does not follow the last one.
  void restart();
  VitsReading whole_stream() const;

 private:
  bool read_top(const Frame& frame, const VitsSettings& settings);
  bool search(const VitsSettings& settings, bool in_picture);
  VitsReading reading(bool is_whole) const;

  CompositeSignal signal_;
  const Raster* raster_ = &kNtsc;
  NoiseMeter noise_;
  std::array<PartAverage, kParts> parts_;
  std::map<int, int64_t> lines_;  // The last field that had each.
  bool wants_noise_ = false;      // Even without test lines.
  int64_t field_ = 0;
  int64_t restart_field_ = 0;
  int64_t in_interval_ = INT32_MIN;  // The last field with a test line there.
  int64_t in_picture_ = INT32_MIN;
};

}  // namespace testsignal

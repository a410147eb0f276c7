// The rows of a picture joined end to end, with the mean of any stretch in constant time.
#pragma once

#include <span>
#include <vector>

#include "common/video/row_reader.h"

namespace testsignal {

// Positions count samples from the start of the first row. Beyond its ends the stream repeats its
// first and last samples.
class SampleStream {
 public:
  void load(const Frame& frame, LumaReader& reader);

  int size() const { return static_cast<int>(sums_.size()) - 1; }
  int code(int position) const { return codes_[std::clamp(position, 0, size() - 1)]; }
  // Of the samples from `first` up to `end`, which are inside the stream and at most 65536 apart.
  uint32_t sum(int first, int end) const { return sums_[end] - sums_[first]; }
  // Likewise, but of the part that is inside.
  double mean(int first, int end) const {
    first = std::clamp(first, 0, size() - 1);
    end = std::clamp(end, first + 1, size());
    return static_cast<double>(sum(first, end)) / (end - first);
  }
  // The codes from `first` on. They are in `spare` if they reach beyond the stream.
  CodeRow codes(int first, int count, std::vector<uint16_t>& spare) const;
  // Fills `levels` with (code - zero) * gain, from `first` on.
  void read(int first, double zero, double gain, std::span<float> levels) const;

 private:
  std::vector<uint16_t> codes_;
  std::vector<uint32_t> sums_;  // Of all samples before each position. They wrap around.
};

}  // namespace testsignal

// The rows of a picture joined end to end.
#pragma once

#include <span>
#include <vector>

#include "common/composite/meter/composite_rows.h"
#include "common/video/row_reader.h"

namespace testsignal {

// Positions count samples from the start of the first row. Beyond its ends the stream repeats its
// first and last samples.
class SampleStream {
 public:
  void load(const Frame& frame, LumaReader& reader);

  int size() const { return static_cast<int>(codes_.size()); }
  int code(int position) const { return codes_[std::clamp(position, 0, size() - 1)]; }
  // Of the samples from `first` up to `end`, at most 65536, that are inside the stream.
  double mean(int first, int end) const {
    first = std::clamp(first, 0, size() - 1);
    end = std::clamp(end, first + 1, size());
    return static_cast<double>(sum_codes({&codes_[first], &codes_[end - 1] + 1})) / (end - first);
  }
  // Null unless all `count` codes from `first` on are inside the stream.
  const uint16_t* inside(int first, int count) const {
    return first >= 0 && first <= size() - count ? codes_.data() + first : nullptr;
  }
  // The codes from `first` on. They are in `spare` if they reach beyond the stream.
  CodeRow codes(int first, int count, std::vector<uint16_t>& spare) const;
  // Fills `levels` with (code - zero) * gain, from `first` on.
  void read(int first, double zero, double gain, std::span<float> levels) const;

 private:
  std::vector<uint16_t> codes_;
};

}  // namespace testsignal

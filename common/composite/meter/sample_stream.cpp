#include "common/composite/meter/sample_stream.h"

#include "common/composite/meter/composite_rows.h"

namespace testsignal {

void SampleStream::load(const Frame& frame, LumaReader& reader) {
  const size_t width = frame.format.width;
  codes_.resize(width * frame.format.height);
  sums_.resize(codes_.size() + 1);
  for (int y = 0; y < frame.format.height; ++y) {
    const CodeRow row = reader.row(frame, y);
    const size_t first = y * width;
    if (row.wide != nullptr) {
      std::copy_n(row.wide, width, &codes_[first]);
    } else {
      std::copy_n(row.narrow, width, &codes_[first]);
    }
    running_sums({&codes_[first], width}, sums_[first], &sums_[first + 1]);
  }
}

CodeRow SampleStream::codes(int first, int count, std::vector<uint16_t>& spare) const {
  if (first >= 0 && first <= size() - count) return {nullptr, codes_.data() + first, count};
  spare.resize(count);
  for (int i = 0; i < count; ++i) spare[i] = code(first + i);
  return {nullptr, spare.data(), count};
}

void SampleStream::read(int first, double zero, double gain, std::span<float> levels) const {
  std::vector<uint16_t> spare;
  scale_codes(codes(first, static_cast<int>(levels.size()), spare).wide, static_cast<float>(zero),
              static_cast<float>(gain), levels);
}

}  // namespace testsignal

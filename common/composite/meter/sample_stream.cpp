#include "common/composite/meter/sample_stream.h"

namespace testsignal {

void SampleStream::load(const Frame& frame, LumaReader& reader) {
  const size_t width = frame.format.width;
  codes_.resize(width * frame.format.height);
  for (int y = 0; y < frame.format.height; ++y) {
    const CodeRow row = reader.row(frame, y);
    const size_t first = y * width;
    if (row.wide != nullptr) {
      std::copy_n(row.wide, width, &codes_[first]);
    } else {
      std::copy_n(row.narrow, width, &codes_[first]);
    }
  }
}

CodeRow SampleStream::codes(int first, int count, std::vector<uint16_t>& spare) const {
  if (const uint16_t* own = inside(first, count)) return {nullptr, own, count};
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

#include "common/scope/colour/component_rows.h"

namespace testsignal {

void ComponentRows::take(const Frame& frame, Components components) {
  frame_ = &frame;
  converted_ = !(components == Components::rgb ? format_.is_rgb() : format_.is_yuv());
  if (!converted_) {
    for (auto i = static_cast<int>(readers_.size()); i < 3; ++i) readers_.emplace_back(format_, i);
    return;
  }
  stride_ = frame.format.width + kConvertedSlack;
  for (std::vector<uint16_t>& plane : planes_) plane.resize(stride_ * frame.format.height);
  const Decoding decoding(frame, Smoothing::none);
  for (int index = 0; index < bands_in(frame.format.height); ++index) {
    const Band& band = bands_.read(frame, decoding, index);
    const ptrdiff_t start = band.top * stride_;
    convert_band(band, components, {&planes_[0][start], &planes_[1][start], &planes_[2][start]},
                 stride_);
  }
}

Scale ComponentRows::scale(int component) const {
  return converted_ ? kConvertedScale : format_.scale(component);
}

std::vector<int> ComponentRows::rows(int component) const {
  const Format& format = frame_->format;
  // A crop may begin amid the rows that share a line, in either field.
  const int fields = format.scan == Scan::progressive ? 1 : 2;
  std::vector<int> all;
  for (int y = 0; y < format.height; ++y) {
    if (converted_ || component == 0 || y < fields || format.starts_chroma_line(frame_->top + y)) {
      all.push_back(y);
    }
  }
  return all;
}

CodeRow ComponentRows::read(int component, int row, int slot) {
  if (!converted_) return readers_[component].row(*frame_, row, slot);
  return {nullptr, &planes_[component][row * stride_], frame_->format.width};
}

}  // namespace testsignal

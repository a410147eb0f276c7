#include "common/readers/rgb_strip.h"

namespace testsignal {
namespace {

// Subsampled chroma is interpolated between the places where the caps say that it lies.
void read_row(ComponentReader& reader, int component, const Frame& frame, int y, int left,
              std::span<float> percent) {
  const Format& format = frame.format;
  const CodeRow codes = reader.row(frame, y);
  const auto zero = static_cast<float>(reader.scale().zero);
  const auto per_code = static_cast<float>(100 / reader.scale().span);
  const int step = 1 << format.layout->w_sub[component];
  if (step == 1) {
    for (int x = 0; x < std::ssize(percent); ++x) percent[x] = (codes[left + x] - zero) * per_code;
    return;
  }
  const float start = left + frame.left % step - chroma_offset(format);
  const float per_pixel = 1.0F / step;
  for (int x = 0; x < std::ssize(percent); ++x) {
    const float place = std::clamp((start + x) * per_pixel, 0.0F, codes.size - 1.0F);
    const auto before = static_cast<int>(place);
    const int rise = codes[std::min(before + 1, codes.size - 1)] - codes[before];
    percent[x] = (codes[before] + rise * (place - before) - zero) * per_code;
  }
}

}  // namespace

RgbStrip::RgbStrip(const Format& format) {
  for (int component = 0; component < 3; ++component) components_.emplace_back(format, component);
}

std::array<Plane, 3> RgbStrip::read(const Frame& frame, const Rect& area) {
  const size_t width = area.width;
  std::array<Plane, 3> planes;
  for (int component = 0; component < 3; ++component) {
    std::vector<float>& levels = levels_[component];
    levels.resize(width * area.height);
    for (int y = 0; y < area.height; ++y) {
      read_row(components_[component], component, frame, area.top + y, area.left,
               std::span(levels).subspan(y * width, width));
    }
    planes[component] = {levels.data(), area.width, area.height, 1, area.width};
  }
  if (frame.format.is_rgb()) return planes;
  const Matrix matrix = frame.format.matrix;
  for (size_t i = 0; i < levels_[0].size(); ++i) {
    const Rgb colour = matrix.to_rgb(levels_[0][i], levels_[1][i], levels_[2][i]);
    levels_[0][i] = static_cast<float>(colour.red);
    levels_[1][i] = static_cast<float>(colour.green);
    levels_[2][i] = static_cast<float>(colour.blue);
  }
  return planes;
}

}  // namespace testsignal

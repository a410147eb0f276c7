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

std::array<Plane, 3> RgbStrip::read(const Frame& frame, const Rect& area, const Team& team) {
  constexpr int kGrain = 4;
  std::array<Plane, 3> planes;
  for (int component = 0; component < 3; ++component) {
    levels_[component].resize(static_cast<size_t>(area.width) * area.height);
    planes[component] = {levels_[component].data(), area.width, area.height, 1, area.width};
  }
  while (std::ssize(readers_) < team.bands(area.height, kGrain))
    readers_.push_back({{{format_, 0}, {format_, 1}, {format_, 2}}});
  team.in_bands(area.height, kGrain, [&](const Workers::Band& band) {
    for (int y = band.first; y < band.end; ++y) read_rgb_row(readers_[band.index], frame, area, y);
  });
  return planes;
}

// `y` counts from the area's top.
void RgbStrip::read_rgb_row(Readers& readers, const Frame& frame, const Rect& area, int y) {
  const size_t width = area.width;
  std::array<std::span<float>, 3> row;
  for (int component = 0; component < 3; ++component) {
    row[component] = std::span(levels_[component]).subspan(y * width, width);
    read_row(readers[component], component, frame, area.top + y, area.left, row[component]);
  }
  if (frame.format.is_rgb()) return;
  const Matrix matrix = frame.format.matrix;
  for (size_t x = 0; x < width; ++x) {
    const Rgb colour = matrix.to_rgb(row[0][x], row[1][x], row[2][x]);
    row[0][x] = static_cast<float>(colour.red);
    row[1][x] = static_cast<float>(colour.green);
    row[2][x] = static_cast<float>(colour.blue);
  }
}

}  // namespace testsignal

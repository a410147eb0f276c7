#include "common/readers/colour/colour_cells.h"

#include <numeric>

namespace testsignal {

ColourCells::ColourCells(const Format& format) {
  for (int component = 0; component < (format.is_grey() ? 1 : 3); ++component) {
    components_.emplace_back(format, component);
  }
}

const std::vector<YCbCr>& ColourCells::read(const Frame& frame, int y, int left, int right,
                                            int pixels) {
  cells_.assign((right - left) / pixels, {});
  for (size_t component = 0; component < components_.size(); ++component) {
    const CodeRow codes = components_[component].row(frame, y);
    const Scale& scale = components_[component].scale();
    const unsigned shift = frame.format.layout->w_sub[component];
    const int count = pixels >> shift;
    const double per_sum = 100 / (scale.span * count);
    const auto average = [&](const auto* samples) {
      for (YCbCr& cell : cells_) {
        cell.*kComponents.at(component) =
            (std::accumulate(samples, samples + count, 0) - scale.zero * count) * per_sum;
        samples += count;
      }
    };
    if (codes.wide != nullptr) {
      average(codes.wide + (left >> shift));
    } else {
      average(codes.narrow + (left >> shift));
    }
  }
  if (frame.format.is_rgb()) {
    for (YCbCr& cell : cells_) cell = frame.format.matrix.to_ycbcr({cell.luma, cell.cb, cell.cr});
  }
  return cells_;
}

}  // namespace testsignal

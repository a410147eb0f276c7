#include "common/readers/bars/colour_grid.h"

#include "common/readers/fit.h"

namespace testsignal {

ColourLine cells_in(ColourLine line, const CellSpan& span) {
  const int size = static_cast<int>(line.size());
  const int first = std::clamp(nearest(std::min(span.from, span.to)), 0, size);
  return line.subspan(first,
                      std::clamp(nearest(std::max(span.from, span.to)), first, size) - first);
}

YCbCr mean_of(ColourLine cells) {
  if (cells.empty()) return {NAN, NAN, NAN};
  YCbCr sum{};
  for (const YCbCr& cell : cells) sum = sum + cell;
  return 1.0 / static_cast<double>(cells.size()) * sum;
}

void ColourGrid::read(const Frame& frame) {
  constexpr int kMostColumns = 360;
  constexpr int kMostRows = 96;
  const Format& format = frame.format;
  const int step = 1 << format.layout->w_sub[1];
  cell_pixels_ = (format.width + kMostColumns * step - 1) / (kMostColumns * step) * step;
  columns_ = format.width / cell_pixels_;
  const int count = std::min(format.height, kMostRows);
  picture_rows_.clear();
  cells_.clear();
  for (int row = 0; row < count; ++row) {
    // From each field in turn.
    const int y = (2 * row + 1) * format.height / (2 * count);
    picture_rows_.push_back(std::min((y & ~1) | (row & 1), format.height - 1));
    const auto& cells = reader_.read(frame, picture_rows_.back(), 0, format.width, cell_pixels_);
    cells_.insert(cells_.end(), cells.begin(), cells.end());
  }
}

std::vector<YCbCr> ColourGrid::median_line(int first_row, int count) const {
  std::vector<YCbCr> line(columns_);
  std::vector<double> values(count);
  for (int x = 0; x < columns_; ++x) {
    for (const auto component : kComponents) {
      for (int i = 0; i < count; ++i) values[i] = row(first_row + i)[x].*component;
      std::nth_element(values.begin(), values.begin() + count / 2, values.end());
      line[x].*component = values[count / 2];
    }
  }
  return line;
}

YCbCr ColourGrid::colour_of(const std::vector<int>& rows, const CellSpan& span) const {
  constexpr double kDither = 1;  // Per cent: two codes of 8 bits.
  YCbCr colour{};
  std::vector<double> values;
  for (const auto component : kComponents) {
    values.clear();
    for (const int y : rows) {
      for (const YCbCr& cell : cells_in(row(y), span)) values.push_back(cell.*component);
    }
    colour.*component = usual_value(values, kDither);
  }
  return colour;
}

}  // namespace testsignal

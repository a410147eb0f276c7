#include "common/readers/marks/burnt_text.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace testsignal {
namespace {

constexpr float kLight = 40;
constexpr int kShortestBox = 32;
constexpr int kLowestFigure = 4;
constexpr int kRowsBelow = 3;
// Of the figures in HH:MM:SS:FF.
constexpr std::array kPlaces = {0, 1, 3, 4, 6, 7, 9, 10};

// Traces light shapes, each once.
class Shapes {
 public:
  explicit Shapes(const Plane& picture)
      : picture_(picture),
        seen_(static_cast<size_t>(picture.width) * picture.height),
        given_up_(seen_) {}

  // The bounds of the shape that has this pixel, if it is light, new, and no wider than a figure
  // can be. A wider one is given up, for it may be most of the picture, and so is all that joins
  // it.
  std::optional<Rect> trace(int x, int y) {
    taken_.clear();
    joins_given_up_ = false;
    if (!take(x, y)) return std::nullopt;
    int left = x, right = x, top = y, bottom = y;
    while (!open_.empty()) {
      const auto [column, row] = open_.back();
      open_.pop_back();
      left = std::min(left, column);
      right = std::max(right, column);
      top = std::min(top, row);
      bottom = std::max(bottom, row);
      for (int down = -1; down <= 1; ++down) {
        for (int across = -1; across <= 1; ++across) take(column + across, row + down);
      }
      if (joins_given_up_ || right - left > picture_.width / kPlaces.back() ||
          bottom - top > picture_.width / 4) {
        open_.clear();
        for (const size_t index : taken_) given_up_[index] = true;
        return std::nullopt;
      }
    }
    return Rect{left, top, right - left + 1, bottom - top + 1};
  }

 private:
  bool take(int x, int y) {
    if (x < 0 || y < 0 || x >= picture_.width || y >= picture_.height) return false;
    const size_t index = static_cast<size_t>(y) * picture_.width + x;
    joins_given_up_ = joins_given_up_ || given_up_[index];
    if (seen_[index] || !(picture_.at(x, y) > kLight)) return false;
    seen_[index] = true;
    taken_.push_back(index);
    open_.emplace_back(x, y);
    return true;
  }

  Plane picture_;
  std::vector<bool> seen_;
  std::vector<bool> given_up_;

  // The present shape's.
  std::vector<std::pair<int, int>> open_;
  std::vector<size_t> taken_;
  bool joins_given_up_ = false;
};

// The columns where row `y + kRowsBelow` turns light, below a long dark stretch of row `y`.
std::vector<int> light_below_dark(const Plane& picture, int y) {
  const auto is_dark = [&](int x) { return picture.at(x, y) <= kLight; };
  std::vector<int> columns;
  // Each stretch that is long enough holds one of these columns.
  for (int x = kShortestBox - 1; x < picture.width; x += kShortestBox) {
    if (!is_dark(x)) continue;
    int start = x;
    while (start > 0 && is_dark(start - 1)) --start;
    while (x < picture.width && is_dark(x)) ++x;
    bool was_light = false;
    for (int column = start; x - start >= kShortestBox && column < x; ++column) {
      const bool light = picture.at(column, y + kRowsBelow) > kLight;
      if (light && !was_light) columns.push_back(column);
      was_light = light;
    }
  }
  return columns;
}

// The shapes of a figure's proportions that start just below a long dark stretch of a row.
std::vector<Rect> figures_in(const Plane& picture) {
  constexpr int kGrain = 64;
  const int rows = std::max(picture.height - kRowsBelow, 0);
  std::vector<std::vector<int>> starts(rows);
  picture.team.in_bands(rows, kGrain, [&](const Workers::Band& band) {
    for (int y = band.first; y < band.end; ++y) starts[y] = light_below_dark(picture, y);
  });
  Shapes shapes(picture);
  std::vector<Rect> figures;
  for (int y = 0; y < rows; ++y) {
    for (const int column : starts[y]) {
      const auto shape = shapes.trace(column, y + kRowsBelow);
      if (shape && shape->height >= kLowestFigure && shape->width < 2 * shape->height) {
        figures.push_back(*shape);
      }
    }
  }
  return figures;
}

double middle_of(const Rect& shape) { return shape.left + shape.width / 2.0; }

// Something light, in a cell that is dark at the figures' top.
bool is_colon(const Plane& picture, double middle, double pitch, const Rect& figure) {
  const auto brightest = [&](double from, double to, int rows) {
    const Rect area =
        rect_between(middle + from * pitch, figure.top, middle + to * pitch, figure.top + rows);
    float level = 0;
    for (int y = area.top; y < area.bottom() && picture.holds(area); ++y) {
      for (int x = area.left; x < area.right(); ++x) level = std::max(level, picture.at(x, y));
    }
    return level;
  };
  return brightest(-0.25, 0.25, figure.height) > kLight / 2 && brightest(-0.25, 0.25, 1) <= kLight;
}

// `row` has shapes of one height from left to right, and the first is the hours' tens.
std::optional<Rect> box_around(const Plane& picture, std::span<const Rect> row) {
  if (row.size() < kPlaces.size()) return std::nullopt;
  const Rect& first = row.front();
  const double pitch = (middle_of(row[kPlaces.size() - 1]) - middle_of(first)) / kPlaces.back();
  const auto is_at = [&](const Rect& shape, int place) {
    return std::abs(middle_of(shape) - middle_of(first) - place * pitch) < 0.3 * pitch;
  };
  if (pitch < 0.3 * first.height || pitch > 2 * first.height) return std::nullopt;
  for (size_t i = 0; i < kPlaces.size(); ++i) {
    if (!is_at(row[i], kPlaces.at(i))) return std::nullopt;
  }
  for (const int place : {2, 5, 8}) {
    if (!is_colon(picture, middle_of(first) + place * pitch, pitch, first)) return std::nullopt;
  }
  // Above 100 frames a second there is one more.
  const bool longer = row.size() > kPlaces.size() && is_at(row[kPlaces.size()], kPlaces.back() + 1);
  const double margin = 0.25 * first.height + 1;
  return rect_between(middle_of(first) - 0.85 * pitch, first.top - margin,
                      middle_of(first) + (kPlaces.back() + (longer ? 1.85 : 0.85)) * pitch,
                      first.bottom() + margin);
}

}  // namespace

std::optional<Rect> find_burnt_timecode(const Plane& picture) {
  constexpr size_t kMostFigures = 2000;  // More is noise.
  std::vector<Rect> figures = figures_in(picture);
  if (figures.size() > kMostFigures) return std::nullopt;
  std::sort(figures.begin(), figures.end(),
            [](const Rect& a, const Rect& b) { return a.left < b.left; });
  std::vector<Rect> row;
  for (auto first = figures.begin(); first != figures.end(); ++first) {
    const int slack = 1 + first->height / 8;
    row.clear();
    std::copy_if(first, figures.end(), std::back_inserter(row), [&](const Rect& shape) {
      return std::abs(shape.top - first->top) <= slack &&
             std::abs(shape.bottom() - first->bottom()) <= slack;
    });
    if (const auto box = box_around(picture, row)) return box;
  }
  return std::nullopt;
}

}  // namespace testsignal

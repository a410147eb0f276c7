#include "common/readers/swapped_lines.h"

#include <algorithm>
#include <array>

namespace testsignal {
namespace {

constexpr int kColumns = 96;

// Whether swapping makes a column much smoother, several times as often as it makes one rougher.
bool is_swapped_from(const Plane& picture, int first) {
  constexpr float kClearly = 1.25;
  constexpr float kLeastEnergy = 400;  // One step of 20 %.
  std::array<float, kColumns> as_it_is{};
  std::array<float, kColumns> swapped{};
  // The step inside a pair stays the same; only that from one pair to the next differs.
  for (int y = first; y + 3 < picture.height; y += 2) {
    for (int i = 0; i < kColumns; ++i) {
      const int x = (2 * i + 1) * picture.width / (2 * kColumns);
      const float near = picture.at(x, y + 2) - picture.at(x, y + 1);
      const float far = picture.at(x, y + 3) - picture.at(x, y);
      if (std::isnan(near + far)) continue;
      as_it_is.at(i) += near * near;
      swapped.at(i) += far * far;
    }
  }
  int smoother = 0;
  int rougher = 0;
  for (int i = 0; i < kColumns; ++i) {
    if (as_it_is.at(i) > kClearly * swapped.at(i) + kLeastEnergy) ++smoother;
    if (swapped.at(i) > kClearly * as_it_is.at(i) + kLeastEnergy) ++rougher;
  }
  return smoother >= 3 && smoother > 4 * rougher;
}

}  // namespace

std::optional<int> first_swapped_row(const Plane& picture) {
  for (const int first : {0, 1}) {
    if (is_swapped_from(picture, first)) return first;
  }
  return std::nullopt;
}

}  // namespace testsignal

#include "common/readers/swapped_lines.h"

#include <algorithm>
#include <array>

namespace testsignal {
namespace {

constexpr int kColumns = 96;

// The squared steps from each pair of rows to the next, in one column. The step inside a pair is
// the same either way.
struct Roughness {
  float as_it_is = 0;
  float swapped = 0;
};

// For pairs that start at even rows, and at odd ones.
using Pairings = std::array<Roughness, 2>;

std::vector<Pairings> roughness_of(const Plane& picture, int first, int end) {
  std::vector<Pairings> columns(end - first);
  for (int y = 0; y + 3 < picture.height; ++y) {
    for (int i = first; i < end; ++i) {
      const int x = (2 * i + 1) * picture.width / (2 * kColumns);
      const float near = picture.at(x, y + 2) - picture.at(x, y + 1);
      const float far = picture.at(x, y + 3) - picture.at(x, y);
      if (std::isnan(near + far)) continue;
      Roughness& sums = columns[i - first][y % 2];
      sums.as_it_is += near * near;
      sums.swapped += far * far;
    }
  }
  return columns;
}

// Whether swapping makes a column much smoother, several times as often as it makes one rougher.
bool is_swapped_from(const std::array<Pairings, kColumns>& columns, int first) {
  constexpr float kClearly = 1.25;
  constexpr float kLeastEnergy = 400;  // One step of 20 %.
  int smoother = 0;
  int rougher = 0;
  for (const Pairings& column : columns) {
    const auto [as_it_is, swapped] = column.at(first);
    if (as_it_is > kClearly * swapped + kLeastEnergy) ++smoother;
    if (swapped > kClearly * as_it_is + kLeastEnergy) ++rougher;
  }
  return smoother >= 3 && smoother > 4 * rougher;
}

}  // namespace

std::optional<int> first_swapped_row(const Plane& picture) {
  constexpr int kGrain = 8;
  std::array<Pairings, kColumns> columns;
  picture.team.in_bands(kColumns, kGrain, [&](const Workers::Band& band) {
    const std::vector<Pairings> some = roughness_of(picture, band.first, band.end);
    std::copy(some.begin(), some.end(), columns.begin() + band.first);
  });
  for (const int first : {0, 1}) {
    if (is_swapped_from(columns, first)) return first;
  }
  return std::nullopt;
}

}  // namespace testsignal

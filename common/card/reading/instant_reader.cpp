#include "common/card/reading/instant_reader.h"

#include <bit>
#include <numeric>

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr int kCounterRows = 4;
constexpr int kLampRows = 16;          // Enough for the beat between woven fields and a scaler.
constexpr double kLeastContrast = 10;  // Per cent.
constexpr double kSureBit = 0.35;      // Of the contrast.
constexpr double kLeastShare = 0.1;    // Less of a lamp is a codec's doing.
constexpr int kWidestBlend = 4;        // Instants either way.

// The mean of each cell in each row of the field, row by row. Empty if there is no such row.
template <size_t N, class CellArea>
std::vector<std::array<double, N>> read_cells(CardView& view, const Placement& placement,
                                              const Rect& area, int most_rows, int field,
                                              const CellArea& cell_area) {
  std::vector<std::array<double, N>> rows;
  Rect strip = placement.middle(area, 0.6, most_rows);
  const Rect whole = placement.middle(area, 1);
  strip = {whole.left, strip.top, whole.width, std::max(strip.height, 2)};
  if (!view.holds(strip)) return rows;
  std::array<std::pair<int, int>, N> columns;
  for (size_t cell = 0; cell < N; ++cell) {
    const Rect middle = placement.middle(cell_area(static_cast<int>(cell)), 0.6);
    const int first = std::clamp(middle.left - strip.left, 0, strip.width - 1);
    columns[cell] = {first, std::min(first + middle.width, strip.width)};
  }
  for (int y = strip.top; y < strip.bottom(); ++y) {
    if (field >= 0 && view.field_of_row(y) != field) continue;
    const Plane row = view.luma({strip.left, y, strip.width, 1});
    std::array<double, N>& means = rows.emplace_back();
    for (size_t cell = 0; cell < N; ++cell) {
      const auto [first, end] = columns[cell];
      const int stride = 1 + (end - first) / 16;
      float sum = 0;
      for (int x = first; x < end; x += stride) sum += row.at(x, 0);
      const int count = (end - first + stride - 1) / stride;
      means[cell] = sum / static_cast<float>(count);
    }
  }
  return rows;
}

template <size_t N>
std::vector<double> mean_row(const std::vector<std::array<double, N>>& rows) {
  std::vector<double> means(N);
  for (const auto& row : rows) {
    for (size_t cell = 0; cell < N; ++cell) means[cell] += row[cell] / rows.size();
  }
  return means;
}

int64_t from_gray(int64_t code) {
  for (int shift = 1; shift < 64; shift *= 2) code ^= code >> shift;
  return code;
}

struct Count {
  int64_t value;
  double contrast;
};

// A mixture of two counts has one bit that is neither, and then both readings are neighbours.
std::optional<Count> decode_counter(const std::vector<double>& cells) {
  std::vector<double> sizes(kCardCounterBits);
  for (size_t bit = 0; bit < sizes.size(); ++bit)
    sizes[bit] = std::abs(cells[2 * bit] - cells[2 * bit + 1]);
  const double contrast = median(sizes);
  if (contrast < kLeastContrast) return std::nullopt;
  int64_t code = 0;
  int64_t unsure = 0;
  for (size_t bit = 0; bit < sizes.size(); ++bit) {
    code = code << 1 | (cells[2 * bit] < cells[2 * bit + 1] ? 1 : 0);
    unsure = unsure << 1 | (sizes[bit] < kSureBit * contrast ? 1 : 0);
  }
  if (std::popcount(static_cast<uint64_t>(unsure)) > 1 ||
      std::abs(from_gray(code) - from_gray(code ^ unsure)) > 1) {
    return std::nullopt;
  }
  return Count{from_gray(code), contrast};
}

// From -8 to 7.
int lamps_apart(int64_t from, int64_t to) {
  return static_cast<int>((to - from + kCardLamps / 2) & (kCardLamps - 1)) - kCardLamps / 2;
}

double comb_of(const std::vector<std::array<double, kCardLamps>>& rows, int main, int other,
               double total) {
  double sum = 0;
  double squares = 0;
  for (const auto& row : rows) {
    const double lead = (row[main] - row[other]) / (2 * total);
    sum += lead / rows.size();
    squares += lead * lead / rows.size();
  }
  return std::sqrt(std::max(squares - sum * sum, 0.0));
}

}  // namespace

std::optional<ShownInstant> read_instant(CardView& view, const FoundCard& found, int field) {
  const CardLayout layout(found.card);
  const auto counter =
      read_cells<kBlockColumns>(view, found.placement, layout.counter(), kCounterRows, field,
                                [&](int cell) { return layout.counter_cell(cell); });
  const std::optional<Count> count =
      counter.empty() ? std::nullopt : decode_counter(mean_row(counter));
  if (!count) return std::nullopt;
  const auto rows = read_cells<kCardLamps>(view, found.placement, layout.lamps(), kLampRows, field,
                                           [&](int cell) { return layout.lamp(cell); });
  if (rows.empty()) return std::nullopt;

  std::vector<double> light = mean_row(rows);
  const double off = median(light);
  const double brightest = *std::max_element(light.begin(), light.end()) - off;
  for (double& lamp : light) lamp = lamp - off > kLeastShare * brightest ? lamp - off : 0;
  const double total = std::accumulate(light.begin(), light.end(), 0.0);
  if (total < 0.4 * count->contrast || total > 2.5 * count->contrast) return std::nullopt;

  std::array<int, kCardLamps> order{};
  std::iota(order.begin(), order.end(), 0);
  std::partial_sort(order.begin(), order.begin() + 2, order.end(),
                    [&](int a, int b) { return light[a] > light[b]; });
  const int main = order[0];
  const int64_t first = count->value * kInstantsPerCount;
  const int into_count = lamps_apart(first + 2, main) + 2;
  ShownInstant shown = {first + into_count};
  shown.mean = static_cast<double>(shown.number);
  for (int lamp = 0; lamp < kCardLamps; ++lamp) {
    const int apart = lamps_apart(main, lamp);
    if (std::abs(apart) <= kWidestBlend) {
      shown.mean += apart * light[lamp] / total;
      shown.blend += apart != 0 ? light[lamp] / total : 0;
    } else if (light[lamp] > brightest / 2) {
      return std::nullopt;
    }
  }
  shown.comb = comb_of(rows, main, order[1], total);

  // The lamp and the counter check each other.
  const int slack = shown.blend > kLeastShare ? 2 : 0;
  const bool agree = into_count >= -slack && into_count < kInstantsPerCount + slack;
  return agree && shown.number >= 0 ? std::optional(shown) : std::nullopt;
}

}  // namespace testsignal

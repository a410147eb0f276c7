#include "common/scope/phosphor.h"

#include <random>
#include <vector>

#include "common/scope/waveform/outliers.h"
#include "common/text.h"
#include "tests/support/check.h"

namespace testsignal::test {
namespace {

// Noise, with a stretch in the middle where all rows are alike.
class RandomRows {
 public:
  RandomRows(std::mt19937& random, int count, int width, bool wide) {
    for (int i = 0; i < count * width; ++i) {
      const int x = i % width;
      const unsigned code = x > width / 3 && x < 2 * width / 3 ? x % 200 : random() % 256;
      bytes_.push_back(code);
      words_.push_back(code);
    }
    for (int y = 0; y < count; ++y) {
      rows.push_back(wide ? CodeRow{nullptr, &words_[y * width], width}
                          : CodeRow{&bytes_[y * width], nullptr, width});
    }
  }
  std::vector<CodeRow> rows;

 private:
  std::vector<uint8_t> bytes_;
  std::vector<uint16_t> words_;
};

template <class Body>
void for_random_rows(const Body& body) {
  for_each_simd_target([&] {
    std::mt19937 random(205);  // NOLINT: repeatable
    for (const int width : {1, 2, 15, 127, 128, 129, 256, 700}) {
      for (const FilterKind kind : {FilterKind::flat, FilterKind::lum, FilterKind::ire_1958}) {
        const int count = 1 + static_cast<int>(random() % kPhosphorBatch);
        set_context(text("%d rows of %d, filter %d", count, width, static_cast<int>(kind)));
        const RandomRows input(random, count, width, random() % 2 != 0);
        body(input.rows, design_level_filter(kind, 13.5e6), random);
      }
    }
  });
}

template <class T>
int differences(const std::vector<T>& a, const std::vector<T>& b, int tolerance = 0) {
  int count = 0;
  for (size_t i = 0; i < a.size(); ++i) count += std::abs(a[i] - b[i]) > tolerance;
  return count;
}

TEST(phosphor_charge_matches_the_reference) {
  for_random_rows([](const auto& rows, const LevelFilter& filter, std::mt19937& random) {
    constexpr int kHeight = 90;
    constexpr int kColumn = cells_per_column(kHeight);
    const int width = rows[0].size;
    const int spans = 1 + static_cast<int>(random() % 300);
    std::vector<SpanEdge> edges;
    for (int i = 0; i <= spans; ++i) {
      const double position = (width - 1.0) * i / spans;
      edges.push_back({static_cast<int>(std::ceil(position)),
                       static_cast<float>(std::ceil(position) - position)});
    }
    std::vector<uint16_t> shares(kHeight + 2 * kHiddenCells);
    for (uint16_t& share : shares) share = random();
    const bool apart = random() % 3 == 0;  // As in a sweep at field rate.
    std::vector<int> starts;
    for (size_t row = 0; row < rows.size(); ++row) starts.push_back(apart ? row * kColumn : 0);
    const BeamPass pass = {
        filter, {101.37, -0.4371, kHeight, spans % 2}, edges, apart ? 0 : kColumn, shares};

    std::vector<uint16_t> cells((spans + kPhosphorBatch) * kColumn);
    std::vector<uint16_t> expected = cells;
    const CodeRange range = charge_cells(rows, starts.data(), pass, cells.data());
    const CodeRange plain = charge_cells_reference(rows, starts.data(), pass, expected.data());
    CHECK_NEAR(range.lowest, plain.lowest, 0.01);
    CHECK_NEAR(range.highest, plain.highest, 0.01);
    // Floats may round the other way where two spans meet between two pixels: 3 cells each.
    CHECK(differences(cells, expected) <= 6);
  });
}

TEST(phosphor_glow_and_light_match_the_reference) {
  for_each_simd_target([] {
    std::mt19937 random(1958);  // NOLINT: repeatable
    for (const int height : {1, 5, 6, 28, 29, 61, 200}) {
      set_context(text("height %d", height));
      std::vector<std::vector<uint16_t>> cells(kPhosphorBatch);
      std::vector<const uint16_t*> columns;
      std::vector<float> gains;
      for (std::vector<uint16_t>& column : cells) {
        column.resize(cells_per_column(height));
        const size_t top = random() % (height / 3 + 2) + (height > 50 ? height / 2 : 0);
        const uint16_t charge = 1 << random() % 16;
        column[top] += charge;
        column[top + 1 + random() % 3] -= charge;
        columns.push_back(column.data());
        gains.push_back(static_cast<float>(random() % 100) / 900);
      }
      std::vector<uint8_t> glow(height * kPhosphorBatch, 7);
      std::vector<uint8_t> expected = glow;
      glow_from_cells(columns.data(), gains.data(), height, glow.data(), kPhosphorBatch);
      glow_from_cells_reference(columns.data(), gains.data(), height, expected.data(),
                                kPhosphorBatch);
      CHECK_EQUAL(differences(glow, expected, 1), 0);

      std::vector<uint32_t> under(height), lit(height), plain(height);
      for (int x = 0; x < height; ++x) under[x] = random(), glow[x] = random();
      const Tint tint = {static_cast<uint32_t>(random()), static_cast<uint32_t>(random())};
      add_light(glow.data(), tint, under.data(), lit.data(), height);
      add_light_reference(glow.data(), tint, under.data(), plain.data(), height);
      CHECK(lit == plain);
    }
  });
}

TEST(outliers_match_the_reference) {
  for_random_rows([](const auto& rows, const LevelFilter& filter, std::mt19937& /*random*/) {
    const TallyLimits limits = {0, 255, 90.37, 160.37};
    const auto marked = [&](auto mark) {
      std::vector<uint8_t> marks(rows.size() * rows[0].size);
      std::vector<uint8_t*> starts;
      for (size_t row = 0; row < rows.size(); ++row) starts.push_back(&marks[row * rows[0].size]);
      mark(rows, filter, limits, starts.data());
      return marks;
    };
    CHECK_EQUAL(differences(marked(mark_outliers), marked(mark_outliers_reference)), 0);
  });
}

}  // namespace
}  // namespace testsignal::test

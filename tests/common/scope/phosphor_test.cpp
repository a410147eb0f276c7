#include "common/scope/phosphor.h"

#include <vector>

#include "common/scope/waveform/outliers.h"
#include "tests/support/kernel.h"

namespace testsignal::test {
namespace {

// Noise, with a stretch in the middle where all rows are alike.
CodeRows random_rows(Trial& trial) {
  const int count = trial.size(1, kPhosphorBatch, kPhosphorBatch);
  const int width = trial.pick({trial.size(1, 700, 1920), 127, 128, 129, 256});
  return trial.rows(count, width, trial.pick({false, true}), [&](int x, int) {
    return x > width / 3 && x < 2 * width / 3 ? x % 200 : trial.value<int>(0, 255);
  });
}

LevelFilter random_filter(Trial& trial) {
  return design_level_filter(trial.pick({FilterKind::lum, FilterKind::ire_1958, FilterKind::flat}),
                             13.5e6);
}

KERNEL(charge_cells) {
  constexpr int kHeight = 90;
  constexpr int kColumn = cells_per_column(kHeight);
  const CodeRows input = random_rows(trial);
  const std::vector<CodeRow>& rows = input.rows;
  const int width = rows[0].size;
  const int spans = trial.size(1, 300, 800);
  std::vector<SpanEdge> edges;
  for (int i = 0; i <= spans; ++i) {
    const double position = (width - 1.0) * i / spans;
    edges.push_back({static_cast<int>(std::ceil(position)),
                     static_cast<float>(std::ceil(position) - position)});
  }
  const auto shares = trial.values<uint16_t>(kHeight + 2 * kHiddenCells, 0, UINT16_MAX);
  const bool apart = trial.pick({false, false, true});  // As in a sweep at field rate.
  std::vector<RowPlace> places;
  places.reserve(rows.size());
  for (int row = 0; row < std::ssize(rows); ++row) {
    places.push_back({apart ? row * kColumn : 0, trial.pick({1, 1, 2, 50})});
  }
  const BeamPass pass = {random_filter(trial),
                         {101.37, -0.4371, kHeight, spans % 2},
                         edges,
                         apart ? 0 : kColumn,
                         shares};

  std::vector<uint16_t> fast((spans + kPhosphorBatch) * kColumn);
  std::vector<uint16_t> plain = fast;
  CodeRange range;
  CodeRange plain_range;
  trial.run(
      rows.size() * width, [&] { range = charge_cells(rows, places.data(), pass, fast.data()); },
      [&] { plain_range = charge_cells_reference(rows, places.data(), pass, plain.data()); });
  CHECK_NEAR(range.lowest, plain_range.lowest, 0.01);
  CHECK_NEAR(range.highest, plain_range.highest, 0.01);
  // Floats may round the other way where two spans meet between two pixels: 3 cells each.
  int differences = 0;
  for (size_t i = 0; i < fast.size(); ++i) differences += fast[i] != plain[i];
  CHECK(differences <= 6);
}

KERNEL(glow_from_cells) {
  const int height = trial.size(1, 200, 480);
  std::vector<std::vector<uint16_t>> cells(kPhosphorBatch);
  std::vector<const uint16_t*> columns;
  for (std::vector<uint16_t>& column : cells) {
    column.resize(cells_per_column(height));
    const int top = trial.value<int>(0, height / 3.0 + 1) + (height > 50 ? height / 2 : 0);
    const uint16_t charge = 1 << trial.value<int>(0, 15);
    column[top] += charge;
    column[top + trial.value<int>(1, 3)] -= charge;
    columns.push_back(column.data());
  }
  const auto gains = trial.values<float>(kPhosphorBatch, 0, 0.11);
  std::vector<uint8_t> fast(height * kPhosphorBatch, 7);
  std::vector<uint8_t> plain = fast;
  const auto glow = [&](auto function, std::vector<uint8_t>& out) {
    function(columns.data(), gains.data(), height, out.data(), kPhosphorBatch);
  };
  trial.run(
      fast.size(), [&] { glow(glow_from_cells, fast); },
      [&] { glow(glow_from_cells_reference, plain); });
  CHECK_ALL_NEAR(fast, plain, 1);
}

KERNEL(add_light) {
  const int width = trial.size(1, 200, 960);
  const auto glow = trial.values<uint8_t>(width, 0, 255);
  const auto under = trial.values<uint32_t>(width, 0, UINT32_MAX);
  const Tint tint = {trial.value<uint32_t>(0, UINT32_MAX), trial.value<uint32_t>(0, UINT32_MAX)};
  std::vector<uint32_t> fast(width);
  std::vector<uint32_t> plain(width);
  trial.run(
      width, [&] { add_light(glow.data(), tint, under.data(), fast.data(), width); },
      [&] { add_light_reference(glow.data(), tint, under.data(), plain.data(), width); });
  CHECK_ALL_NEAR(fast, plain, 0);
}

KERNEL(mark_outliers) {
  const CodeRows input = random_rows(trial);
  const std::vector<CodeRow>& rows = input.rows;
  const LevelFilter filter = random_filter(trial);
  std::vector<uint8_t> fast(rows.size() * rows[0].size);
  std::vector<uint8_t> most = fast;
  std::vector<uint8_t> fewest = fast;
  const auto mark = [&](auto function, double inward, std::vector<uint8_t>& marks) {
    std::vector<uint8_t*> starts;
    for (size_t row = 0; row < rows.size(); ++row) starts.push_back(&marks[row * rows[0].size]);
    function(rows, filter, TallyLimits{0, 255, 90.37 + inward, 160.37 - inward}, starts.data());
  };
  // A level this near to a limit may fall either way in floats.
  constexpr double kTie = 1e-3;
  trial.run(
      fast.size(), [&] { mark(mark_outliers, 0, fast); },
      [&] { mark(mark_outliers_reference, kTie, most); });
  mark(mark_outliers_reference, -kTie, fewest);
  for (size_t i = 0; i < fast.size(); ++i) CHECK(fast[i] == most[i] || fast[i] == fewest[i]);
}

}  // namespace
}  // namespace testsignal::test

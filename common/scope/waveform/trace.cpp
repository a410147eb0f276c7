#include "common/scope/waveform/trace.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/maths.h"

namespace testsignal {
namespace {

// A line narrower than this is drawn as one column.
constexpr double kNarrowestShape = 4;
// Such a line is cut into spans of about this many samples.
constexpr int kSamplesPerNarrowSpan = 4;
// Spare columns of cells: lines that straddle the pane's two ends, and one that stays dark.
constexpr int kSpareColumns = 3;
// At intensity 1, a column whose charge is spread over its whole height glows as 1 + this.
constexpr double kEvenSpread = 3;

bool are_alike(const CodeRow& one, const CodeRow& other) {
  return one.wide != nullptr ? std::equal(one.wide, one.wide + one.size, other.wide)
                             : std::equal(one.narrow, one.narrow + one.size, other.narrow);
}

}  // namespace

void Trace::draw(const ScopeSignal& signal, const TimeBase& time_base, const Beam& beam,
                 int columns) {
  pass_.filter.tune(beam.filter, signal.timing.sample_rate_hz);
  pass_.deflection = beam.deflection;
  tally_ = beam.tally;
  columns_ = columns;
  stride_ = (columns + kPhosphorBatch - 1) / kPhosphorBatch * kPhosphorBatch;
  cells_.assign(
      static_cast<size_t>(columns + kSpareColumns) * cells_per_column(beam.deflection.height), 0);
  charge_in_.assign(columns + kSpareColumns, 0);
  shown_.assign(stride_, columns + kSpareColumns - 1);
  std::iota(shown_.begin(), shown_.begin() + columns, 0);

  place(signal, time_base);
  const double origin = time_base.column(0, signal.timing, columns);
  const double columns_per_line = time_base.column(1, signal.timing, columns) - origin;
  if (time_base.at_line_rate() || columns_per_line >= kNarrowestShape) {
    draw_wide_lines(signal, origin, columns_per_line);
  } else {
    draw_narrow_lines(signal, origin, columns_per_line);
  }
  develop(beam.intensity);
}

void Trace::place(const ScopeSignal& signal, const TimeBase& time_base) {
  const Sweep sweep = time_base.sweep;
  placed_.clear();
  for (const ScopeLine& line : signal.lines) {
    int time = time_base.field_start(line.field, signal.timing) + line.position;
    if (sweep == Sweep::one_line) time = 0;
    if (sweep == Sweep::two_lines) time = (line.position - signal.lines[0].position) & 1;
    placed_.push_back({line.row, time});
  }
  if (sweep == Sweep::one_line) return;
  std::stable_sort(placed_.begin(), placed_.end(),
                   [](const Placed& a, const Placed& b) { return a.time < b.time; });
}

// Positions are in sample periods from the start of the row; a sample lies amid its period.
void Trace::set_edges(int count, double first_position, double step, int samples) {
  edges_.resize(count + 1);
  for (int i = 0; i <= count; ++i) {
    const double position = std::clamp(first_position + i * step - 0.5, 0.0, samples - 1.0);
    const double sample = std::ceil(position);
    edges_[i] = {static_cast<int>(sample), static_cast<float>(sample - position)};
  }
}

// The beam spends as long on a long span as on a short one, so a steep edge is faint.
void Trace::set_charge(int charge) {
  shares_.resize(pass_.deflection.height + 2 * kHiddenCells);
  for (size_t i = 0; i < shares_.size(); ++i) shares_[i] = std::max<size_t>(charge / (i + 1), 1);
}

template <class Column>
void Trace::charge(const ScopeSignal& signal, std::span<const Placed> lines,
                   const Column& column_of) {
  pass_.edges = edges_;
  pass_.shares = shares_;
  const bool whole = edges_[0].sample == 0 && edges_.back().sample == signal.timing.samples - 1 &&
                     edges_.back().before == 0;
  std::array<CodeRow, kPhosphorBatch> rows;
  std::array<RowPlace, kPhosphorBatch> places{};
  size_t count = 0;
  const auto draw_batch = [&] {
    const std::span<const CodeRow> batch(rows.data(), std::exchange(count, 0));
    if (tally_ != nullptr && whole) tally_->add_unfiltered(batch, places.data());
    const CodeRange range = charge_cells(batch, places.data(), pass_, cells_.data());
    if (tally_ != nullptr && whole) tally_->add_filtered(batch, places.data(), pass_.filter, range);
  };
  // Test signals repeat their rows, and a repeat costs only the comparison.
  int slot = 0;
  for (const Placed& line : lines) {
    const CodeRow row = signal.read(line.row, slot);
    const int start = column_of(line) * cells_per_column(pass_.deflection.height);
    if (count > 0 && places[count - 1].start == start && are_alike(row, rows[count - 1])) {
      ++places[count - 1].times;
      continue;
    }
    if (count == rows.size()) draw_batch();
    rows[count] = row;
    places[count++] = {start, 1};
    slot = (slot + 1) % (kPhosphorBatch + 1);
  }
  if (count > 0) draw_batch();
}

// The lines that start together are drawn over each other, in columns of their own.
void Trace::draw_wide_lines(const ScopeSignal& signal, double origin, double columns_per_line) {
  const double samples_per_column = signal.timing.samples / columns_per_line;
  pass_.cells_per_span = cells_per_column(pass_.deflection.height);
  for (auto group = placed_.begin(); group != placed_.end();) {
    const int time = group->time;
    const auto next =
        std::find_if(group, placed_.end(), [&](const Placed& line) { return line.time != time; });
    const std::span<const Placed> lines(group, next);
    group = next;

    const double line_start = origin + time * columns_per_line;
    const int line_first = nearest(line_start);
    const int line_end = nearest(origin + (time + 1) * columns_per_line);
    const int first = std::max(line_first, 0);
    const int end = std::min(line_end, columns_);
    if (first >= end) continue;

    set_edges(end - first, (first - line_start) * samples_per_column, samples_per_column,
              signal.timing.samples);
    if (first == line_first) edges_.front() = {0, 0};
    if (end == line_end) edges_.back() = {signal.timing.samples - 1, 0};
    const auto count = static_cast<int>(lines.size());
    set_charge(UINT16_MAX / count);
    std::fill(&charge_in_[first], &charge_in_[end], shares_[0] * count);
    charge(signal, lines, [&](const Placed&) { return first; });
  }
}

// Each line goes into one column of cells, which several lines, or several columns, may share.
void Trace::draw_narrow_lines(const ScopeSignal& signal, double origin, double columns_per_line) {
  const auto time_at = [&](double column) {
    return static_cast<int>(std::floor((column - origin) / columns_per_line));
  };
  const int first_time = time_at(0.5);
  const auto column_of = [&](const Placed& line) {
    if (columns_per_line >= 1) return line.time - first_time;
    return static_cast<int>(std::floor(origin + (line.time + 0.5) * columns_per_line));
  };
  if (columns_per_line >= 1) {
    for (int x = 0; x < columns_; ++x) shown_[x] = time_at(x + 0.5) - first_time;
  }
  std::erase_if(placed_, [&](const Placed& line) {
    return column_of(line) < 0 || column_of(line) > shown_[columns_ - 1];
  });
  if (placed_.empty()) return;

  for (const Placed& line : placed_) ++charge_in_[column_of(line)];
  const int most_lines = *std::max_element(charge_in_.begin(), charge_in_.end());
  const int spans =
      std::clamp(signal.timing.samples / kSamplesPerNarrowSpan, 1, UINT16_MAX / most_lines);
  set_edges(spans, 0, static_cast<double>(signal.timing.samples) / spans, signal.timing.samples);
  pass_.cells_per_span = 0;
  set_charge(UINT16_MAX / (most_lines * spans));
  for (int& total : charge_in_) total *= spans * shares_[0];
  charge(signal, placed_, column_of);
}

// Brightness follows a pixel's share of its column's charge, so it does not change with the number
// of lines or the size of the screen.
void Trace::develop(double intensity) {
  const int height = pass_.deflection.height;
  glow_.resize(static_cast<size_t>(stride_) * height);
  std::array<const uint16_t*, kPhosphorBatch> columns{};
  std::array<float, kPhosphorBatch> gains{};
  for (int x = 0; x < stride_; x += kPhosphorBatch) {
    for (int i = 0; i < kPhosphorBatch; ++i) {
      const size_t column = shown_[x + i];
      columns[i] = &cells_[column * cells_per_column(height)];
      gains[i] =
          static_cast<float>(intensity * kEvenSpread * height / std::max(charge_in_[column], 1));
    }
    glow_from_cells(columns.data(), gains.data(), height, &glow_[x], stride_);
  }
}

}  // namespace testsignal

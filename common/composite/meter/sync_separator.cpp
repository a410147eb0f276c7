#include "common/composite/meter/sync_separator.h"

#include <optional>

#include "common/composite/meter/line_levels.h"

namespace testsignal {
namespace {

// Fewer samples to a line do not show a sync pulse; more overflow the sum of a line.
constexpr double kFewestSamples = 128;
constexpr double kMostSamples = 65536;

constexpr double kLeastSyncIre = 5;
constexpr double kSyncToleranceUs = 0.8;
constexpr double kEdgeSearchUs = 1.2;  // To each side of where the pulse's middle puts an edge.
constexpr double kOnTimeUs = 0.3;
constexpr double kJitterUs = 2;
constexpr double kSettleUs = 0.45;  // From the middle of an edge to the flat part beside it.

class Separator {
 public:
  Separator(const SampleStream& stream, const Raster& raster, double rate_hz, double per_ire)
      : stream_(stream),
        raster_(raster),
        per_us_(rate_hz / 1e6),
        period_(rate_hz / raster.line_hz()),
        per_ire_(per_ire) {}

  SeparatedLines run() {
    if (!track()) return {};
    const double quiet_us = read_line_levels(stream_, raster_, per_us_ * 1e6, per_ire_, lines_);
    bridge_gaps();
    number_lines();
    return {std::move(lines_), quiet_us};
  }

 private:
  int samples(double us) const { return static_cast<int>(std::lround(us * per_us_)); }
  int after(double edge, double us) const {
    return static_cast<int>(std::lround(edge + us * per_us_));
  }
  double mean(double edge, double from_us, double to_us) const {
    return stream_.mean(after(edge, from_us), after(edge, to_us));
  }

  // The middle of the lowest stretch that fits inside a sync pulse, within half a line of `near`.
  int lowest_stretch(double near) const {
    const int reach = samples(raster_.sync_us / 2 - kSettleUs);
    const int step = std::max(1, samples(0.25));
    const auto end = static_cast<int>(near + period_ / 2);
    const int first = std::max(reach, static_cast<int>(near - period_ / 2));
    int64_t sum = 0;
    for (int at = first - reach; at < first + reach; ++at) sum += stream_.code(at);
    int best = end;
    int64_t least = INT64_MAX;
    for (int middle = first; middle < end; middle += step) {
      if (sum < least) least = sum, best = middle;
      for (int at = middle; at < middle + step; ++at) {
        sum += stream_.code(at + reach) - stream_.code(at - reach);
      }
    }
    return best;
  }

  // The middle one of the means of three stretches in a row, so that a dropout spoils only one.
  double rough_level(double edge, double from_us, double each_us) const {
    const auto part = [&](int i) {
      return mean(edge, from_us + i * each_us, from_us + (i + 1) * each_us);
    };
    const double first = part(0);
    const double second = part(1);
    return std::clamp(part(2), std::min(first, second), std::max(first, second));
  }

  // Each place near `around` where the signal, smoothed against noise, goes through `slice`:
  // upwards if `direction` is 1, downwards if it is -1.
  void find_crossings(int around, double reach_us, int direction, double slice,
                      std::vector<double>& found) const {
    const int reach = samples(0.12);
    const int first = around - samples(reach_us);
    const int last = around + samples(reach_us);
    const double limit = slice * (2 * reach + 1);
    int sum = 0;
    for (int at = first - 1 - reach; at < first + reach; ++at) sum += stream_.code(at);
    // For each place in turn.
    const auto height = [&](int at) {
      sum += stream_.code(at + reach) - stream_.code(at - reach - 1);
      return direction * (sum - limit);
    };
    found.clear();
    double before = height(first);
    for (int at = first + 1; at <= last; ++at) {
      const double now = height(at);
      if (before < 0 && now >= 0) found.push_back(at - now / (now - before));
      before = now;
    }
  }

  // What rides on the tip or the porch may cross the slice too. The pulse's own edges are the pair
  // whose distance is nearest to its width.
  std::optional<double> leading_edge(int middle, double reach_us, double slice) {
    find_crossings(middle - samples(raster_.sync_us / 2), reach_us, -1, slice, falls_);
    find_crossings(middle + samples(raster_.sync_us / 2), reach_us, 1, slice, rises_);
    std::optional<double> edge;
    double least = kSyncToleranceUs * per_us_;
    for (const double fall : falls_) {
      const double wanted = fall + raster_.sync_us * per_us_;
      const auto later = std::lower_bound(rises_.begin(), rises_.end(), wanted);
      const double error = std::min(later != rises_.end() ? *later - wanted : HUGE_VAL,
                                    later != rises_.begin() ? wanted - later[-1] : HUGE_VAL);
      if (error <= least) least = error, edge = fall;
    }
    return edge;
  }

  // Most pulses are where the one before puts them, which saves the search.
  std::optional<CompositeLine> find_line(double expected_edge) {
    const int middle = static_cast<int>(expected_edge) + samples(raster_.sync_us / 2);
    if (!lines_.empty() && lines_.back().has_sync) {
      const std::optional<CompositeLine> line = line_around(middle, kOnTimeUs);
      if (line &&
          line->blanking - line->tip > 0.75 * (lines_.back().blanking - lines_.back().tip)) {
        return line;
      }
    }
    return line_around(lowest_stretch(middle), kEdgeSearchUs);
  }

  // Its levels are rough.
  std::optional<CompositeLine> line_around(int middle, double reach_us) {
    const double tip = rough_level(middle, -1.65, 1.1);
    const double porch = rough_level(middle, raster_.sync_us / 2 + 0.75, 1.1);
    if (porch - tip < kLeastSyncIre * per_ire_) return {};
    const std::optional<double> edge = leading_edge(middle, reach_us, (tip + porch) / 2);
    if (!edge || std::abs(mean(*edge, -0.8, -0.3) - porch) > (porch - tip) / 2) return {};
    return CompositeLine{.edge = *edge, .has_sync = true, .blanking = porch, .tip = tip};
  }

  // Goes from pulse to pulse, and keeps time where there is none. False if there is no sync.
  bool track() {
    const double early = kJitterUs * per_us_;
    int regular = 0;
    for (double expected = 0; expected < stream_.size() - early; expected += period_) {
      const std::optional<CompositeLine> line = find_line(expected);
      if (line) {
        regular += std::abs(line->edge - expected) < early;
        expected = line->edge;
        if (lines_.empty() || regular == 0) count_back_from(expected);
      }
      if (line || !lines_.empty()) lines_.push_back(line.value_or(CompositeLine{.edge = expected}));
    }
    return regular > stream_.size() / period_ / 2;
  }

  // The lines before the first two pulses that agree.
  void count_back_from(double edge) {
    const auto count = static_cast<int>((edge + kJitterUs * per_us_) / period_);
    lines_.clear();
    for (int i = count; i > 0; --i) lines_.push_back({.edge = edge - i * period_});
  }

  // Lines without sync get levels on a straight line between those of their neighbours.
  void bridge_gaps() {
    const auto count = static_cast<int>(lines_.size());
    for (int before = -1, next = 0; next <= count; ++next) {
      if (next < count && !lines_[next].has_sync) continue;
      const CompositeLine& from = lines_[before >= 0 ? before : next];
      const CompositeLine& to = lines_[next < count ? next : before];
      for (int i = before + 1; i < next; ++i) {
        const double share = static_cast<double>(i - before) / (next - before);
        lines_[i].blanking = std::lerp(from.blanking, to.blanking, share);
        lines_[i].tip = std::lerp(from.tip, to.tip, share);
      }
      before = next;
    }
  }

  bool is_low(int half, double from_us, double to_us) const {
    const CompositeLine& line = lines_[half / 2];
    const double start = line.edge + (half % 2) * period_ / 2;
    return after(start, to_us) <= stream_.size() &&
           mean(start, from_us, to_us) < (line.blanking + line.tip) / 2;
  }

  // A run of broad pulses ends at a line's end in one field and at its middle in the other. Its end
  // is the mark, because a buffer that holds one field may start inside the run.
  struct Mark {
    int index;   // In lines_.
    int number;  // Of that line.
  };
  std::vector<Mark> field_marks() const {
    const int halves = 2 * static_cast<int>(lines_.size());
    const auto is_broad = [&](int half) { return half < halves && is_low(half, 8, 24); };
    std::vector<Mark> marks;
    int pulses = 0;
    for (int half = 0; half + 2 < halves; ++half) {
      if (lines_[half / 2].has_sync || !is_broad(half)) continue;
      ++pulses;
      if (is_broad(half + 1) || is_broad(half + 2)) continue;
      for (const int first : raster_.first_broad_half) {
        const int last = first + raster_.field_pulses - 1;
        if (pulses >= 3 && last % 2 == half % 2) marks.push_back({half / 2, last / 2 + 1});
      }
      pulses = 0;
    }
    return marks;
  }

  void number_lines() {
    const std::vector<Mark> marks = field_marks();
    size_t mark = 0;
    for (int i = 0; i < static_cast<int>(lines_.size()); ++i) {
      CompositeLine& line = lines_[i];
      while (mark + 1 < marks.size() && marks[mark + 1].index - raster_.field_pulses <= i) ++mark;
      if (!marks.empty()) {
        const int from_first = (marks[mark].number - 1 + i - marks[mark].index) % raster_.lines;
        line.number = (from_first + raster_.lines) % raster_.lines + 1;
        line.field = raster_.field_of_line(line.number);
      }
      line.is_half = is_low(2 * i + 1, 0.5, 1.8);
      line.is_picture =
          line.has_sync && (marks.empty() ? !line.is_half : raster_.is_picture_line(line.number));
    }
  }

  const SampleStream& stream_;
  const Raster& raster_;
  double per_us_;
  double period_;  // Samples in a line.
  double per_ire_;
  std::vector<double> falls_, rises_;
  std::vector<CompositeLine> lines_;
};

}  // namespace

SeparatedLines separate_sync(const SampleStream& stream, const Raster& raster,
                             double sample_rate_hz, double codes_per_ire) {
  const double period = sample_rate_hz / raster.line_hz();
  if (period < kFewestSamples || period > kMostSamples) return {};
  return Separator(stream, raster, sample_rate_hz, codes_per_ire).run();
}

}  // namespace testsignal

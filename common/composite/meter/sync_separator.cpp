#include "common/composite/meter/sync_separator.h"

#include <numbers>
#include <optional>

namespace testsignal {
namespace {

// Fewer samples to a line do not show a sync pulse; more overflow SampleStream's sums.
constexpr double kFewestSamples = 128;
constexpr double kMostSamples = 65536;

constexpr double kSyncToleranceUs = 0.8;
constexpr double kJitterUs = 2;
constexpr double kSettleUs = 0.45;  // From the middle of an edge to the flat part beside it.

// Fits a level and the subcarrier to the flat part of the burst, by least squares.
class BurstFit {
 public:
  BurstFit(int samples, double cycles_per_sample) {
    constexpr double kBelowNyquist = 0.45;
    if (cycles_per_sample > kBelowNyquist) return;
    // With time counted from the middle, the sine is independent of the level and the cosine.
    for (int i = 0; i < samples; ++i) {
      const double angle = 2 * std::numbers::pi * cycles_per_sample * (i - (samples - 1) / 2.0);
      waves_.push_back({std::cos(angle), std::sin(angle)});
      mean_cosine_ += std::cos(angle) / samples;
    }
    for (auto& [cosine, sine] : waves_) {
      cosine -= mean_cosine_;
      cosine_power_ += cosine * cosine;
      sine_power_ += sine * sine;
    }
  }

  int samples() const { return static_cast<int>(waves_.size()); }

  struct Result {
    double level = 0;
    double peak_to_peak = 0;
  };
  Result at(const SampleStream& stream, int first) const {
    if (waves_.empty()) return {};
    const double mean = stream.mean(first, first + samples());
    double cosine = 0;
    double sine = 0;
    for (int i = 0; i < samples(); ++i) {
      const double sample = stream.code(first + i) - mean;
      cosine += sample * waves_[i][0];
      sine += sample * waves_[i][1];
    }
    cosine /= cosine_power_;
    return {mean - cosine * mean_cosine_, 2 * std::hypot(cosine, sine / sine_power_)};
  }

 private:
  std::vector<std::array<double, 2>> waves_;
  double mean_cosine_ = 0;
  double cosine_power_ = 0;
  double sine_power_ = 0;
};

class Separator {
 public:
  Separator(const SampleStream& stream, const Raster& raster, double rate_hz, double least_depth)
      : stream_(stream),
        raster_(raster),
        per_us_(rate_hz / 1e6),
        period_(rate_hz / raster.line_hz()),
        least_depth_(least_depth),
        burst_(samples(raster.burst_end_us() - raster.burst_start_us - 2 * kSettleUs),
               raster.subcarrier_hz / rate_hz) {}

  std::vector<CompositeLine> run() {
    if (!track()) return {};
    bridge_gaps();
    number_lines();
    return std::move(lines_);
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
    int best = end;
    int middle = std::max(reach, static_cast<int>(near - period_ / 2));
    uint32_t least = UINT32_MAX;
    for (const int whole = std::min(end, stream_.size() - reach); middle < whole; middle += step) {
      const uint32_t sum = stream_.sum(middle - reach, middle + reach);
      if (sum < least) least = sum, best = middle;
    }
    // The stream's end cuts the last ones short.
    for (double lowest = least / (2.0 * reach); middle < end; middle += step) {
      const double level = stream_.mean(middle - reach, middle + reach);
      if (level < lowest) lowest = level, best = middle;
    }
    return best;
  }

  // Where the signal, smoothed against noise, first rises through `slice` in `direction`.
  std::optional<double> crossing(int from, int direction, double slice) const {
    const int reach = samples(0.12);
    const auto smooth = [&](int at) { return stream_.mean(at - reach, at + reach + 1); };
    double before = smooth(from);
    for (int step = 1, steps = samples(raster_.sync_us); step < steps && before < slice; ++step) {
      const int at = from + direction * step;
      const double level = smooth(at);
      if (level >= slice) return at - direction * (level - slice) / (level - before);
      before = level;
    }
    return std::nullopt;
  }

  std::optional<CompositeLine> find_line(double expected_edge) const {
    const int middle = lowest_stretch(expected_edge + samples(raster_.sync_us / 2));
    const double rough_edge = middle - samples(raster_.sync_us / 2);
    const double slice = (mean(middle, -1.5, 1.5) + mean(rough_edge, 5.5, 8.5)) / 2;
    const std::optional<double> fall = crossing(middle, -1, slice);
    const std::optional<double> rise = crossing(middle, 1, slice);
    if (!fall || !rise) return std::nullopt;
    if (std::abs((*rise - *fall) / per_us_ - raster_.sync_us) > kSyncToleranceUs) return {};

    CompositeLine line = {.edge = *fall, .has_sync = true};
    line.tip = mean(line.edge, 1, raster_.sync_us - 1);
    read_back_porch(line);
    const double depth = line.blanking - line.tip;
    const double front_porch = mean(line.edge, -0.8, -0.3);
    if (depth < least_depth_ || std::abs(front_porch - line.blanking) > depth / 2) return {};
    return line;
  }

  // The level under the burst and the level after it, weighted by their lengths.
  void read_back_porch(CompositeLine& line) const {
    const BurstFit::Result burst =
        burst_.at(stream_, after(line.edge, raster_.burst_start_us + kSettleUs));
    const int first = after(line.edge, raster_.burst_end_us() + kSettleUs);
    const int end = std::max(first + 1, after(line.edge, raster_.picture_start_us - 0.6));
    const double level = stream_.mean(first, end);
    line.blanking =
        level + (burst.level - level) * burst_.samples() / (burst_.samples() + end - first);
    line.burst = burst.peak_to_peak;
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
  double least_depth_;
  BurstFit burst_;
  std::vector<CompositeLine> lines_;
};

}  // namespace

std::vector<CompositeLine> separate_sync(const SampleStream& stream, const Raster& raster,
                                         double sample_rate_hz, double least_depth) {
  const double period = sample_rate_hz / raster.line_hz();
  if (period < kFewestSamples || period > kMostSamples) return {};
  return Separator(stream, raster, sample_rate_hz, least_depth).run();
}

}  // namespace testsignal

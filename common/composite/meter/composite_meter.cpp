#include "common/composite/meter/composite_meter.h"

#include <numbers>
#include <utility>

#include "common/composite/meter/flat_levels.h"
#include "common/error.h"
#include "common/maths.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kLeastBurstIre = 2;

// Stretches of one length from several lines, which go through the filter together.
class LineBatch {
 public:
  // The first `lead` samples of each only settle the filter.
  LineBatch(const CompositeSignal& signal, const LevelFilter& filter, int length, int lead)
      : signal_(signal),
        filter_(filter),
        length_(length),
        lead_(lead),
        levels_(kTallyRows * (length - lead) + kLevelSlack) {}

  // Returns the filtered levels of a full batch in IRE, and else none.
  std::span<const float> add(int position, double zero_code) {
    rows_[count_] = signal_.stream().codes(position, length_, spares_[count_]);
    zeros_[count_] = static_cast<float>(zero_code);
    return ++count_ == kTallyRows ? flush() : std::span<const float>();
  }

  std::span<const float> flush() {
    const size_t count = std::exchange(count_, 0);
    filter_rows(std::span(rows_).first(count), zeros_.data(),
                static_cast<float>(1 / signal_.codes_per_ire()), filter_, lead_, levels_.data());
    return std::span(levels_).first(count * (length_ - lead_));
  }

 private:
  const CompositeSignal& signal_;
  const LevelFilter& filter_;
  int length_;
  int lead_;
  size_t count_ = 0;
  std::array<CodeRow, kTallyRows> rows_;
  std::array<float, kTallyRows> zeros_{};
  std::array<std::vector<uint16_t>, kTallyRows> spares_;
  std::vector<float> levels_;
};

// The r.m.s. noise at one quiet point of the lines, from the differences between lines. It includes
// what the DC restorer adds, and nothing that repeats in every line.
double line_noise(const CompositeSignal& signal, const LevelFilter& filter) {
  constexpr double kMedianOfNormal = 0.6745;
  constexpr double kSettlingUs = 2.5;
  const double start_us = signal.quiet_us() - kSettlingUs;
  const auto length = static_cast<int>(std::lround(kSettlingUs * signal.sample_rate_hz() / 1e6));
  LineBatch batch(signal, filter, length, length - 1);
  std::vector<double> steps;
  std::optional<double> before;
  const auto take = [&](std::span<const float> levels) {
    for (const float level : levels) {
      if (before) steps.push_back(std::abs(level - *before));
      before = level;
    }
  };
  for (const CompositeLine& line : signal.lines()) {
    if (line.has_sync) take(batch.add(signal.position(line, start_us), line.blanking));
  }
  take(batch.flush());
  return steps.empty() ? 0 : median(steps) / kMedianOfNormal / std::numbers::sqrt2;
}

// Peak to peak, after a running mean that is short beside a cycle of the mains.
double wander(std::span<const CompositeLine> lines) {
  const size_t length = std::min<size_t>(9, lines.size());
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (size_t first = 0; first + length <= lines.size(); ++first) {
    double sum = 0;
    for (const CompositeLine& line : lines.subspan(first, length)) sum += line.blanking;
    lowest = std::min(lowest, sum);
    highest = std::max(highest, sum);
  }
  return (highest - lowest) / static_cast<double>(length);
}

void measure_blanking_interval(const CompositeSignal& signal, CompositeLevels& levels) {
  std::vector<double> depths;
  std::vector<double> bursts;
  double blanking = 0;
  for (const CompositeLine& line : signal.lines()) {
    if (!line.has_sync) continue;
    depths.push_back(line.blanking - line.tip);
    bursts.push_back(line.burst);
    blanking += line.blanking;
  }
  blanking /= static_cast<double>(depths.size());
  const double per_ire = signal.codes_per_ire();
  levels.sync = median(depths) / per_ire;
  levels.blanking = (blanking - signal.blanking_code()) / per_ire;
  levels.hum = wander(signal.lines()) / per_ire;
  levels.noise = line_noise(signal, {});
  const double burst = median(bursts) / per_ire;
  if (burst > kLeastBurstIre + levels.noise) levels.burst = burst;
}

// In IRE, on the scale of the picture's levels.
double highest_tip(const CompositeSignal& signal, const CompositeLevels& levels) {
  double highest = -HUGE_VAL;
  for (const CompositeLine& line : signal.lines()) {
    highest = std::max(highest, line.blanking - signal.zero_code(line));
  }
  return highest / signal.codes_per_ire() - levels.sync;
}

// Why no line was measured. A field does not hold the other field's lines, and that is no fault.
std::string why_no_lines(const CompositeSignal& signal, const CompositeSettings& settings) {
  if (signal.lines()[0].number == 0) {
    return "no field sync was found, so the selected lines cannot be counted out";
  }
  const Raster& raster = signal.raster();
  const bool is_field = std::ssize(signal.lines()) < raster.lines * 3 / 4;
  const int field = signal.lines()[signal.lines().size() / 2].field;
  const auto first = static_cast<int>(settings.first_line);
  const int last = settings.last_line != 0 ? static_cast<int>(settings.last_line) : raster.lines;
  const bool wants_other =
      settings.field == (field == 0 ? FieldChoice::second : FieldChoice::first) ||
      raster.field_of_line(field == 0 ? first : last) != field;
  return is_field && wants_other ? "" : "none of the selected lines is a whole line with sync";
}

}  // namespace

CompositeLevels CompositeMeter::measure(const CompositeSignal& signal,
                                        const CompositeSettings& settings) {
  tally_limits(settings, luma_scale(16, Range::full));  // Refuses limits that cross.
  CompositeLevels levels;
  levels.has_sync = signal.has_sync();
  if (!levels.has_sync) {
    levels.violation =
        text("no sync was found: signal=composite needs whole lines of %s, with their sync pulses",
             signal.raster().name);
    return levels;
  }
  filter_.tune(settings.filter, signal.sample_rate_hz());
  measure_blanking_interval(signal, levels);
  measure_picture(signal, settings, levels);
  levels.violation =
      levels.lines > 0 ? violation_of(levels.picture, settings) : why_no_lines(signal, settings);
  return levels;
}

void CompositeMeter::measure_picture(const CompositeSignal& signal,
                                     const CompositeSettings& settings, CompositeLevels& levels) {
  // The filter runs from the back porch, so that it meets the picture as a monitor's would.
  const Raster& raster = signal.raster();
  const auto samples = [&](double us) { return std::lround(us * signal.sample_rate_hz() / 1e6); };
  const double start_us = raster.picture_start_us - 0.7;
  const int64_t left =
      samples(raster.picture_start_us + kCompositeLeftMarginUs - start_us) + settings.left;
  const int64_t right =
      samples(raster.picture_end_us() - kCompositeRightMarginUs - start_us) - settings.right;
  if (right <= left) {
    throw Error(Error::Cause::settings, text("left=%u right=%u leave nothing of a line to measure",
                                             settings.left, settings.right));
  }
  const auto width = static_cast<int>(right - left);
  const auto lead = static_cast<int>(left + std::max(0L, std::lround(filter_.delay())));
  LineBatch batch(signal, filter_, lead + width, lead);
  std::vector<float> ire(width);

  // A sample is judged as the code nearest to it, so one that is exactly on a limit is legal.
  const double margin = std::max(0.5 / signal.codes_per_ire(), 0.01);
  const LevelRange legal = {static_cast<float>(settings.min_ire() - margin),
                            static_cast<float>(settings.max_ire() + margin)};
  size_t above = 0;
  size_t below = 0;
  const auto take = [&](std::span<const float> filtered) {
    if (filtered.empty()) return;
    filtered_.add(filtered);
    const Outside outside = count_outside(filtered, legal);
    above += outside.above, below += outside.below;
  };
  double sum_of_means = 0;
  double lowest_blanking = HUGE_VAL;
  FlatLevels flats(signal.sample_rate_hz(), levels.noise);
  filtered_.clear(line_noise(signal, filter_));
  unfiltered_.clear(levels.noise);
  // The picture's lowest levels matter only below sync, and looking closely at them takes long.
  unfiltered_.add(std::array{static_cast<float>(highest_tip(signal, levels))});
  for (const CompositeLine& line : signal.lines()) {
    if (!signal.is_selected(line)) continue;
    ++levels.lines;
    const double zero = signal.zero_code(line);
    const double blanking = (line.blanking - zero) / signal.codes_per_ire();
    lowest_blanking = std::min(lowest_blanking, blanking);
    const int start = signal.position(line, start_us);
    const auto first = static_cast<int>(start + left);
    sum_of_means += signal.stream().mean(first, first + width) - zero;
    signal.read_ire(line, first, ire);
    unfiltered_.add(ire);
    flats.add(ire, blanking);
    take(batch.add(start, zero));
  }
  take(batch.flush());
  if (levels.lines == 0) return;

  const auto count = static_cast<double>(filtered_.count());
  levels.picture.white_peak = filtered_.top();
  levels.picture.black_peak = filtered_.bottom();
  levels.picture.average = sum_of_means / levels.lines / signal.codes_per_ire();
  levels.picture.area_above = static_cast<double>(above) * 100 / count;
  levels.picture.area_below = static_cast<double>(below) * 100 / count;
  levels.setup = flats.setup();
  levels.white = flats.white();
  levels.monochrome = levels.picture.white_peak + levels.sync;
  const double burst_peak = std::isnan(levels.burst) ? 0 : levels.burst / 2;
  levels.composite = std::max(unfiltered_.top(), lowest_blanking + burst_peak) -
                     std::min(unfiltered_.bottom(), lowest_blanking - levels.sync);
}

}  // namespace testsignal

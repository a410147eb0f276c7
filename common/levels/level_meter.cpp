#include "common/levels/level_meter.h"

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

// EBU R 103's preferred range, in 8-bit codes.
constexpr int kPreferredLowest = 5;
constexpr int kPreferredHighest = 246;

double preferred_ire(int code, double setup) {
  return ire_from_percent(luma_scale(8, Range::limited).percent(code), setup);
}

// Empty where the rows do not lie one after the other.
std::span<const uint8_t> memory_of_rows(const Frame& frame, int first, int64_t end) {
  if (first >= end || frame.strides[0] <= 0 || storage_of(frame.format) == Storage::other)
    return {};
  return {frame.line(0, first), frame.line(0, static_cast<int>(end))};
}

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::settings, sentence);
}

}  // namespace

double LevelSettings::max_ire() const {
  return max_level.value_or(preferred_ire(kPreferredHighest, setup));
}

double LevelSettings::min_ire() const {
  return min_level.value_or(preferred_ire(kPreferredLowest, setup));
}

// A filtered sample is judged as the code nearest to it, so a level exactly on a limit stays legal
// through the filter's arithmetic. Codes finer than that arithmetic get its precision as a margin.
TallyLimits tally_limits(const LevelSettings& settings, const Scale& scale) {
  if (settings.min_ire() > settings.max_ire()) {
    refuse(text("min-level (%g IRE) is above max-level (%g IRE)", settings.min_ire(),
                settings.max_ire()));
  }
  constexpr double kOnCode = 1e-6;
  constexpr double kFilterPrecision = 1e-4;
  const double margin =
      settings.filter == FilterKind::flat ? 0.5 : std::max(0.5, kFilterPrecision * scale.span);
  const auto code = [&](double ire) {
    return scale.exact_code(percent_from_ire(ire, settings.setup));
  };
  return {.black = scale.code(0),
          .white = scale.code(100),
          .lower = std::ceil(code(settings.min_ire()) - kOnCode) - margin,
          .upper = std::floor(code(settings.max_ire()) + kOnCode) + margin};
}

Levels levels_of(const Tally& tally, const Scale& scale, double setup) {
  const auto samples = static_cast<double>(tally.samples);
  const auto ire = [&](double code) { return ire_from_percent(scale.percent(code), setup); };
  const auto area = [&](uint64_t count) { return static_cast<double>(count) * 100 / samples; };
  return {.white_peak = ire(tally.highest),
          .black_peak = ire(tally.lowest),
          .average = ire(static_cast<double>(tally.sum) / samples),
          .area_above = area(tally.above),
          .area_below = area(tally.below),
          .area_at_white = area(tally.at_white),
          .area_at_black = area(tally.at_black)};
}

std::string violation_of(const Levels& levels, const LevelSettings& settings) {
  constexpr double kUnderOneSample = 1e-9;
  if (levels.area_above + levels.area_below <= settings.max_area + kUnderOneSample) return "";
  std::string sentence;
  if (levels.area_above > 0) {
    sentence += text("%.4g %% of the picture is above max-level (%.2f IRE), by up to %.2f IRE; ",
                     levels.area_above, settings.max_ire(), levels.white_peak - settings.max_ire());
  }
  if (levels.area_below > 0) {
    sentence += text("%.4g %% of the picture is below min-level (%.2f IRE), by up to %.2f IRE; ",
                     levels.area_below, settings.min_ire(), settings.min_ire() - levels.black_peak);
  }
  return sentence + text("max-area is %g %%", settings.max_area);
}

Levels LevelMeter::measure(const Frame& frame, const LevelSettings& settings) {
  const Format& format = frame.format;
  const int64_t width = int64_t{format.width} - settings.left - settings.right;
  const int64_t bottom = int64_t{format.height} - settings.bottom;
  int64_t top = settings.top;
  const int step = settings.field == FieldChoice::both ? 1 : 2;
  const int wanted = settings.field == FieldChoice::first ? 0 : 1;
  if (step == 2 && format.field_of_row(static_cast<int>((frame.top + top) & 1)) != wanted) ++top;
  if (width <= 0 || top >= bottom) {
    refuse(text("left=%u right=%u top=%u bottom=%u leave nothing of %s %dx%d picture to measure",
                settings.left, settings.right, settings.top, settings.bottom,
                step == 2 ? "one field of the" : "the", format.width, format.height));
  }

  filter_.tune(settings.filter, line_sample_rate_hz(format.width, settings.sample_rate_hz));
  const Scale scale = readers_[0].scale();
  const TallyLimits limits = tally_limits(settings, scale);
  const auto count = static_cast<int>((bottom - top + step - 1) / step);
  std::vector<Tally> tallies(Workers::bands(settings.threads, count, kTallyRows));
  while (readers_.size() < tallies.size()) readers_.emplace_back(format);
  workers_.in_bands(settings.threads, count, kTallyRows, [&](const Workers::Band& band) {
    Tally tally;
    std::array<CodeRow, kTallyRows> rows;
    const int64_t end = std::min(top + band.end * step, bottom);
    for (auto y = static_cast<int>(top) + band.first * step; y < end;) {
      int slot = 0;
      for (; slot < kTallyRows && y < end; ++slot, y += step) {
        rows[slot] = readers_[band.index]
                         .row(frame, y, slot)
                         .part(static_cast<int>(settings.left), static_cast<int>(width));
      }
      tally_rows(std::span(rows).first(slot), filter_, limits, tally,
                 step == 1 ? memory_of_rows(frame, y, std::min<int64_t>(y + kTallyRows, end - 1))
                           : std::span<const uint8_t>());
    }
    tallies[band.index] = tally;
  });
  Tally total;
  for (const Tally& tally : tallies) total.add(tally);
  return levels_of(total, scale, settings.setup);
}

}  // namespace testsignal

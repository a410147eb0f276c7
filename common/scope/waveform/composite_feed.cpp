#include "common/scope/waveform/composite_feed.h"

#include "common/composite/meter/composite_meter.h"
#include "common/error.h"
#include "common/maths.h"
#include "common/text.h"

namespace testsignal {
namespace {

// The lines are kept as codes that reach from -256 to 256 IRE, beyond anything on the screen.
constexpr float kBlankingCode = 32768;
constexpr float kCodesPerIre = 128;

// The sweep starts on the front porch, where a filter can start settled.
constexpr double kLeadUs = 1;

// At four samples a cycle, a burst's samples miss its peaks by up to 29 %. So the trace is drawn
// from the band-limited wave through the samples, at about this rate.
constexpr double kDrawnRateHz = 53e6;
constexpr int kMostOversampling = 4;
constexpr int kTaps = 12;
constexpr int kTapsBefore = kTaps / 2 - 1;

// Lanczos weights for the point `fraction` of a period after a sample.
std::array<float, kTaps> taps_at(double fraction) {
  std::array<float, kTaps> taps{};
  float sum = 0;
  for (int i = 0; i < kTaps; ++i) {
    const double distance = i - kTapsBefore - fraction;
    sum += taps[i] = static_cast<float>(lanczos(distance, kTaps / 2.0));
  }
  for (float& tap : taps) tap /= sum;
  return taps;
}

const std::array<float, kTaps>& taps_for(int phase, int factor) {
  static const auto table = [] {
    std::array<std::array<std::array<float, kTaps>, kMostOversampling>, kMostOversampling> all{};
    for (int f = 1; f <= kMostOversampling; ++f) {
      for (int p = 0; p < f; ++p) all[f - 1][p] = taps_at(static_cast<double>(p) / f);
    }
    return all;
  }();
  return table[factor - 1][phase];
}

int code_of(float ire) {
  return static_cast<int>(std::clamp(kBlankingCode + 0.5F + ire * kCodesPerIre, 0.0F, 65535.0F));
}

ScopeTiming timing_of(const CompositeSignal& input, int width, int factor) {
  const double samples = input.has_sync() ? input.samples_per_line() : width;
  ScopeTiming timing = {.samples = static_cast<int>(std::lround(samples * factor)),
                        .sample_rate_hz = input.sample_rate_hz() * factor};
  if (input.has_sync()) timing.start_us = -kLeadUs;
  if (input.lines()[0].number == 0) {
    timing.field_lines[0] = static_cast<int>(input.lines().size());
  } else {
    timing.field_lines = {(input.raster().lines + 1) / 2, input.raster().lines / 2};
    timing.first_number[1] = timing.field_lines[0] + 1;
  }
  return timing;
}

// All but the lines.
ScopeSignal describe(const CompositeSignal& input, const Format& format, const ScopeTiming& timing,
                     int factor, const ScopeSettings& settings) {
  const Raster& raster = input.raster();
  const double widened = format.is_rgb() ? std::ldexp(1, 16 - format.depth()) : 1;
  const auto sample_at = [&](double us, double shift) {
    const double sample = (us - timing.start_us) * timing.sample_rate_hz / 1e6 + shift * factor;
    return static_cast<int>(std::clamp<double>(sample, 0, timing.samples));
  };
  ScopeSignal signal;
  signal.timing = timing;
  signal.calibration = {.blanking_code = input.blanking_code() / widened,
                        .codes_per_ire = input.codes_per_ire() / widened,
                        .millivolts_per_ire = raster.white_millivolts / 100,
                        .sync_ire = raster.sync_ire};
  signal.scale = {kBlankingCode + settings.setup * kCodesPerIre,
                  (100 - settings.setup) * kCodesPerIre, 0, UINT16_MAX};
  signal.display_aspect = 1.5;  // A 4:3 picture with its blanking.
  signal.measured_first =
      sample_at(raster.picture_start_us + kCompositeLeftMarginUs, settings.left);
  signal.measured_end =
      sample_at(raster.picture_end_us() - kCompositeRightMarginUs, -1.0 * settings.right);
  signal.settling = signal.measured_first - sample_at(raster.burst_end_us(), 0);
  return signal;
}

}  // namespace

// `start` is rounded to a drawn sample, so that the input's own samples are among them.
void CompositeFeed::resample(const CompositeSignal& input, const CompositeLine& line, double start,
                             int factor, std::span<uint16_t> codes) {
  const double rounded = std::round(start * factor) / factor;
  const auto first = static_cast<int>(std::floor(rounded));
  const auto skipped = static_cast<int>(std::lround((rounded - first) * factor));
  const int size = static_cast<int>(codes.size());
  const int count = size / factor + 2;
  ire_.resize(count + kTaps);
  between_.resize(count);
  input.read_ire(line, first - kTapsBefore, ire_);
  for (int phase = 0; phase < factor; ++phase) {
    const std::array<float, kTaps> taps = taps_for(phase, factor);
    for (int x = 0; x < count; ++x) {
      float sum = 0;
      for (int i = 0; i < kTaps; ++i) sum += taps[i] * ire_[x + i];
      between_[x] = sum;
    }
    int x = phase < skipped ? 1 : 0;
    for (int at = x * factor + phase - skipped; at < size; at += factor) {
      codes[at] = code_of(between_[x++]);
    }
  }
}

ScopeSignal CompositeFeed::take(const CompositeSignal& input, const Format& format,
                                const ScopeSettings& settings) {
  const std::span<const CompositeLine> lines = input.lines();
  if (lines.size() > kMaxSize) {
    throw Error(Error::Cause::format,
                text("the picture holds %zu lines; the limit is %d", lines.size(), kMaxSize));
  }
  const double wanted = std::ceil(kDrawnRateHz / input.sample_rate_hz());
  const int factor = settings.display.view == ScopeView::picture
                         ? 1
                         : static_cast<int>(std::min<double>(wanted, kMostOversampling));
  std::swap(latest_, before_);
  const ScopeTiming& timing = latest_.timing = timing_of(input, format.width, factor);
  const bool is_field = lines[0].number != 0 && std::ssize(lines) < timing.lines() * 3 / 4;
  latest_.field = is_field ? lines[lines.size() / 2].field : -1;
  latest_.lines.clear();
  latest_.codes.resize(lines.size() * timing.samples);

  ScopeSignal signal = describe(input, format, timing, factor, settings);
  const double top_code = (std::ldexp(1, format.depth()) - 1) * input.codes_per_ire() /
                          signal.calibration.codes_per_ire;
  for (const CompositeLine& line : lines) {
    const auto row = static_cast<int>(latest_.lines.size());
    const double start = line.edge + timing.start_us * input.sample_rate_hz() / 1e6 +
                         (input.has_sync() ? 0.5 / factor : 0);
    resample(input, line, start, factor,
             std::span(latest_.codes)
                 .subspan(static_cast<size_t>(row) * timing.samples, timing.samples));
    const auto drawn = [&](double code) {
      return code_of(static_cast<float>((code - input.zero_code(line)) / input.codes_per_ire()));
    };
    const int field = line.number != 0 ? input.raster().field_of_line(line.number) : 0;
    const int position = line.number != 0 ? line.number - timing.first_number[field] : row;
    latest_.lines.push_back({row, field, position, line.number, input.is_selected(line), drawn(0.5),
                             drawn(top_code - 0.5)});
  }

  signal.lines = latest_.lines;
  const auto latest_rows = static_cast<int>(lines.size());
  if (is_field && before_.field == 1 - latest_.field && before_.timing == timing) {
    for (const ScopeLine& line : before_.lines) signal.lines.emplace_back(line).row += latest_rows;
  }
  signal.read = [this, latest_rows](int row, int /*slot*/) {
    const Picture& picture = row < latest_rows ? latest_ : before_;
    const size_t index = row < latest_rows ? row : row - latest_rows;
    return CodeRow{nullptr, &picture.codes[index * picture.timing.samples], picture.timing.samples};
  };
  return signal;
}

}  // namespace testsignal

#include "common/composite/vits/noise_meter.h"

#include <bit>

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr double kFromUs = 12.5;
constexpr double kLengthUs = 48;
constexpr double kHighestHz = 5e6;

// The share of the power that the unified weighting network passes (annex 2, 3.2).
double weighting(double hz) {
  constexpr double kTau = 245e-9;
  constexpr double kA = 4.5;
  const double x = 2 * std::numbers::pi * hz * kTau;
  return (1 + std::pow(x / kA, 2)) / (1 + std::pow((1 + 1 / kA) * x, 2));
}

// At blanking or black all along, so without data, timecode or captions.
bool is_quiet(const CompositeSignal& signal, const CompositeLine& line) {
  constexpr int kStretches = 12;
  constexpr double kRoughestIre = 8;
  constexpr double kHighestIre = 12;
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (int i = 0; i < kStretches; ++i) {
    const auto at = [&](int n) {
      return signal.position(line, kFromUs + n * kLengthUs / kStretches);
    };
    const double ire =
        (signal.stream().mean(at(i), at(i + 1)) - line.blanking) / signal.codes_per_ire();
    lowest = std::min(lowest, ire);
    highest = std::max(highest, ire);
  }
  return highest - lowest < kRoughestIre && highest < kHighestIre && lowest > -kHighestIre;
}

// A line's own level and tilt lie below 10 kHz.
void take_out_slope(std::span<float> samples) {
  const auto count = static_cast<double>(samples.size());
  const double middle = (count - 1) / 2;
  double sum = 0;
  double moment = 0;
  double place = -middle;
  for (const float sample : samples) sum += sample, moment += sample * place++;
  const auto slope = static_cast<float>(moment * 12 / (count * (count * count - 1)));
  const auto first = static_cast<float>(sum / count - slope * middle);
  for (int i = 0; i < std::ssize(samples); ++i) samples[i] -= first + slope * static_cast<float>(i);
}

}  // namespace

void NoiseMeter::tune(double sample_rate_hz) {
  if (sample_rate_hz == sample_rate_hz_) return;
  sample_rate_hz_ = sample_rate_hz;
  length_ = nearest(kLengthUs * sample_rate_hz / 1e6);
  const auto size = static_cast<int>(std::bit_ceil(static_cast<unsigned>(length_)));
  fft_.reset(gst_fft_f32_new(size, FALSE));
  samples_.assign(size, 0);
  spectrum_.resize(size / 2 + 1);
  weights_.clear();
  white_ = {};
  for (int bin = 0; bin < size / 2 && bin * sample_rate_hz / size <= kHighestHz; ++bin) {
    const double share = (bin == 0 ? 1.0 : 2.0) / size;
    const double weighted = share * weighting(bin * sample_rate_hz / size);
    weights_.push_back({share / length_, weighted / length_});
    white_[0] += share, white_[1] += weighted;
  }
}

NoiseMeter::Power NoiseMeter::power_of(const CompositeSignal& signal, const CompositeLine& line) {
  const std::span<float> used = std::span(samples_).first(length_);
  signal.read_ire(line, signal.position(line, kFromUs), used);
  take_out_slope(used);
  gst_fft_f32_fft(fft_.get(), samples_.data(), spectrum_.data());
  Power power = {};
  for (size_t bin = 0; bin < weights_.size(); ++bin) {
    const double square = spectrum_[bin].r * spectrum_[bin].r + spectrum_[bin].i * spectrum_[bin].i;
    power[0] += square * weights_[bin][0], power[1] += square * weights_[bin][1];
  }
  return power;
}

std::vector<double> NoiseMeter::measure(const CompositeSignal& signal, int chosen) {
  tune(signal.sample_rate_hz());
  std::vector<Power> powers;
  std::vector<double> unweighted;
  for (const CompositeLine& line : signal.lines()) {
    if (!line.has_sync || line.is_half || line.number == 0) continue;
    if (chosen != 0 ? line.number != chosen : line.is_picture || !is_quiet(signal, line)) continue;
    if (signal.position(line, kFromUs + kLengthUs) > signal.stream().size()) continue;
    powers.push_back(power_of(signal, line));
    unweighted.push_back(powers.back()[0]);
  }
  if (powers.empty()) return {};

  // A dropout, or a faint signal on one line, is not noise.
  const double most = 3 * median(std::move(unweighted));
  std::erase_if(powers, [&](const Power& power) { return power[0] > most; });
  // No signal in codes is cleaner than their rounding.
  const double rounding = 1 / (12 * signal.codes_per_ire() * signal.codes_per_ire());
  std::vector<double> mean(2);
  for (size_t i = 0; i < mean.size(); ++i) {
    for (const Power& power : powers) mean[i] += power[i] / static_cast<double>(powers.size());
    mean[i] = std::max(mean[i], rounding * white_[i]);
  }
  return mean;
}

}  // namespace testsignal

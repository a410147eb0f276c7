#include "common/levels/quarter_rate.h"

#include <algorithm>
#include <complex>
#include <numeric>
#include <vector>

namespace testsignal {
namespace {

using Complex = std::complex<double>;
using Response = std::vector<double>;  // To an impulse.
using Weights = std::array<double, QuarterRateFilter::kOrder>;

constexpr int kGroup = QuarterRateFilter::kGroup;
constexpr int kOrder = QuarterRateFilter::kOrder;
constexpr int kBlock = kGroup * QuarterRateFilter::kBlockGroups;
constexpr int kLength = 16 * kBlock;  // By then the response has died away.
// Below, the fourth powers of two poles come together. Above, 16-bit taps are too coarse.
constexpr double kLowestRateHz = 22e6;
constexpr double kHighestRateHz = 80e6;

double at(const Response& response, int age) { return age >= 0 ? response[age] : 0; }

Response response_of(const LevelFilter& filter) {
  std::vector<float> line(1 + kLength);
  line[1] = 1;
  filter.apply(line);
  return {line.begin() + 1, line.end()};
}

std::array<Complex, kOrder> poles_of(const LevelFilter& filter) {
  std::array<Complex, kOrder> poles = {filter.pole};
  for (size_t i = 0; i < filter.pairs.size(); ++i) {
    const double real = filter.pairs[i][0] / 2.0;
    poles[2 * i + 1] = real + std::sqrt(Complex(real * real + filter.pairs[i][1]));
    poles[2 * i + 2] = std::conj(poles[2 * i + 1]);
  }
  return poles;
}

// The weights of five outputs, a group apart, that give the one `ahead` samples after the latest
// when the filter rings freely. Lagrange's polynomial takes each pole's p⁻⁴ to p^ahead.
Weights weights_for(const std::array<Complex, kOrder>& poles, int ahead) {
  Weights weights{};
  for (const Complex& pole : poles) {
    std::array<Complex, kOrder> term = {std::pow(pole, ahead)};
    for (const Complex& other : poles) {
      if (&other == &pole) continue;
      const Complex root = std::pow(other, -kGroup);
      for (int i = kOrder - 1; i >= 0; --i) {
        term[i] = ((i > 0 ? term[i - 1] : 0) - root * term[i]) / (std::pow(pole, -kGroup) - root);
      }
    }
    for (int i = 0; i < kOrder; ++i) weights[i] += term[i].real();
  }
  return weights;
}

// The rule for the sample `early` before the group's last, from outputs that start `back` samples
// before that one. The taps supply what free ringing does not.
template <int kGroups>
QuarterRateFilter::Rule<kGroups> rule_for(const LevelFilter& filter, int early, int back) {
  const Response response = response_of(filter);
  const Weights weights = weights_for(poles_of(filter), back - early);
  QuarterRateFilter::Rule<kGroups> rule{};
  Response taps(rule.taps.size());
  double largest = 0;
  for (int age = 0; age < std::ssize(taps); ++age) {
    taps[age] = at(response, age - early);
    for (int i = 0; i < kOrder; ++i)
      taps[age] -= weights[i] * at(response, age - back - kGroup * i);
    largest = std::max(largest, std::abs(taps[age]));
  }
  // Each tap's rounding is carried to the next, so that slow waves lose none of their accuracy.
  const double unit = largest / (INT16_MAX - 1);
  double carried = 0;
  for (size_t age = 0; age < taps.size(); ++age) {
    carried += taps[age] / unit;
    rule.taps[age] = static_cast<int16_t>(std::lround(carried));
    carried -= rule.taps[age];
  }
  rule.scale = static_cast<float>(unit);
  std::transform(weights.begin(), weights.end(), rule.outputs.begin(),
                 [](double weight) { return static_cast<float>(weight); });
  // A flat line keeps its level.
  const double passed = double{rule.scale} * std::accumulate(rule.taps.begin(), rule.taps.end(), 0);
  rule.outputs[0] = static_cast<float>(
      1 - passed - std::accumulate(rule.outputs.begin() + 1, rule.outputs.end(), 0.0));
  return rule;
}

// What an input of each age adds to an output's distance from the line between its neighbours is
// summed, for all ages and for those beyond each block.
void set_margins(QuarterRateFilter& quarter, const LevelFilter& filter) {
  constexpr double kForRounding = 1.05;
  constexpr int kBlocksBack = 6;
  const Response response = response_of(filter);
  double slowest = 0;
  for (const Complex& pole : poles_of(filter)) slowest = std::max(slowest, std::abs(pole));
  quarter.decay = static_cast<float>(1.5 * std::pow(slowest, kBlock));
  for (int early = 1; early < kGroup; ++early) {
    double beyond = 0;
    for (int age = kLength - 1; age >= 0; --age) {
      const double line =
          (response[age] * (kGroup - early) + at(response, age - kGroup) * early) / kGroup;
      beyond += kForRounding * std::abs(at(response, age - early) - line);
      if (const int back = age / kBlock;
          age % kBlock == kGroup && back > 0 && back <= kBlocksBack) {
        const double weight = beyond / std::pow(quarter.decay, back - 1);
        quarter.far = std::max(quarter.far, static_cast<float>(weight));
      }
    }
    quarter.near = std::max(quarter.near, static_cast<float>(beyond / 2));
  }
}

template <class Rule>
bool sums_fit(const Rule& rule) {
  int64_t sum = 0;
  for (const int16_t tap : rule.taps) sum += std::abs(tap);
  return sum * QuarterRateFilter::kHighestCode <= INT32_MAX;
}

}  // namespace

std::optional<QuarterRateFilter> at_quarter_rate(const LevelFilter& filter) {
  if (filter.kind != FilterKind::lum || filter.sample_rate_hz < kLowestRateHz ||
      filter.sample_rate_hz > kHighestRateHz) {
    return std::nullopt;
  }
  QuarterRateFilter quarter{};
  quarter.last = rule_for<kOrder>(filter, 0, kGroup);
  for (int sample = 0; sample < kGroup - 1; ++sample) {
    quarter.between[sample] = rule_for<kOrder - 1>(filter, kGroup - 1 - sample, 0);
  }
  set_margins(quarter, filter);
  if (!sums_fit(quarter.last) ||
      !std::ranges::all_of(quarter.between, [](const auto& rule) { return sums_fit(rule); })) {
    return std::nullopt;
  }
  return quarter;
}

}  // namespace testsignal

// Small least-squares fits, and other sums that several readers need.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "common/maths.h"

namespace testsignal {

constexpr double kTurn = 2 * std::numbers::pi;

// Finds the N factors whose sum of terms comes closest to the values.
template <size_t N>
class LeastSquares {
 public:
  using Terms = std::array<double, N>;

  void add(const Terms& terms, double value, double weight = 1) {
    for (size_t i = 0; i < N; ++i) {
      for (size_t j = 0; j < N; ++j) products_[i][j] += weight * terms[i] * terms[j];
      moments_[i] += weight * terms[i] * value;
    }
  }

  // Nothing if the terms cannot be told apart.
  std::optional<Terms> solve() const { return solve(moments_); }

  // The same for other sums of weight × term × value.
  std::optional<Terms> solve(Terms factors) const {
    std::array<Terms, N> rows = products_;
    for (size_t i = 0; i < N; ++i) {
      if (!(rows[i][i] > 1e-10 * products_[i][i])) return std::nullopt;
      for (size_t other = 0; other < N; ++other) {
        if (other == i) continue;
        const double share = rows[other][i] / rows[i][i];
        for (size_t j = i; j < N; ++j) rows[other][j] -= share * rows[i][j];
        factors[other] -= share * factors[i];
      }
    }
    for (size_t i = 0; i < N; ++i) factors[i] /= rows[i][i];
    return factors;
  }

 private:
  std::array<Terms, N> products_{};
  Terms moments_{};
};

// From -1 to 1: how well two series rise and fall together. 0 if either is flat.
class Correlation {
 public:
  void add(double a, double b) {
    count_ += 1;
    a_ += a;
    b_ += b;
    aa_ += a * a;
    ab_ += a * b;
    bb_ += b * b;
  }
  double value() const {
    const double a_spread = count_ * aa_ - a_ * a_;
    const double b_spread = count_ * bb_ - b_ * b_;
    const bool flat = a_spread <= 1e-9 * count_ * aa_ || b_spread <= 1e-9 * count_ * bb_;
    return flat ? 0 : (count_ * ab_ - a_ * b_) / std::sqrt(a_spread * b_spread);
  }

 private:
  double count_ = 0, a_ = 0, b_ = 0, aa_ = 0, ab_ = 0, bb_ = 0;
};

// Between the samples, along straight lines; level beyond the ends.
template <class T>
T value_at(const std::vector<T>& samples, double place) {
  const double inside = std::clamp(place, 0.0, static_cast<double>(samples.size() - 1));
  const auto first = static_cast<size_t>(inside);
  const size_t second = std::min(first + 1, samples.size() - 1);
  return samples[first] + (samples[second] - samples[first]) * (inside - first);
}

// The mean of the values that lie near the median: noise averages out, and lettering does not
// count. Not a number for no values.
inline double usual_value(const std::vector<double>& values, double least_reach) {
  constexpr double kDeviations = 5;  // Median ones: 3.4 of a normal distribution's own.
  if (values.empty()) return NAN;
  const double middle = median(values);
  std::vector<double> distances = values;
  for (double& value : distances) value = std::abs(value - middle);
  const double reach = std::max(kDeviations * median(std::move(distances)), least_reach);
  double sum = 0;
  int count = 0;
  for (const double value : values) {
    if (std::abs(value - middle) > reach) continue;
    sum += value;
    ++count;
  }
  return sum / count;
}

// A ratio of amplitudes. Nothing is told apart below the floor.
constexpr double kFloorDb = -60;
inline double decibels(double ratio) {
  return ratio > 0 ? std::max(20 * std::log10(ratio), kFloorDb) : kFloorDb;
}

}  // namespace testsignal

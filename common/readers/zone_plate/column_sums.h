// The sums that a zone plate's reading spends its time on.
#pragma once

#include <complex>

#include "common/readers/plane.h"

namespace testsignal {

// Complex numbers, with their parts apart.
struct SplitPhasors {
  std::vector<float> real, imaginary;

  void push_back(std::complex<double> value) {
    real.push_back(static_cast<float>(value.real()));
    imaginary.push_back(static_cast<float>(value.imag()));
  }
  std::complex<double> operator[](size_t i) const { return {real[i], imaginary[i]}; }
};

// For each column of `plane`, the sum of its levels times their rows' weights.
void sum_columns(const Plane& plane, const SplitPhasors& weights, SplitPhasors& sums);
void sum_columns_reference(const Plane& plane, const SplitPhasors& weights, SplitPhasors& sums);

}  // namespace testsignal

#include "common/composite/meter/smoother.h"

#include "common/maths.h"

namespace testsignal {
namespace {

// The area under a triangle from -1 to 1, up to `x`.
double triangle_area(double x) {
  const double beyond = 1 - std::min(std::abs(x), 1.0);
  return x < 0 ? beyond * beyond / 2 : 1 - beyond * beyond / 2;
}

}  // namespace

Smoother::Smoother(double samples_per_cycle) {
  constexpr double kTotal = 30000;  // Sums of 16-bit codes stay within 32 bits.
  const int reach = std::max(0, nearest(2 * samples_per_cycle) - 1);
  const double share = kTotal / std::max(1.0, 2 * samples_per_cycle);
  double total = 0;
  for (int i = -reach; i <= reach; ++i) {
    const double cycles = i / samples_per_cycle;
    weights_.push_back(nearest(share * (triangle_area(cycles + 1) - triangle_area(cycles - 1))));
    total += weights_.back();
  }
  scale_ = 1 / total;
}

double Smoother::level(const SampleStream& stream, int middle) const {
  std::vector<uint16_t> spare;
  const auto count = static_cast<int>(weights_.size());
  const uint16_t* codes = stream.codes(middle - reach(), count, spare).wide;
  uint32_t sum = 0;
  for (int i = 0; i < count; ++i) sum += uint32_t{codes[i]} * weights_[i];
  return sum * scale_;
}

double Smoother::ripple(const SampleStream& stream, int middle) const {
  const double mean = level(stream, middle);
  double squares = 0;
  for (int i = -reach(); i <= reach(); ++i) {
    const double off = stream.code(middle + i) - mean;
    squares += off * off;
  }
  return std::sqrt(squares / static_cast<double>(weights_.size()));
}

}  // namespace testsignal

#include "common/composite/meter/smoother.h"

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr int kBlock = 16;
constexpr int kMiddleCode = 32768;

// The area under a triangle from -1 to 1, up to `x`.
double triangle_area(double x) {
  const double beyond = 1 - std::min(std::abs(x), 1.0);
  return x < 0 ? beyond * beyond / 2 : 1 - beyond * beyond / 2;
}

}  // namespace

Smoother::Smoother(double samples_per_cycle)
    : reach_(std::max(0, nearest(2 * samples_per_cycle) - 1)) {
  constexpr double kTotal = 30000;  // Sums of 16-bit codes stay within 31 bits.
  const double share = kTotal / std::max(1.0, 2 * samples_per_cycle);
  for (int i = -reach_; i <= reach_; ++i) {
    const double cycles = i / samples_per_cycle;
    weights_.push_back(nearest(share * (triangle_area(cycles + 1) - triangle_area(cycles - 1))));
    total_ += weights_.back();
  }
  weights_.resize((weights_.size() + kBlock - 1) / kBlock * kBlock);
}

double Smoother::level(const SampleStream& stream, int middle) const {
  const int first = middle - reach_;
  const auto count = static_cast<int>(weights_.size());
  int32_t sum = 0;
  if (const uint16_t* codes = stream.inside(first, count)) {
    // As signed 16-bit products, which every vector unit adds in pairs.
    for (int block = 0; block < count; block += kBlock) {
      for (int i = block; i < block + kBlock; ++i) {
        sum += static_cast<int16_t>(codes[i] - kMiddleCode) * weights_[i];
      }
    }
  } else {
    for (int i = 0; i < count; ++i) sum += (stream.code(first + i) - kMiddleCode) * weights_[i];
  }
  return sum / total_ + kMiddleCode;
}

double Smoother::ripple(const SampleStream& stream, int middle) const {
  const double mean = level(stream, middle);
  double squares = 0;
  for (int i = -reach(); i <= reach(); ++i) {
    const double off = stream.code(middle + i) - mean;
    squares += off * off;
  }
  return std::sqrt(squares / (2 * reach_ + 1));
}

}  // namespace testsignal

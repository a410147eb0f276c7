#include "common/composite/vits/part_average.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace testsignal {
namespace {

constexpr size_t kFewestToJudge = 6;   // More than a colour sequence.
constexpr double kFarthest = 5;        // In mean distances.
constexpr double kNegligible = 0.005;  // Of the largest number.
constexpr size_t kChange = 4;          // Far readings in a row.

}  // namespace

void PartAverage::Sum::add(const std::vector<double>& numbers, int sign) {
  if (count == 0) totals.assign(numbers.size(), 0);
  for (size_t i = 0; i < totals.size(); ++i) totals[i] += sign * numbers[i];
  count += sign;
}

std::vector<double> PartAverage::Sum::mean() const {
  std::vector<double> means = count > 0 ? totals : std::vector<double>();
  for (double& mean : means) mean /= static_cast<double>(count);
  return means;
}

void PartAverage::add(std::vector<double> numbers, int64_t field) {
  // Another sample rate can hold another number of bursts.
  if (whole_.count > 0 && numbers.size() != whole_.totals.size()) *this = {};
  last_field_ = field;
  Reading reading = {std::move(numbers), field};
  double largest = 0;
  const std::vector<double> mean = latest_mean();
  for (size_t i = 0; i < mean.size(); ++i) {
    reading.distance = std::max(reading.distance, std::abs(reading.numbers[i] - mean[i]));
    largest = std::max(largest, std::abs(mean[i]));
  }
  if (readings_.size() < kFewestToJudge ||
      reading.distance <= kFarthest * distances_ / std::ssize(readings_) + kNegligible * largest) {
    held_.clear();
    take(std::move(reading));
    return;
  }
  held_.push_back(std::move(reading));
  if (held_.size() < kChange) return;
  std::vector<Reading> changed = std::exchange(held_, {});
  forget_before(field + 1);
  for (Reading& again : changed) add(std::move(again.numbers), again.field);
}

void PartAverage::take(Reading reading) {
  latest_.add(reading.numbers, 1);
  whole_.add(reading.numbers, 1);
  distances_ += reading.distance;
  readings_.push_back(std::move(reading));
}

void PartAverage::forget_before(int64_t field) {
  for (; !readings_.empty() && readings_.front().field < field; readings_.pop_front()) {
    latest_.add(readings_.front().numbers, -1);
    distances_ -= readings_.front().distance;
  }
}

}  // namespace testsignal

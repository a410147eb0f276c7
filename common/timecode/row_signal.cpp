#include "common/timecode/row_signal.h"

#include <algorithm>

namespace testsignal {
namespace {

// Each sum needs the one before, so there is nothing here for vectors. A bin of a size that the
// compiler knows is added up without a loop.
template <int kKnownBin, class Sample>
void accumulate(const Sample* codes, int any_bin, std::vector<int32_t>& sums) {
  const int bin = kKnownBin > 0 ? kKnownBin : any_bin;
  int32_t total = 0;
  for (size_t index = 1; index < sums.size(); ++index, codes += bin) {
    int32_t part = 0;
    for (int x = 0; x < bin; ++x) part += codes[x];
    sums[index] = total += part;
  }
}

template <class Sample>
void accumulate(const Sample* codes, int bin, std::vector<int32_t>& sums) {
  if (bin == 1) return accumulate<1>(codes, bin, sums);
  if (bin == 4) return accumulate<4>(codes, bin, sums);
  accumulate<0>(codes, bin, sums);
}

}  // namespace

void RowSignal::load(CodeRow codes, int bin) {
  bin_ = bin;
  sums_.resize(codes.size / bin + 1);
  if (codes.wide != nullptr) return accumulate(codes.wide, bin, sums_);
  accumulate(codes.narrow, bin, sums_);
}

int RowSignal::swing() const {
  int lowest = INT32_MAX;
  int highest = 0;
  for (int index = 0; index < size(); ++index) {
    lowest = std::min(lowest, at(index));
    highest = std::max(highest, at(index));
  }
  return std::max(highest - lowest, 0);
}

double RowSignal::integral(double position) const {
  const int index = std::min(static_cast<int>(position), size() - 1);
  return sums_[index] + (position - index) * at(index);
}

double RowSignal::mean(double from, double to) const {
  constexpr double kShortest = 0.01;
  from = std::clamp(from, 0.0, size() - kShortest);
  to = std::clamp<double>(to, from + kShortest / 2, size());
  return (integral(to) - integral(from)) / (to - from);
}

}  // namespace testsignal

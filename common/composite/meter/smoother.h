// The level of a composite signal at one place, under the subcarrier and anything else as fast.
#pragma once

#include <vector>

#include "common/composite/meter/sample_stream.h"

namespace testsignal {

// A weighted mean over four cycles of the subcarrier: running means of one, one and two cycles in a
// row. Its zero at the subcarrier is triple, so not even the edges of a burst leak into it.
class Smoother {
 public:
  explicit Smoother(double samples_per_cycle);

  // Samples to each side of the middle.
  int reach() const { return reach_; }
  // In the stream's codes.
  double level(const SampleStream& stream, int middle) const;
  // The r.m.s. value of what level() takes away.
  double ripple(const SampleStream& stream, int middle) const;

 private:
  int reach_;
  std::vector<int16_t> weights_;  // Filled up with zeros to whole vectors.
  double total_ = 0;
};

}  // namespace testsignal

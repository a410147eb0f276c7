// Reads the VITC of one row, at whatever position, rate and levels it has.
#pragma once

#include <optional>
#include <vector>

#include "common/timecode/bit_clock.h"
#include "common/timecode/row_signal.h"
#include "common/video/levels.h"

namespace testsignal {

// A row that has VITC's sync bits.
struct VitcLine {
  std::optional<uint64_t> word;  // Nothing if the CRC is wrong.
  // The CRC misses two wrong bits that lie a multiple of eight apart. This is the natural logarithm
  // of the odds against the likeliest such pair, given the noise on the row.
  double certainty = 0;
};

class VitcLineReader {
 public:
  std::optional<VitcLine> read(CodeRow codes, const Scale& scale);

 private:
  void find_falling_edges(double least_step);
  std::optional<BitClock> clock_through(size_t first_edge, size_t last_edge) const;
  std::optional<VitcLine> slice(BitClock clock) const;

  RowSignal signal_;
  std::vector<int> falls_;  // How far the signal falls across each boundary between bins.
  std::vector<int> peaks_;
  std::vector<int> heights_;
  std::vector<double> edges_;
};

}  // namespace testsignal

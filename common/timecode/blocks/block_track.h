// Finds what may be the block mark's upper clock track in a row.
#pragma once

#include <vector>

#include "common/timecode/bit_clock.h"
#include "common/timecode/row_signal.h"
#include "common/video/levels.h"

namespace testsignal {

class TrackFinder {
 public:
  // The likeliest places of the track's cells, in pixels. A `bin` above 1 averages noise away, and
  // hides cells that are narrower than two bins.
  const std::vector<BitClock>& find(CodeRow codes, const Scale& scale, int bin);

 private:
  void find_edges(int least_swing);
  void add_edge(int from, int to);
  BitClock extend(size_t first_edge, size_t end_edge) const;
  void add_tracks(BitClock clock);

  RowSignal signal_;
  std::vector<double> edges_;  // They rise and fall in turn.
  bool first_rises_ = false;
  std::vector<BitClock> tracks_;
};

}  // namespace testsignal

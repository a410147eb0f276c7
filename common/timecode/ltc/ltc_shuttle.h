// From the times of a signal's edges to LTC words, at any speed and in either direction.
#pragma once

#include <optional>

#include "common/timecode/ltc/ltc_filter.h"
#include "common/timecode/ltc/ltc_sighting.h"

namespace testsignal {

// A word whose clock need not be steady.
struct LtcTrace {
  LtcSighting sighting;
  LtcCells cells;
};

// Keeps no clock between words, so noise and silence cannot lead it astray. The sync word's shape
// gives the speed, and the bits are followed from there: back through the edges that came before
// it, or on through those after it if the code runs backwards.
class LtcShuttle {
 public:
  // Reads words of these lengths, in samples.
  LtcShuttle(double shortest, double longest);

  // These append the words that are now whole.
  void read(const LtcFilter::Edges& edges, std::vector<LtcTrace>& words);
  // The signal stops at `end`, so a word may lack its closing edge.
  void finish(double end, std::vector<LtcTrace>& words);

 private:
  // A phase-locked loop on its way from the sync word's outer edge.
  struct Walk {
    LtcTrace trace;
    int way;       // 1 on through the edges, or -1 back.
    int64_t edge;  // The last boundary between bits.
    double time;   // Where the clock has it.
    double period;
    int bits = 0;
  };
  enum class Progress { done, waiting, failed };

  int64_t last() const { return std::ssize(edges_) - 1; }
  void look_for_sync(int64_t first_edge, std::vector<LtcTrace>& words);
  void follow_reversed(std::vector<LtcTrace>& words);
  Walk begin_walk(int64_t outer_edge, int way) const;
  Progress follow(Walk& walk) const;
  void close(const Walk& walk, std::vector<LtcTrace>& words) const;

  double shortest_bit_;
  double longest_bit_;
  std::vector<double> edges_;  // The latest.
  bool rising_ = false;        // The last edge.
  std::optional<Walk> reversed_;
};

}  // namespace testsignal

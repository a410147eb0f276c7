// From the times of a signal's edges to LTC words, at any speed and in either direction.
#pragma once

#include <optional>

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

  // Edges rise and fall in turn. True if this one closes a word.
  bool add_edge(double position, bool rising);
  // The signal stops at `end`. True if a word lacked only its closing edge.
  bool finish(double end);
  const LtcTrace& word() const { return word_; }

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

  double at(int64_t edge) const { return edges_[edge & (std::ssize(edges_) - 1)]; }
  std::optional<double> sync_period(int64_t outer_edge, int way) const;
  Walk begin_walk(int64_t outer_edge, int way, double period) const;
  Progress follow(Walk& walk) const;
  bool close(const Walk& walk);

  double shortest_bit_;
  double longest_bit_;
  std::array<double, 256> edges_{};
  int64_t last_ = -1;
  bool rising_ = false;  // The last edge.
  std::optional<Walk> reversed_;
  LtcTrace word_{};
};

}  // namespace testsignal

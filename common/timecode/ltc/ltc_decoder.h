// From the times of a signal's edges to LTC words, through libltc.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

struct LTCDecoder;

namespace testsignal {

// The words a second that are read: 24 to 30, and an eighth either way.
constexpr double kSlowestLtc = 21;
constexpr double kFastestLtc = 33.75;

// Eighty bits that end in the sync word and lie on a steady clock. Nothing else vouches for them.
struct LtcSighting {
  uint64_t data = 0;
  double start = 0;   // Of the first edge. Sample N lies at N.
  double length = 0;  // In samples.
  double jitter = 0;  // The worst edge's distance from the clock, in half bits.
  bool starts_rising = true;
  double level = 0;  // Half of the step at its edges.
};

// libltc gets a square wave that is made anew from the edges. Its own slicer has 8 bits, and its
// clock, once noise has driven it to an eighth of a bit, takes every later edge for the end of a
// silence and never recovers.
class LtcDecoder {
 public:
  explicit LtcDecoder(int sample_rate);

  // Gives the word that this edge closes. Edges rise and fall in turn.
  std::optional<LtcSighting> add_edge(double position, bool rising);
  // The signal has ended: gives the word that lacks only its closing edge.
  std::optional<LtcSighting> finish();

 private:
  struct Free {
    void operator()(LTCDecoder* decoder) const;
  };

  void write_interval(double seconds);
  std::optional<LtcSighting> fit_clock(uint64_t data) const;
  double edge_before(size_t edges) const { return edges_[(count_ - 1 - edges) % edges_.size()]; }

  std::unique_ptr<LTCDecoder, Free> decoder_;
  int sample_rate_;
  bool written_high_ = true;
  std::array<double, 256> edges_{};
  size_t count_ = 0;
  bool rising_ = false;  // The last edge.
};

}  // namespace testsignal

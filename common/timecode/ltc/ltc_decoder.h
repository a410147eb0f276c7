// From the times of a signal's edges to LTC words at play speed, through libltc. With a clock that
// is known and steady, it reads through more noise than LtcShuttle.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include "common/timecode/ltc/ltc_sighting.h"

struct LTCDecoder;

namespace testsignal {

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

#include "common/timecode/ltc/ltc_shuttle.h"

#include <algorithm>
#include <cmath>

#include "common/timecode/bit_clock.h"

namespace testsignal {
namespace {

// From the word's end inwards, the sync word is a one, a zero, twelve ones and two zeros.
constexpr int kSyncOnes = 12;
constexpr int kEdgesBeforeOnes = 3;
constexpr int kEdgesAfterOnes = kEdgesBeforeOnes + 2 * kSyncOnes;
constexpr int kSyncEdges = kEdgesAfterOnes + 2;

// These are in bits.
constexpr double kMaxEdgeError = 0.4;
constexpr double kShortestZero = 0.7;
constexpr double kSurelyAZero = 0.9;
constexpr double kMaxBend = 0.1;  // Cells this near to a steady clock are put on it.
constexpr int kCellsInBend = 10;  // Their mean shows a changing speed, and not noise.

// The loop keeps up with a speed that changes by 1 % in each bit.
constexpr double kPhaseGain = 0.4;
constexpr double kPeriodGain = 0.08;

}  // namespace

LtcShuttle::LtcShuttle(double shortest, double longest)
    : shortest_bit_(shortest / kLtcBits), longest_bit_(longest / kLtcBits) {}

bool LtcShuttle::add_edge(double position, bool rising) {
  edges_[++last_ & (std::ssize(edges_) - 1)] = position;
  rising_ = rising;
  if (last_ < kSyncEdges) return false;

  if (reversed_) {
    const Progress progress = follow(*reversed_);
    const bool closed = progress == Progress::done && close(*reversed_);
    if (progress != Progress::waiting) reversed_.reset();
    if (closed) return true;
  }
  if (const std::optional<double> period = sync_period(last_ - kSyncEdges, 1)) {
    Walk walk = begin_walk(last_ - kSyncEdges, 1, *period);
    if (follow(walk) == Progress::waiting) reversed_ = walk;
  }
  const std::optional<double> period = sync_period(last_, -1);
  if (!period) return false;
  Walk walk = begin_walk(last_, -1, *period);
  return follow(walk) == Progress::done && close(walk);
}

bool LtcShuttle::finish(double end) {
  if (last_ < kSyncEdges) return false;
  if (reversed_ && reversed_->bits == kLtcBits - 1) {
    const double due = reversed_->time + reversed_->period;
    return due < end + kMaxEdgeError * reversed_->period && add_edge(due, !rising_);
  }
  return add_edge(2 * at(last_) - at(last_ - 1), !rising_);
}

// The length of a bit, if the edges from `outer_edge` inwards may be a sync word.
std::optional<double> LtcShuttle::sync_period(int64_t outer_edge, int way) const {
  const auto span = [&](int from, int to) {
    return (at(outer_edge + way * to) - at(outer_edge + way * from)) * way;
  };
  const double period = span(kEdgesBeforeOnes, kEdgesAfterOnes) * (1.0 / kSyncOnes);
  const double zeros =
      std::min({span(kEdgesBeforeOnes - 1, kEdgesBeforeOnes),
                span(kEdgesAfterOnes, kEdgesAfterOnes + 1), span(kEdgesAfterOnes + 1, kSyncEdges)});
  if (zeros < period * kShortestZero || period < shortest_bit_ || period > longest_bit_) {
    return std::nullopt;
  }
  return period;
}

LtcShuttle::Walk LtcShuttle::begin_walk(int64_t outer_edge, int way, double period) const {
  Walk walk{{{.reverse = way > 0}, {}}, way, outer_edge, at(outer_edge), period};
  walk.trace.cells[way > 0 ? 0 : kLtcBits] = walk.time;
  return walk;
}

LtcShuttle::Progress LtcShuttle::follow(Walk& walk) const {
  LtcSighting& sighting = walk.trace.sighting;
  const auto has = [&](int ahead) {
    const int64_t edge = walk.edge + walk.way * ahead;
    return edge >= 0 && edge <= last_;
  };
  const auto bits_to = [&](int ahead) {
    return (at(walk.edge + walk.way * ahead) - walk.time) * walk.way / walk.period;
  };
  for (; walk.bits < kLtcBits; ++walk.bits) {
    if (!has(1) || (!has(2) && bits_to(1) < kSurelyAZero)) return Progress::waiting;
    // Whichever of the next two edges is nearer to the clock ends the bit.
    const bool one = has(2) && bits_to(1) + bits_to(2) < 2;
    const double error = bits_to(one ? 2 : 1) - 1;
    const double worst = std::max(std::abs(error), one ? std::abs(bits_to(1) - 0.5) : 0);
    const int cell = walk.way > 0 ? walk.bits : kLtcBits - 1 - walk.bits;
    if (worst > kMaxEdgeError || !sighting.take(cell, one)) return Progress::failed;

    sighting.jitter = std::max(sighting.jitter, 2 * worst);
    walk.edge += walk.way * (one ? 2 : 1);
    walk.trace.cells[walk.way > 0 ? cell + 1 : cell] = at(walk.edge);
    walk.time += walk.way * walk.period * (1 + kPhaseGain * error);
    walk.period *= 1 + kPeriodGain * error;
  }
  return Progress::done;
}

bool LtcShuttle::close(const Walk& walk) {
  word_ = walk.trace;
  auto& [sighting, cells] = word_;
  int64_t first_edge = walk.edge;
  if (sighting.reverse) {
    for (int cell = 0; cell < kLtcBits; ++cell) first_edge -= sighting.has_one_in(cell) ? 2 : 1;
  }
  sighting.starts_rising = rising_ == ((last_ - first_edge) % 2 == 0);

  // The outer edges are left out of the fit, as they may border on silence.
  ClockFit fit;
  for (int cell = 1; cell < kLtcBits; ++cell) fit.add(cell, cells[cell] - cells[0]);
  BitClock clock = fit.clock();
  clock.origin += cells[0];
  double bend = 0;
  for (int first = 0; first < kLtcBits; first += kCellsInBend) {
    double sum = 0;
    for (int cell = std::max(first, 1); cell < first + kCellsInBend; ++cell)
      sum += cells[cell] - clock.at(cell);
    bend = std::max(bend, std::abs(sum) / kCellsInBend);
  }
  if (bend < kMaxBend * clock.period) {
    for (int cell = 0; cell <= kLtcBits; ++cell) cells[cell] = clock.at(cell);
  }
  sighting.start = cells.front();
  sighting.length = cells.back() - cells.front();
  return sighting.length > shortest_bit_ * kLtcBits && sighting.length < longest_bit_ * kLtcBits;
}

}  // namespace testsignal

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
constexpr int64_t kKeptEdges = kLtcHalfBits + 1;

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

void LtcShuttle::read(const LtcFilter::Edges& edges, std::vector<LtcTrace>& words) {
  if (const int64_t spare = std::ssize(edges_) - kKeptEdges; spare > 4 * kKeptEdges) {
    edges_.erase(edges_.begin(), edges_.begin() + spare);
    if (reversed_) reversed_->edge -= spare;
  }
  const int64_t first = std::ssize(edges_);
  edges_.insert(edges_.end(), edges.positions.begin(), edges.positions.end());
  rising_ = edges.last_rising;
  look_for_sync(first, words);
}

void LtcShuttle::finish(double end, std::vector<LtcTrace>& words) {
  if (last() < kSyncEdges) return;
  double due = 2 * edges_[last()] - edges_[last() - 1];
  if (reversed_ && reversed_->bits == kLtcBits - 1) {
    due = reversed_->time + reversed_->period;
    if (due > end + kMaxEdgeError * reversed_->period) return;
  }
  read({{due}, !rising_}, words);
}

// Either way round, the twelve ones have a zero on each side. That is tried first, without a branch
// that noise could make unpredictable.
void LtcShuttle::look_for_sync(int64_t first_edge, std::vector<LtcTrace>& words) {
  follow_reversed(words);
  for (int64_t edge = std::max<int64_t>(first_edge, kSyncEdges); edge <= last(); ++edge) {
    const double* at = &edges_[edge - kSyncEdges];
    const auto has_zeros_round_ones = [&](int first, int further_zero) {
      const int end = first + 2 * kSyncOnes;
      const double shortest = std::min(std::min(at[first] - at[first - 1], at[end + 1] - at[end]),
                                       at[further_zero + 1] - at[further_zero]);
      return shortest > (at[end] - at[first]) * (kShortestZero / kSyncOnes);
    };
    if (has_zeros_round_ones(kSyncEdges - kEdgesAfterOnes, 0)) {
      Walk walk = begin_walk(edge, -1);
      if (follow(walk) == Progress::done) close(walk, words);
    }
    if (has_zeros_round_ones(kEdgesBeforeOnes, kSyncEdges - 1)) {
      Walk walk = begin_walk(edge - kSyncEdges, 1);
      const Progress progress = follow(walk);
      if (progress == Progress::done) close(walk, words);
      if (progress == Progress::waiting) reversed_ = walk;
    }
  }
}

void LtcShuttle::follow_reversed(std::vector<LtcTrace>& words) {
  if (!reversed_) return;
  const Progress progress = follow(*reversed_);
  if (progress == Progress::done) close(*reversed_, words);
  if (progress != Progress::waiting) reversed_.reset();
}

LtcShuttle::Walk LtcShuttle::begin_walk(int64_t outer_edge, int way) const {
  const double ones =
      edges_[outer_edge + way * kEdgesAfterOnes] - edges_[outer_edge + way * kEdgesBeforeOnes];
  Walk walk{
      {{.reverse = way > 0}, {}}, way, outer_edge, edges_[outer_edge], ones * way / kSyncOnes};
  walk.trace.cells[way > 0 ? 0 : kLtcBits] = walk.time;
  return walk;
}

LtcShuttle::Progress LtcShuttle::follow(Walk& walk) const {
  if (walk.period < shortest_bit_ || walk.period > longest_bit_) return Progress::failed;
  LtcSighting& sighting = walk.trace.sighting;
  const auto has = [&](int ahead) {
    const int64_t edge = walk.edge + walk.way * ahead;
    return edge >= 0 && edge <= last();
  };
  const auto bits_to = [&](int ahead) {
    return (edges_[walk.edge + walk.way * ahead] - walk.time) * walk.way / walk.period;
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
    walk.trace.cells[walk.way > 0 ? cell + 1 : cell] = edges_[walk.edge];
    walk.time += walk.way * walk.period * (1 + kPhaseGain * error);
    walk.period *= 1 + kPeriodGain * error;
  }
  return Progress::done;
}

void LtcShuttle::close(const Walk& walk, std::vector<LtcTrace>& words) const {
  LtcTrace word = walk.trace;
  auto& [sighting, cells] = word;
  int64_t first_edge = walk.edge;
  if (sighting.reverse) {
    for (int cell = 0; cell < kLtcBits; ++cell) first_edge -= sighting.has_one_in(cell) ? 2 : 1;
  }
  sighting.starts_rising = rising_ == ((last() - first_edge) % 2 == 0);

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
  if (sighting.length > shortest_bit_ * kLtcBits && sighting.length < longest_bit_ * kLtcBits)
    words.push_back(word);
}

}  // namespace testsignal

#include "common/timecode/blocks/block_track.h"

#include <cmath>

#include "common/timecode/blocks/block_code.h"

namespace testsignal {
namespace {

constexpr double kWeakestPercent = 4;
// An edge crosses this much of the row's range.
constexpr double kLeastSwing = 0.35;
// So many evenly spaced edges are worth a closer look. The rest of the track may be damaged.
constexpr size_t kSeedEdges = 14;
constexpr double kToleranceCells = 0.3;
constexpr size_t kMostTracks = 8;

}  // namespace

const std::vector<BitClock>& TrackFinder::find(CodeRow codes, const Scale& scale, int bin) {
  tracks_.clear();
  signal_.load(codes, bin);
  const int swing = signal_.swing();
  if (signal_.size() < kBlockColumns || swing < kWeakestPercent / 100 * scale.span * bin) {
    return tracks_;
  }
  find_edges(std::max(1, static_cast<int>(kLeastSwing * swing)));

  // Gamma makes white cells wider or narrower than black ones, so a pair is what stays even.
  for (size_t first = 0; first + kSeedEdges <= edges_.size() && tracks_.size() < kMostTracks;) {
    const double pair = edges_[first + 2] - edges_[first];
    size_t end = first + 2;
    while (end < edges_.size() && std::abs(edges_[end] - edges_[end - 2] - pair) < 0.17 * pair &&
           std::abs(edges_[end] - edges_[end - 1] - pair / 2) < 0.25 * pair) {
      ++end;
    }
    if (end - first >= kSeedEdges) add_tracks(extend(first, end));
    first = std::max(first + 1, end - 2);
  }
  return tracks_;
}

// An edge lies between a trough and a peak, whatever their levels are.
void TrackFinder::find_edges(int least_swing) {
  edges_.clear();
  int lowest = 0;
  int highest = 0;
  int x = 1;
  for (; x < signal_.size() && signal_.at(highest) - signal_.at(lowest) < least_swing; ++x) {
    if (signal_.at(x) <= signal_.at(lowest)) lowest = x;
    if (signal_.at(x) >= signal_.at(highest)) highest = x;
  }
  if (lowest == highest) return;
  first_rises_ = lowest < highest;
  int sign = first_rises_ ? 1 : -1;
  int from = std::min(lowest, highest);
  int to = std::max(lowest, highest);
  int extreme = signal_.at(to);
  for (; x < signal_.size(); ++x) {
    const int beyond = sign * (signal_.at(x) - extreme);
    if (beyond <= -least_swing) {
      add_edge(from, to);
      from = to;
      sign = -sign;
    } else if (beyond <= 0) {
      continue;
    }
    to = x;
    extreme = signal_.at(x);
  }
  add_edge(from, to);
}

// Where a sharp step between the two bins' levels would have the same area.
void TrackFinder::add_edge(int from, int to) {
  const double step = signal_.at(to) - signal_.at(from);
  const double area = signal_.sum(from, to + 1) - 1.0 * (to + 1 - from) * signal_.at(from);
  edges_.push_back(to + 1 - (step != 0 ? area / step : 0));
}

// The clock of a run of edges, made exact by all the others that keep to it. As in the upper
// track, edges rise into odd cells.
BitClock TrackFinder::extend(size_t first_edge, size_t end_edge) const {
  const auto rises = [&](size_t edge) { return (edge % 2 == 0) == first_rises_; };
  ClockFit fit;
  // The ends of a run may belong to the picture.
  for (size_t edge = first_edge + 1; edge + 1 < end_edge; ++edge) {
    fit.add(static_cast<double>(edge + first_rises_), edges_[edge]);
  }
  BitClock clock = fit.clock();
  const double middle = edges_[(first_edge + end_edge) / 2];
  const auto take = [&](size_t edge) {
    if (std::abs(edges_[edge] - middle) > kBlockColumns * clock.period) return false;
    const double cell = (edges_[edge] - clock.origin) / clock.period;
    const int64_t nearest = std::llround(cell);
    if (std::abs(cell - nearest) < kToleranceCells && (nearest % 2 != 0) == rises(edge)) {
      fit.add(static_cast<double>(nearest), edges_[edge]);
      clock = fit.clock();
    }
    return true;
  };
  if (end_edge - first_edge > kBlockColumns - 4) return clock;
  for (size_t edge = end_edge; edge < edges_.size() && take(edge);) ++edge;
  for (size_t edge = first_edge; edge > 0 && take(edge - 1);) --edge;
  return clock;
}

// Picks the stretches of kBlockColumns cells that alternate best.
void TrackFinder::add_tracks(BitClock clock) {
  if (clock.period < 1 || clock.period * (kBlockColumns - 1) > signal_.size()) return;
  // The first pair of cells, black then white, whose middles are in the row.
  clock.origin = clock.at(2 * std::ceil((-clock.origin / clock.period - 0.5) / 2));
  std::vector<double> sums = {0};
  for (int cell = 0; clock.at(cell + 1.5) < signal_.size(); cell += 2) {
    sums.push_back(sums.back() + signal_.mean(clock.at(cell + 1.25), clock.at(cell + 1.75)) -
                   signal_.mean(clock.at(cell + 0.25), clock.at(cell + 0.75)));
  }
  constexpr size_t kPairs = kBlockColumns / 2;
  std::vector<std::pair<double, size_t>> scores;
  for (size_t pair = 0; pair + kPairs < sums.size(); ++pair) {
    scores.emplace_back(sums[pair + kPairs] - sums[pair], pair);
  }
  std::sort(scores.rbegin(), scores.rend());
  const double least = 0.5 * kLeastSwing * signal_.swing() * kPairs;
  for (const auto& [score, pair] : scores) {
    // Within a pair and a half of the best.
    if (score < least || score < scores[0].first * (1 - 1.5 / kPairs)) break;
    const BitClock track{clock.at(2.0 * pair) * signal_.bin(), clock.period * signal_.bin()};
    const bool known = std::any_of(tracks_.begin(), tracks_.end(), [&](const BitClock& other) {
      return std::abs(other.at(0) - track.at(0)) +
                 std::abs(other.at(kBlockColumns) - track.at(kBlockColumns)) <
             kToleranceCells * track.period;
    });
    if (!known && tracks_.size() < kMostTracks) tracks_.push_back(track);
  }
}

}  // namespace testsignal

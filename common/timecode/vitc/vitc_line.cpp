#include "common/timecode/vitc/vitc_line.h"

#include <cmath>
#include <span>

#include "common/timecode/vitc/vitc.h"

namespace testsignal {
namespace {

// The bits that would fill a row. It is 90 where the word fills it, 96 in component video, 115 in a
// whole composite line and 128 in a pillarbox.
constexpr double kFewestRowBits = 88;
constexpr double kMostRowBits = 136;
// Wider rows are binned, down to no fewer than this.
constexpr int kFewestBins = 480;
constexpr double kWeakestPercent = 4;

// Each group's sync bits make a falling edge, so the first and last are 80 bits apart.
constexpr int kSyncSpanBits = (kVitcGroups - 1) * kVitcGroupBits;
constexpr double kEdgeToleranceBits = 0.4;
// A bit's level is its mean over this much of its middle.
constexpr double kApertureBits = 0.7;
// Stripes with three, four or two periods in a group have the sync bits, but their other edges miss
// the bit boundaries by 0.27 or more.
constexpr double kMostTimingErrorBits = 0.2;

// These are fractions of the step from zero to one.
constexpr double kMostNoise = 0.24;  // Noise alone, cut at its middle, shows 0.38.
constexpr double kLeastNoise = 0.03;
constexpr double kLeastDamage = 0.12;

using BitLevels = std::array<double, kVitcBits>;

struct Slicer {
  double zero;
  double one;
  double height(double level) const { return (level - zero) / (one - zero); }
};

// The sync bits give a first guess, and then every bit has its say.
std::optional<Slicer> find_levels(const BitLevels& levels) {
  Slicer slicer{0, 0};
  for (int first = 0; first < kVitcBits; first += kVitcGroupBits) {
    slicer.one += levels[first] / kVitcGroups;
    slicer.zero += levels[first + 1] / kVitcGroups;
  }
  if (slicer.one <= slicer.zero) return std::nullopt;
  const double middle = (slicer.zero + slicer.one) / 2;
  std::array<double, 2> sums{};
  std::array<int, 2> counts{};
  for (const double level : levels) {
    sums[level > middle] += level;
    ++counts[level > middle];
  }
  if (counts[0] == 0 || counts[1] == 0) return std::nullopt;
  return Slicer{sums[0] / counts[0], sums[1] / counts[1]};
}

// The root mean square of the edges' distances from the bit boundaries. There are sync bits, and so
// there are edges.
double timing_error(const RowSignal& signal, BitClock clock, Slicer slicer, const VitcBits& bits) {
  double squares = 0;
  int edges = 0;
  for (int bit = 1; bit < kVitcBits; ++bit) {
    if (bits[bit] == bits[bit - 1]) continue;
    const double error = slicer.height(signal.mean(clock.at(bit - 0.5), clock.at(bit + 0.5))) - 0.5;
    squares += error * error;
    ++edges;
  }
  return std::sqrt(squares / edges);
}

// Stripes one bit wide are perfect VITC but for the CRC, and a blemish can put that right. A word
// that is mostly stripes has to show that they stop at both its ends.
bool may_be_stripes(const RowSignal& signal, BitClock clock, Slicer slicer, const VitcBits& bits) {
  constexpr int kEdgesOfStripes = 66;
  int edges = 0;
  for (int bit = 1; bit < kVitcBits; ++bit) edges += bits[bit] != bits[bit - 1];
  const auto is_blank = [&](int bit) {
    return clock.at(bit) >= 0 && clock.at(bit + 1) <= signal.size() &&
           std::abs(slicer.height(signal.mean(clock.at(bit), clock.at(bit + 1)))) < 0.25;
  };
  return edges >= kEdgesOfStripes && !(is_blank(-2) && is_blank(kVitcBits));
}

// The field mark's two places and their CRC bit. Scaling mixes the fields, and leaves these grey.
bool differs_between_fields(int bit) { return bit == 35 || bit == 75 || bit == 83; }

// `errors` are the bits' distances from their ideal heights, positive towards the other value.
double certainty_of(const BitLevels& errors, double noise) {
  // A bit far outside the noise, on either side, lies under a dropout and says nothing.
  BitLevels sizes;
  std::transform(errors.begin(), errors.end(), sizes.begin(), [](double e) { return std::abs(e); });
  constexpr int kUsualRank = kVitcBits * 4 / 5;  // 1.3 standard deviations.
  std::nth_element(sizes.begin(), sizes.begin() + kUsualRank, sizes.end());
  const double damaged = std::max(kLeastDamage, 4 * sizes[kUsualRank]);

  double least = HUGE_VAL;
  for (int column = 0; column < kVitcCrcBits; ++column) {
    double weakest = HUGE_VAL;
    for (int bit = column; bit < kVitcBits; bit += kVitcCrcBits) {
      if (bit % kVitcGroupBits < 2) continue;  // A sync bit is known.
      const bool lost = std::abs(errors[bit]) > damaged && !differs_between_fields(bit);
      const double clearance = lost ? 0 : 0.5 - errors[bit];
      least = std::min(least, weakest + clearance);
      weakest = std::min(weakest, clearance);
    }
  }
  return least / (noise * noise);
}

}  // namespace

std::optional<VitcLine> VitcLineReader::read(CodeRow codes, const Scale& scale) {
  if (codes.size < kVitcBits) return std::nullopt;
  signal_.load(codes, std::max(1, codes.size / kFewestBins));
  find_falling_edges(kWeakestPercent / 100 * scale.span * signal_.bin());

  // Data bits can fall in step with the sync bits, so every likely pair of edges gets a try.
  const double shortest = kSyncSpanBits * signal_.size() / kMostRowBits;
  const double longest = kSyncSpanBits * signal_.size() / kFewestRowBits;
  std::optional<VitcLine> best;
  for (size_t first = 0; first < edges_.size(); ++first) {
    for (size_t last = edges_.size() - 1; edges_[last] - edges_[first] >= shortest; --last) {
      if (edges_[last] - edges_[first] > longest) continue;
      const std::optional<BitClock> clock = clock_through(first, last);
      const std::optional<VitcLine> line = clock ? slice(*clock) : std::nullopt;
      if (!line) continue;
      if (!best || !best->word) {
        best = line;
      } else if (line->word && line->word != best->word) {
        return VitcLine{};  // It can be read in two ways.
      }
    }
  }
  return best;
}

void VitcLineReader::find_falling_edges(double least_step) {
  edges_.clear();
  const int size = signal_.size();
  const int reach = std::max(1, static_cast<int>(std::lround(size / kMostRowBits)));
  // The word may touch the left of the row, so the first bin stands in for those before it.
  falls_.assign(size + 1, 0);
  for (int x = 1; x < reach; ++x) {
    falls_[x] = signal_.sum(0, x) + (reach - x) * signal_.at(0) - signal_.sum(x, x + reach);
  }
  for (int x = reach; x <= size - reach; ++x) {
    falls_[x] = signal_.sum(x - reach, x) - signal_.sum(x, x + reach);
  }

  const auto least = static_cast<int>(least_step * reach);
  // Without branches, which a busy picture would make unpredictable.
  peaks_.resize(size);
  size_t found = 0;
  const int* falls = falls_.data();
  for (int x = 1; x < size; ++x) {
    peaks_[found] = x;
    found += falls[x] > std::max({least, falls[x - 1] - 1, falls[x + 1]});
  }
  size_t kept = 0;
  for (const int x : std::span(peaks_).first(found)) {
    if (kept == 0 || x - peaks_[kept - 1] > reach) {
      peaks_[kept++] = x;
    } else if (falls[x] > falls[peaks_[kept - 1]]) {
      peaks_[kept - 1] = x;
    }
  }
  peaks_.resize(kept);
  if (peaks_.size() < kVitcGroups) return;

  // Line sync or a dropout may fall further than VITC does, but not nine times.
  heights_.clear();
  for (const int x : peaks_) heights_.push_back(falls_[x]);
  const auto ninth = heights_.end() - kVitcGroups;
  std::nth_element(heights_.begin(), ninth, heights_.end());
  for (const int x : peaks_) {
    if (falls_[x] < 0.45 * *ninth) continue;
    const double before = falls_[x] - falls_[x - 1];
    const double after = falls_[x] - falls_[x + 1];
    edges_.push_back(x + (before - after) / (2 * (before + after)));
  }
}

std::optional<BitClock> VitcLineReader::clock_through(size_t first_edge, size_t last_edge) const {
  const double period = (edges_[last_edge] - edges_[first_edge]) / kSyncSpanBits;
  const double tolerance = kEdgeToleranceBits * period;
  ClockFit fit;
  size_t edge = first_edge;
  for (int bit = 0; bit <= kSyncSpanBits; bit += kVitcGroupBits) {
    const double expected = edges_[first_edge] + bit * period;
    while (edge < last_edge && edges_[edge] < expected - tolerance) ++edge;
    if (edges_[edge] > expected + tolerance) return std::nullopt;
    fit.add(bit + 1, edges_[edge]);
  }
  const BitClock clock = fit.clock();
  // The middle of the last bit has to be in the row.
  return clock.at(kVitcBits - 0.5) <= signal_.size() ? std::optional(clock) : std::nullopt;
}

std::optional<VitcLine> VitcLineReader::slice(BitClock clock) const {
  BitLevels levels;
  for (int bit = 0; bit < kVitcBits; ++bit) {
    levels[bit] = signal_.mean(clock.at(bit + 0.5 - kApertureBits / 2),
                               clock.at(bit + 0.5 + kApertureBits / 2));
  }
  const std::optional<Slicer> slicer = find_levels(levels);
  if (!slicer) return std::nullopt;

  VitcBits bits;
  BitLevels errors;
  double squares = 0;
  for (int bit = 0; bit < kVitcBits; ++bit) {
    const double height = slicer->height(levels[bit]);
    bits[bit] = height > 0.5;
    errors[bit] = bits[bit] ? 1 - height : height;
    squares += errors[bit] * errors[bit];
  }
  const double noise = std::max(std::sqrt(squares / kVitcBits), kLeastNoise);
  if (noise > kMostNoise || !has_vitc_sync(bits)) return std::nullopt;
  if (timing_error(signal_, clock, *slicer, bits) > kMostTimingErrorBits) return std::nullopt;
  const bool doubtful = may_be_stripes(signal_, clock, *slicer, bits);
  return VitcLine{vitc_word(bits), doubtful ? 0 : certainty_of(errors, noise)};
}

}  // namespace testsignal

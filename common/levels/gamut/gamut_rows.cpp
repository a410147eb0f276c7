#include "common/levels/gamut/gamut_rows.h"

#include <numeric>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/levels/gamut/gamut_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/levels/gamut/band_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

constexpr auto& tally_band = tally_gamut_reference;

#else

constexpr int kTilePixels = 32;
constexpr int kRunTiles = kRunPixels / kTilePixels;
// Tiles whose bounds are found at a time.
constexpr int kStretchTiles = 64;

using WordTag = hn::Repartition<uint16_t, PairTag>;
constexpr int kWords = 2 * kPairs;

// The lowest and the highest sample of one plane that each tile of a stretch draws on.
struct TileBounds {
  HWY_ALIGN float lowest[kStretchTiles];
  HWY_ALIGN float highest[kStretchTiles];
};

// Down each column of a plane's lines, from column `first` for `count`.
template <class Sample>
HWY_INLINE void bound_columns(const BandPlane& plane, int first, int count, Sample* lowest,
                              Sample* highest) {
  const hn::Repartition<Sample, PairTag> tag;
  constexpr auto kLanes = static_cast<int>(hn::MaxLanes(tag));
  const int size = plane.lines[0].size;
  const int begin = std::max(first, 0);
  const int end = std::min(first + count, size);
  if (end - begin < 2 * kLanes) {
    for (int x = begin; x < end; ++x) {
      const auto [low, high] =
          std::minmax_element(plane.lines.begin(), plane.lines.end(),
                              [x](const CodeRow& a, const CodeRow& b) { return a[x] < b[x]; });
      lowest[x - first] = (*low)[x], highest[x - first] = (*high)[x];
    }
  } else {
    for (int next = begin; next < end; next += 2 * kLanes) {
      const int x = std::min(next, end - 2 * kLanes);
      auto low = hn::Set(tag, std::numeric_limits<Sample>::max()), next_low = low;
      auto high = hn::Zero(tag), next_high = high;
      for (const CodeRow& line : plane.lines) {
        const Sample* codes = line.samples<Sample>() + x;
        const auto one = hn::LoadU(tag, codes), other = hn::LoadU(tag, codes + kLanes);
        low = hn::Min(low, one), next_low = hn::Min(next_low, other);
        high = hn::Max(high, one), next_high = hn::Max(next_high, other);
      }
      hn::StoreU(low, tag, lowest + x - first);
      hn::StoreU(next_low, tag, lowest + x - first + kLanes);
      hn::StoreU(high, tag, highest + x - first);
      hn::StoreU(next_high, tag, highest + x - first + kLanes);
    }
  }
  for (Sample* bounds : {lowest, highest}) {
    std::fill(bounds, bounds + begin - first, bounds[begin - first]);
    std::fill(bounds + end - first, bounds + count, bounds[end - first - 1]);
  }
}

// A tile has `Samples` of the plane, and the filters reach `Reach` further each way.
template <class Sample, int Samples, int Reach>
HWY_INLINE void bound_tiles(const BandPlane& plane, int first_tile, int tiles, double zero,
                            TileBounds& bounds) {
  Sample lowest[kStretchTiles * Samples + 2 * Reach];
  Sample highest[kStretchTiles * Samples + 2 * Reach];
  bound_columns(plane, first_tile * Samples - Reach, tiles * Samples + 2 * Reach, lowest, highest);
  const WordTag words;
  const auto load = [&](const Sample* codes) HWY_ATTR {
    if constexpr (sizeof(Sample) == 1) {
      return hn::PromoteTo(words, hn::LoadU(hn::Rebind<Sample, WordTag>(), codes));
    } else {
      return hn::LoadU(words, codes);
    }
  };
  const auto neutral = static_cast<float>(zero);
  for (int tile = 0; tile < tiles; ++tile) {
    const int last = (tile + 1) * Samples + 2 * Reach - kWords;
    auto low = load(lowest + last);
    auto high = load(highest + last);
    for (int i = 0; i < Samples; i += kWords) {
      low = hn::Min(low, load(lowest + tile * Samples + i));
      high = hn::Max(high, load(highest + tile * Samples + i));
    }
    bounds.lowest[tile] = hn::GetLane(hn::MinOfLanes(words, low)) - neutral;
    bounds.highest[tile] = hn::GetLane(hn::MaxOfLanes(words, high)) - neutral;
  }
}

// The bounds of a stretch of tiles, by plane and for R', G' and B' together. The latter go through
// the pixels' own arithmetic, which rounds alike, so no pixel passes them.
struct Stretch {
  TileBounds planes[3] = {};
  TileBounds rgb;

  template <class Sample>
  HWY_INLINE void bound(const Band& band, const MatrixLanes& matrix, int first_tile, int tiles) {
    const Decoding& decoding = *band.decoding;
    for (int i = 0; i < 3 && !band.planes[i].lines.empty(); ++i) {
      const auto plane = i > 0 && decoding.across == 2 ? bound_tiles<Sample, kTilePixels / 2, 2>
                                                       : bound_tiles<Sample, kTilePixels, 3>;
      plane(band.planes[i], first_tile, tiles, decoding.scales[i].zero, planes[i]);
    }
    const PairTag tag;
    for (int tile = 0; tile < tiles; tile += kPairs) {
      const auto low = [&](int i) HWY_ATTR { return hn::Load(tag, planes[i].lowest + tile); };
      const auto high = [&](int i) HWY_ATTR { return hn::Load(tag, planes[i].highest + tile); };
      hn::Store(hn::Min(matrix(low(0), low(1), low(2)).lowest(),
                        matrix(low(0), high(1), high(2)).lowest()),
                tag, rgb.lowest + tile);
      hn::Store(hn::Max(matrix(high(0), high(1), high(2)).highest(),
                        matrix(high(0), low(1), low(2)).highest()),
                tag, rgb.highest + tile);
    }
  }

  bool may_pass(int tile, float lowest, float highest) const {
    return rgb.lowest[tile] < lowest || rgb.highest[tile] > highest;
  }
  bool is_flat(int tile) const {
    return std::all_of(planes, planes + 3, [&](const TileBounds& plane) {
      return plane.lowest[tile] == plane.highest[tile];
    });
  }
  HWY_INLINE std::array<float, 4> flat_signals(int tile, const MatrixLanes& matrix) const {
    const auto level = [&](int i) HWY_ATTR { return level_of(planes[i].lowest[tile]); };
    const PixelLanes pixel = matrix(level(0), level(1), level(2));
    return {hn::GetLane(pixel.red), hn::GetLane(pixel.green), hn::GetLane(pixel.blue),
            hn::GetLane(pixel.luma)};
  }
};

// Counts the pixels of one run that are outside the limits, a word for each pixel of a vector.
class OutsideCounter {
 public:
  HWY_INLINE OutsideCounter(const GamutLimits& limits, int pixels)
      : lowest_(level_of(limits.lowest)), highest_(level_of(limits.highest)), pixels_(pixels) {
    for (Words& count : counts_) count = hn::Zero(WordTag());
    std::fill_n(columns_, pixels + kWords, 0);
  }

  HWY_INLINE bool finds_any(PairLevels low, PairLevels high) const {
    return !hn::AllFalse(PairTag(), hn::Or(hn::Lt(low, lowest_), hn::Gt(high, highest_)));
  }

  HWY_INLINE void count(int row, int column, const PixelLanes& even, const PixelLanes& odd) {
    const WordTag words;
    const auto both = [&](LevelMask first, LevelMask second) HWY_ATTR {
      return hn::OddEven(hn::BitCast(words, hn::VecFromMask(PairTag(), hn::And(second, odd.real))),
                         hn::BitCast(words, hn::VecFromMask(PairTag(), hn::And(first, even.real))));
    };
    Words above = hn::Zero(words), below = above;
    const auto take = [&](int signal, PairLevels PixelLanes::*part) HWY_ATTR {
      const Words high = both(hn::Gt(even.*part, highest_), hn::Gt(odd.*part, highest_));
      const Words low = both(hn::Lt(even.*part, lowest_), hn::Lt(odd.*part, lowest_));
      counts_[signal] = hn::Sub(counts_[signal], hn::Or(high, low));
      // Y' is a mean of R', G' and B', so it is never outside alone.
      if (signal < 3) above = hn::Or(above, high), below = hn::Or(below, low);
    };
    take(0, &PixelLanes::red);
    take(1, &PixelLanes::green);
    take(2, &PixelLanes::blue);
    take(3, &PixelLanes::luma);
    counts_[4] = hn::Sub(counts_[4], above);
    counts_[5] = hn::Sub(counts_[5], below);
    hn::Store(hn::Sub(hn::Load(words, columns_ + column), hn::Or(above, below)), words,
              columns_ + column);
    top_ = std::min(top_, row), bottom_ = row;
  }

  HWY_INLINE void add_to(GamutTally& tally, int left, int top) const {
    if (bottom_ < 0) return;
    const auto total = [&](int i)
                           HWY_ATTR { return hn::GetLane(hn::SumOfLanes(WordTag(), counts_[i])); };
    for (int signal = 0; signal < 4; ++signal) tally.signals[signal] += total(signal);
    tally.above += total(4);
    tally.below += total(5);
    tally.out += std::accumulate(columns_, columns_ + pixels_, 0U);
    int first = 0, last = pixels_ - 1;
    while (columns_[first] == 0) ++first;
    while (columns_[last] == 0) --last;
    tally.include({left + first, top + top_, last - first + 1, bottom_ - top_ + 1});
  }

 private:
  using Words = hn::Vec<WordTag>;
  PairLevels lowest_, highest_;
  Words counts_[6];  // R', G', B' and Y' outside; any above, and any below.
  HWY_ALIGN uint16_t columns_[kRunPixels + kWords];
  int pixels_;
  int top_ = INT_MAX, bottom_ = -1;
};

template <bool MayBeOut>
HWY_NOINLINE HWY_FLATTEN void tally_run(BandLanes<Smoothing::r103>& lanes, int top, int first,
                                        int end, const GamutLimits& limits, GamutTally& tally) {
  OutsideCounter counter(limits, MayBeOut ? end - first : 0);
  PairLevels lowest = level_of(tally.lowest);
  PairLevels highest = level_of(tally.highest);
  const auto visit = [&](int row, int x, const PixelLanes& even, const PixelLanes& odd) HWY_ATTR {
    const PairLevels low = hn::Min(even.lowest(), odd.lowest());
    const PairLevels high = hn::Max(even.highest(), odd.highest());
    lowest = hn::Min(lowest, low);
    highest = hn::Max(highest, high);
    if (MayBeOut && counter.finds_any(low, high)) counter.count(row, x - first, even, odd);
  };
  lanes.each(first, end, visit);
  tally.lowest = hn::GetLane(hn::MinOfLanes(PairTag(), lowest));
  tally.highest = hn::GetLane(hn::MaxOfLanes(PairTag(), highest));
  counter.add_to(tally, first, top);
}

void tally_band(const Band& band, const GamutLimits& limits, GamutTally& tally) {
  if (!band.decoding->suits_vectors) return tally_gamut_reference(band, limits, tally);
  BandLanes<Smoothing::r103> lanes(band);
  Stretch stretch;
  const int all_tiles = (band.width + kTilePixels - 1) / kTilePixels;
  for (int start = 0; start < all_tiles; start += kStretchTiles) {
    const int tiles = std::min(kStretchTiles, all_tiles - start);
    if (band.planes[0].lines[0].wide != nullptr) {
      stretch.bound<uint16_t>(band, lanes.matrix(), start, tiles);
    } else {
      stretch.bound<uint8_t>(band, lanes.matrix(), start, tiles);
    }
    const auto column = [&](int tile) {
      return std::min((start + tile) * kTilePixels, band.width);
    };
    const auto may_be_out = [&](int tile) {
      return stretch.may_pass(tile, limits.lowest, limits.highest);
    };
    const auto matters = [&](int tile) {
      return may_be_out(tile) || stretch.may_pass(tile, tally.lowest, tally.highest);
    };
    for (int tile = 0, end = 0; tile < tiles; tile = end) {
      end = tile + 1;
      if (!matters(tile)) continue;
      if (stretch.is_flat(tile)) {
        // Neighbours share samples, so flat ones are alike.
        while (end < tiles && stretch.is_flat(end)) ++end;
        tally.add_flat({column(tile), band.top, column(end) - column(tile), band.rows},
                       stretch.flat_signals(tile, lanes.matrix()), limits);
        continue;
      }
      bool counts = may_be_out(tile);
      for (; end < std::min(tile + kRunTiles, tiles) && matters(end) && !stretch.is_flat(end);
           ++end) {
        counts |= may_be_out(end);
      }
      (counts ? tally_run<true> : tally_run<false>)(lanes, band.top, column(tile), column(end),
                                                    limits, tally);
    }
  }
}

#endif

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(tally_band);

void tally_gamut(const Band& band, const GamutLimits& limits, GamutTally& tally) {
  HWY_DYNAMIC_DISPATCH(tally_band)(band, limits, tally);
}

void tally_gamut_reference(const Band& band, const GamutLimits& limits, GamutTally& tally) {
  for (int row = 0; row < band.rows; ++row) {
    const std::vector<DecodedPixel> pixels = decode_row(band, row);
    for (int x = 0; x < band.width; ++x) {
      const auto& [luma, rgb] = pixels[x];
      tally.add_flat({x, band.top + row, 1, 1},
                     {static_cast<float>(rgb.red), static_cast<float>(rgb.green),
                      static_cast<float>(rgb.blue), static_cast<float>(luma)},
                     limits);
    }
  }
}

void GamutTally::include(const Rect& area) {
  if (place.width == 0) place = area;
  const int left = std::min(place.left, area.left), top = std::min(place.top, area.top);
  place = {left, top, std::max(place.right(), area.right()) - left,
           std::max(place.bottom(), area.bottom()) - top};
}

void GamutTally::add_flat(const Rect& area, const std::array<float, 4>& levels,
                          const GamutLimits& limits) {
  const auto [low, high] = std::minmax({levels[0], levels[1], levels[2]});
  lowest = std::min(lowest, low);
  highest = std::max(highest, high);
  if (low >= limits.lowest && high <= limits.highest) return;
  const int pixels = area.width * area.height;
  out += pixels;
  if (high > limits.highest) above += pixels;
  if (low < limits.lowest) below += pixels;
  for (size_t i = 0; i < levels.size(); ++i) {
    if (levels[i] < limits.lowest || levels[i] > limits.highest) signals[i] += pixels;
  }
  include(area);
}

void GamutTally::add(const GamutTally& other) {
  lowest = std::min(lowest, other.lowest);
  highest = std::max(highest, other.highest);
  if (other.out == 0) return;
  out += other.out, above += other.above, below += other.below;
  for (size_t i = 0; i < signals.size(); ++i) signals[i] += other.signals[i];
  include(other.place);
}

}  // namespace testsignal
#endif

#include "common/levels/gamut/gamut_rows.h"

#include <bit>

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

// The same for R', G' and B' together. They go through the pixels' own arithmetic, which rounds
// alike, so a flat tile's bounds are its very levels.
template <class Sample>
HWY_INLINE TileBounds bound_rgb(const Band& band, int first_tile, int tiles) {
  const Decoding& decoding = *band.decoding;
  TileBounds planes[3] = {};
  for (int i = 0; i < 3 && !band.planes[i].lines.empty(); ++i) {
    const auto bound = i > 0 && decoding.across == 2 ? bound_tiles<Sample, kTilePixels / 2, 2>
                                                     : bound_tiles<Sample, kTilePixels, 3>;
    bound(band.planes[i], first_tile, tiles, decoding.scales[i].zero, planes[i]);
  }
  const MatrixLanes matrix(decoding);
  TileBounds bounds;
  for (int tile = 0; tile < tiles; tile += kPairs) {
    const auto low = [&](int i) HWY_ATTR { return hn::Load(PairTag(), planes[i].lowest + tile); };
    const auto high = [&](int i) HWY_ATTR { return hn::Load(PairTag(), planes[i].highest + tile); };
    hn::Store(
        hn::Min(matrix(low(0), low(1), low(2)).lowest(), matrix(low(0), high(1), high(2)).lowest()),
        PairTag(), bounds.lowest + tile);
    hn::Store(hn::Max(matrix(high(0), high(1), high(2)).highest(),
                      matrix(high(0), low(1), low(2)).highest()),
              PairTag(), bounds.highest + tile);
  }
  return bounds;
}

HWY_INLINE void count_outside(const PixelLanes& pixels, const GamutLimits& limits, int x, int y,
                              GamutTally& tally) {
  const PairTag tag;
  const auto bits = [&](LevelMask mask) HWY_ATTR {
    uint8_t stored[8];
    hn::StoreMaskBits(tag, hn::And(mask, pixels.real), stored);
    return unsigned{stored[0]};
  };
  const auto above = [&](PairLevels level)
                         HWY_ATTR { return hn::Gt(level, level_of(limits.highest)); };
  const auto below = [&](PairLevels level)
                         HWY_ATTR { return hn::Lt(level, level_of(limits.lowest)); };
  const auto outside = [&](PairLevels level) HWY_ATTR {
    return hwy::PopCount(bits(hn::Or(above(level), below(level))));
  };
  // Y' is a mean of R', G' and B', so it is never outside alone.
  const unsigned high = bits(above(pixels.highest()));
  const unsigned low = bits(below(pixels.lowest()));
  const unsigned out = high | low;
  if (out == 0) return;
  tally.out += hwy::PopCount(out);
  tally.above += hwy::PopCount(high);
  tally.below += hwy::PopCount(low);
  tally.signals[0] += outside(pixels.red);
  tally.signals[1] += outside(pixels.green);
  tally.signals[2] += outside(pixels.blue);
  tally.signals[3] += outside(pixels.luma);
  tally.include(x + 2 * std::countr_zero(out), x + 2 * (31 - std::countl_zero(out)), y);
}

template <bool MayBeOut>
HWY_NOINLINE HWY_FLATTEN void tally_run(BandLanes<Smoothing::r103>& lanes, int top, int first,
                                        int end, const GamutLimits limits, GamutTally& result) {
  const PairTag tag;
  GamutTally tally = result;
  PairLevels lowest = level_of(tally.lowest);
  PairLevels highest = level_of(tally.highest);
  lanes.each(first, end,
             [&](int row, int x, const PixelLanes& even, const PixelLanes& odd) HWY_ATTR {
               const PairLevels low = hn::Min(even.lowest(), odd.lowest());
               const PairLevels high = hn::Max(even.highest(), odd.highest());
               lowest = hn::Min(lowest, low);
               highest = hn::Max(highest, high);
               if (!MayBeOut || hn::AllFalse(tag, hn::Or(hn::Lt(low, level_of(limits.lowest)),
                                                         hn::Gt(high, level_of(limits.highest))))) {
                 return;
               }
               count_outside(even, limits, x, top + row, tally);
               count_outside(odd, limits, x + 1, top + row, tally);
             });
  tally.lowest = hn::GetLane(hn::MinOfLanes(tag, lowest));
  tally.highest = hn::GetLane(hn::MaxOfLanes(tag, highest));
  result = tally;
}

void tally_band(const Band& band, const GamutLimits& limits, GamutTally& tally) {
  if (!band.decoding->suits_vectors) return tally_gamut_reference(band, limits, tally);
  BandLanes<Smoothing::r103> lanes(band);
  const int all_tiles = (band.width + kTilePixels - 1) / kTilePixels;
  for (int start = 0; start < all_tiles; start += kStretchTiles) {
    const int tiles = std::min(kStretchTiles, all_tiles - start);
    const TileBounds bounds = band.planes[0].lines[0].wide != nullptr
                                  ? bound_rgb<uint16_t>(band, start, tiles)
                                  : bound_rgb<uint8_t>(band, start, tiles);
    const auto passes = [&](int tile, float lowest, float highest) {
      return bounds.lowest[tile] < lowest || bounds.highest[tile] > highest;
    };
    for (int tile = 0; tile < tiles;) {
      const int first = tile;
      bool may_be_out = false;
      for (; tile < std::min(first + kRunTiles, tiles); ++tile) {
        const bool doubtful = passes(tile, limits.lowest, limits.highest);
        if (!doubtful && !passes(tile, tally.lowest, tally.highest)) break;
        may_be_out |= doubtful;
      }
      if (tile == first) {
        ++tile;
        continue;
      }
      (may_be_out ? tally_run<true>
                  : tally_run<false>)(lanes, band.top, (start + first) * kTilePixels,
                                      std::min((start + tile) * kTilePixels, band.width), limits,
                                      tally);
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
      const std::array signals = {static_cast<float>(rgb.red), static_cast<float>(rgb.green),
                                  static_cast<float>(rgb.blue), static_cast<float>(luma)};
      const auto [low, high] = std::minmax({signals[0], signals[1], signals[2]});
      tally.lowest = std::min(tally.lowest, low);
      tally.highest = std::max(tally.highest, high);
      if (low >= limits.lowest && high <= limits.highest) continue;
      ++tally.out;
      tally.above += high > limits.highest ? 1 : 0;
      tally.below += low < limits.lowest ? 1 : 0;
      for (size_t i = 0; i < signals.size(); ++i) {
        tally.signals[i] += signals[i] < limits.lowest || signals[i] > limits.highest ? 1 : 0;
      }
      tally.include(x, x, band.top + row);
    }
  }
}

void GamutTally::add(const GamutTally& other) {
  lowest = std::min(lowest, other.lowest);
  highest = std::max(highest, other.highest);
  if (other.out == 0) return;
  out += other.out, above += other.above, below += other.below;
  for (size_t i = 0; i < signals.size(); ++i) signals[i] += other.signals[i];
  include(other.left, other.right, other.top);
  include(other.left, other.right, other.bottom);
}

}  // namespace testsignal
#endif

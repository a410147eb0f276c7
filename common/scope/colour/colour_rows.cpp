#include "common/scope/colour/colour_rows.h"

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/scope/colour/colour_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/levels/gamut/band_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

constexpr auto& convert = convert_band_reference;
constexpr auto& count = count_chroma_reference;

#else

HWY_FLATTEN void convert(const Band& band, Components components,
                         const std::array<uint16_t*, 3>& planes, ptrdiff_t stride) {
  const Decoding& decoding = *band.decoding;
  if (!decoding.suits_vectors) return convert_band_reference(band, components, planes, stride);
  const bool rgb = components == Components::rgb;
  const double gain = kConvertedScale.span / decoding.scales[0].span;
  const PairLevels gains[] = {level_of(gain),
                              level_of(rgb ? gain : gain / (2 - 2 * decoding.matrix.blue)),
                              level_of(rgb ? gain : gain / (2 - 2 * decoding.matrix.red))};
  const auto code = [&](const PixelLanes& pixels, int i) HWY_ATTR {
    PairLevels level = i == 0 ? pixels.red : i == 1 ? pixels.green : pixels.blue;
    if (!rgb)
      level = i == 0 ? pixels.luma : hn::Sub(i == 1 ? pixels.blue : pixels.red, pixels.luma);
    const PairLevels exact = hn::MulAdd(level, gains[i], level_of(kConvertedScale.zero + 0.5));
    return hn::ConvertTo(PairIntTag(), hn::Min(hn::Max(exact, level_of(0)), level_of(UINT16_MAX)));
  };
  const auto visit = [&](int row, int x, const PixelLanes& even, const PixelLanes& odd) HWY_ATTR {
    const hn::Repartition<uint16_t, PairTag> words;
    HWY_UNROLL(3)
    for (int i = 0; i < 3; ++i) {
      const auto both = hn::Or(code(even, i), hn::ShiftLeft<16>(code(odd, i)));
      hn::StoreU(hn::BitCast(words, both), words, planes[i] + row * stride + x);
    }
  };
  BandLanes<Smoothing::none> lanes(band);
  for (int first = 0; first < band.width; first += kRunPixels) {
    lanes.each(first, std::min(first + kRunPixels, band.width), visit);
  }
}

constexpr int kChunk = 64;

// A bit for each sample of a chunk that differs from the one before it.
template <class Sample>
HWY_INLINE uint64_t changes_in(const Sample* cb, const Sample* cr) {
  const hn::Repartition<Sample, PairTag> tag;
  constexpr auto kLanes = static_cast<int>(hn::MaxLanes(tag));
  uint64_t same = 0;
  for (int x = 0; x < kChunk; x += kLanes) {
    const auto repeats = [&](const Sample* codes) HWY_ATTR {
      return hn::Eq(hn::LoadU(tag, codes + x), hn::LoadU(tag, codes + x - 1));
    };
    uint64_t bits = 0;
    hn::StoreMaskBits(tag, hn::And(repeats(cb), repeats(cr)), reinterpret_cast<uint8_t*>(&bits));
    same |= bits << x;
  }
  return ~same;
}

// `Index` is wide enough to number the grid's cells.
template <class Index, class Sample>
HWY_INLINE void find_cells(const Sample* cb, const Sample* cr, const ChromaGrid& grid,
                           Index* indices) {
  const hn::Repartition<Index, PairTag> tag;
  const auto load = [&](const Sample* codes) HWY_ATTR {
    if constexpr (sizeof(Sample) == sizeof(Index)) {
      return hn::LoadU(tag, codes);
    } else {
      return hn::PromoteTo(tag, hn::LoadU(hn::Rebind<Sample, decltype(tag)>(), codes));
    }
  };
  const auto first = hn::Set(tag, grid.first_code);
  const auto cells = [&](const Sample* codes) HWY_ATTR {
    const auto past = hn::Sub(hn::Max(load(codes), first), first);
    return hn::Min(hn::ShiftRightSame(past, grid.shift), hn::Set(tag, grid.side - 1));
  };
  const bool codes_are_cells =
      sizeof(Sample) == 1 && grid.side == 256 && grid.first_code + grid.shift == 0;
  for (size_t x = 0; x < kChunk; x += hn::Lanes(tag)) {
    hn::Store(codes_are_cells
                  ? hn::Or(hn::ShiftLeft<8>(load(cr + x)), load(cb + x))
                  : hn::Add(hn::Mul(cells(cr + x), hn::Set(tag, grid.stride())), cells(cb + x)),
              tag, indices + x);
  }
}

// A run of like samples costs one add.
template <class Index, class Sample>
HWY_INLINE void count_row(const Sample* cb, const Sample* cr, int size, const ChromaGrid grid,
                          uint32_t* counts) {
  constexpr size_t kMostRuns = 36;  // In a chunk; past it, sample by sample is quicker.
  // The run that is not yet counted.
  int start = 0;
  size_t cell = grid.index(cb[0], cr[0]);
  HWY_ALIGN Index cells[kChunk];
  for (int x = 0; x < size; x += kChunk) {
    // The last chunk overlaps the one before, and the first sample has none before it.
    const int from = std::min(x, size - kChunk);
    uint64_t changes =
        from == 0 ? changes_in(cb + 1, cr + 1) << 1 : changes_in(cb + from, cr + from);
    changes &= UINT64_MAX << (x - from);
    if (changes == 0) continue;
    find_cells(cb + from, cr + from, grid, cells);
    if (from == x && hwy::PopCount(changes) > kMostRuns) {
      counts[cell] += x - start;
      // Neighbours often share a cell, and each add would wait for the last.
      HWY_UNROLL(16)
      for (int i = 0; i < kChunk / 4; ++i) {
        HWY_UNROLL(4)
        for (int quarter = 0; quarter < kChunk; quarter += kChunk / 4) ++counts[cells[quarter + i]];
      }
      start = x + kChunk, cell = cells[kChunk - 1];
      continue;
    }
    for (; changes != 0; changes &= changes - 1) {
      const auto i = static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(changes));
      counts[cell] += from + i - start;
      start = from + i, cell = cells[i];
    }
  }
  counts[cell] += size - start;
}

template <class Sample>
HWY_INLINE void count_samples(const Sample* cb, const Sample* cr, int size, const ChromaGrid& grid,
                              uint32_t* counts) {
  if (grid.side <= 256) return count_row<uint16_t>(cb, cr, size, grid, counts);
  count_row<uint32_t>(cb, cr, size, grid, counts);
}

HWY_FLATTEN void count(const CodeRow& cb, const CodeRow& cr, const ChromaGrid& grid,
                       uint32_t* counts) {
  if (cb.size <= kChunk) return count_chroma_reference(cb, cr, grid, counts);
  if (cb.wide != nullptr) return count_samples(cb.wide, cr.wide, cb.size, grid, counts);
  count_samples(cb.narrow, cr.narrow, cb.size, grid, counts);
}

#endif

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(convert);
HWY_EXPORT(count);

void convert_band(const Band& band, Components components, const std::array<uint16_t*, 3>& planes,
                  ptrdiff_t stride) {
  HWY_DYNAMIC_DISPATCH(convert)(band, components, planes, stride);
}

void count_chroma(const CodeRow& cb, const CodeRow& cr, const ChromaGrid& grid, uint32_t* counts) {
  HWY_DYNAMIC_DISPATCH(count)(cb, cr, grid, counts);
}

void convert_band_reference(const Band& band, Components components,
                            const std::array<uint16_t*, 3>& planes, ptrdiff_t stride) {
  const Decoding& decoding = *band.decoding;
  for (int row = 0; row < band.rows; ++row) {
    const std::vector<DecodedPixel> pixels = decode_row(band, row);
    for (int x = 0; x < band.width; ++x) {
      const Rgb& rgb = pixels[x].rgb;
      const YCbCr coded = decoding.matrix.to_ycbcr(rgb);
      const std::array levels = components == Components::rgb
                                    ? std::array{rgb.red, rgb.green, rgb.blue}
                                    : std::array{coded.luma, coded.cb, coded.cr};
      for (int i = 0; i < 3; ++i) {
        planes[i][row * stride + x] = kConvertedScale.code(decoding.percent(levels[i]));
      }
    }
  }
}

void count_chroma_reference(const CodeRow& cb, const CodeRow& cr, const ChromaGrid& grid,
                            uint32_t* counts) {
  for (int x = 0; x < cb.size; ++x) ++counts[grid.index(cb[x], cr[x])];
}

}  // namespace testsignal
#endif

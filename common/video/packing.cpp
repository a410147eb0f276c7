#include "common/video/packing.h"

#include <algorithm>
#include <cstring>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/video/packing.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Both formats hold six pixels in about 16 bytes, and no byte has bits of two luma samples. So a
// sample is a 16-bit word, shifted by a multiplication, whose two bytes move to their places.
constexpr int kGroup = 6;
constexpr uint8_t kNone = 0x80;

struct Layout {
  int group_bytes;
  int (*line_bytes)(int pixels);
  alignas(16) uint16_t raise[8];    // Puts a code at its bit position in the word.
  alignas(16) uint16_t to_top[8];   // From there to the word's top ten bits.
  alignas(16) uint8_t scatter[16];  // For each packed byte, the byte of the words.
  alignas(16) uint8_t gather[16];   // The inverse.
  alignas(16) uint8_t neutral[16];  // Chroma of 512.
};

constexpr Layout kV210 = {16,
                          v210_line_bytes,
                          {4, 1, 16, 4, 1, 16, 0, 0},
                          {16, 64, 4, 16, 64, 4, 0, 0},
                          {kNone, 0, 1, kNone, 2, 3, 4, 5, kNone, 6, 7, kNone, 8, 9, 10, 11},
                          {1, 2, 4, 5, 6, 7, 9, 10, 12, 13, 14, 15, kNone, kNone, kNone, kNone},
                          {0, 2, 0, 0x20, 0, 0, 8, 0, 0, 2, 0, 0x20, 0, 0, 8, 0}};

constexpr Layout kUyvp = {15,
                          uyvp_line_bytes,
                          {16, 1, 16, 1, 16, 1, 0, 0},
                          {4, 64, 4, 64, 4, 64, 0, 0},
                          {kNone, 1, 0, 3, 2, kNone, 5, 4, 7, 6, kNone, 9, 8, 11, 10, kNone},
                          {2, 1, 4, 3, 7, 6, 9, 8, 12, 11, 14, 13, kNone, kNone, kNone, kNone},
                          {0x80, 0, 8, 0, 0, 0x80, 0, 8, 0, 0, 0x80, 0, 8, 0, 0, 0}};

// Where the three samples of Cb or Cr lie in a group: as Layout's members of these names.
struct ChromaLayout {
  int group_bytes;
  alignas(16) uint16_t to_top[8];
  alignas(16) uint8_t gather[16];
};

constexpr ChromaLayout kV210Chroma[] = {{16, {64, 16, 4}, {0, 1, 5, 6, 10, 11}},
                                        {16, {4, 64, 16}, {2, 3, 8, 9, 13, 14}}};
constexpr ChromaLayout kUyvpChroma[] = {{15, {1, 1, 1}, {1, 0, 6, 5, 11, 10}},
                                        {15, {16, 16, 16}, {3, 2, 8, 7, 13, 12}}};

// The plain versions, which also finish a row. The last pixel fills its group.
void pack_from(const Layout& layout, const uint16_t* codes, uint8_t* line, int x, int count) {
  for (; x < count; x += kGroup) {
    const int start = x / kGroup * layout.group_bytes;
    const int bytes = std::min(layout.group_bytes, layout.line_bytes(count) - start);
    for (int i = 0; i < bytes; ++i) {
      line[start + i] = layout.neutral[i];
      if (layout.scatter[i] == kNone) continue;
      const int pixel = layout.scatter[i] / 2;
      const int word = codes[std::min(x + pixel, count - 1)] * layout.raise[pixel];
      line[start + i] |= word >> (layout.scatter[i] % 2 * 8);
    }
  }
}

void unpack_from(const Layout& layout, const uint8_t* line, uint16_t* codes, int x, int count) {
  for (; x < count; ++x) {
    const uint8_t* group = line + x / kGroup * layout.group_bytes;
    const int pixel = x % kGroup;
    const int word = group[layout.gather[2 * pixel]] | group[layout.gather[2 * pixel + 1]] << 8;
    codes[x] = static_cast<uint16_t>(word * layout.to_top[pixel]) >> 6;
  }
}

#if HWY_TARGET != HWY_SCALAR

using WordTag = hn::CappedTag<uint16_t, 32>;
constexpr int kVectorBytes = 2 * hn::MaxLanes(WordTag());

// The tables that make whole vectors of packed bytes. Each 16 bytes draw on at most four pairs of
// pixels, and the tables repeat after five vectors, because a UYVP pair is five bytes.
struct PackPlan {
  static constexpr int kVectors = 5;
  struct Step {
    int first_pixel;
    int32_t pairs[kVectorBytes / 4];
    uint16_t raise[kVectorBytes / 2];
    uint8_t scatter[kVectorBytes];
    uint8_t neutral[kVectorBytes];
  };

  explicit PackPlan(const Layout& layout) {
    // Counts the bytes of the row's luma words.
    const auto source_of = [&](int byte) {
      while (layout.scatter[byte % layout.group_bytes] == kNone) ++byte;
      return byte / layout.group_bytes * 2 * kGroup + layout.scatter[byte % layout.group_bytes];
    };
    pixels = source_of(kVectors * kVectorBytes) / 2;
    for (int byte = 0; byte < kVectors * kVectorBytes; ++byte) {
      Step& step = steps[byte / kVectorBytes];
      const int at = byte % kVectorBytes;
      const int block_pair = source_of(byte - byte % 16) / 4;
      const int pair = block_pair + at % 16 / 4;
      if (at == 0) step.first_pixel = 2 * block_pair;
      step.pairs[at / 4] = std::min(pair - step.first_pixel / 2, kVectorBytes / 4 - 1);
      step.raise[at / 2] = layout.raise[(2 * pair + at % 4 / 2) % kGroup];
      step.neutral[at] = layout.neutral[byte % layout.group_bytes];
      const bool luma = layout.scatter[byte % layout.group_bytes] != kNone;
      step.scatter[at] = luma ? source_of(byte) - 4 * block_pair : kNone;
    }
  }

  int pixels;
  Step steps[kVectors];
};

// Returns the pixels done, as whole groups.
template <const Layout& kLayout>
int pack_groups(const uint16_t* codes, uint8_t* line, int count) {
  static const PackPlan plan(kLayout);
  const WordTag words;
  const hn::Repartition<uint8_t, WordTag> bytes;
  const hn::Repartition<uint32_t, WordTag> pairs;
  const int vectors = count / kGroup * kLayout.group_bytes / kVectorBytes;
  // A v210 group is one block, so its tables are the same for every vector.
  constexpr int kSteps = kLayout.group_bytes == 16 ? 1 : PackPlan::kVectors;
  const int stride = plan.pixels * kSteps / PackPlan::kVectors;
  for (int first = 0; first < kSteps; ++first) {
    const PackPlan::Step& step = plan.steps[first];
    const auto spread = hn::SetTableIndices(pairs, step.pairs);
    const auto raise = hn::LoadU(words, step.raise);
    const auto scatter = hn::LoadU(bytes, step.scatter);
    const auto neutral = hn::LoadU(bytes, step.neutral);
    HWY_UNROLL(2)
    for (ptrdiff_t i = first, x = step.first_pixel; i < vectors; i += kSteps, x += stride) {
      const auto loaded =
          hn::TableLookupLanes(hn::BitCast(pairs, hn::LoadU(words, codes + x)), spread);
      const auto raised = hn::BitCast(bytes, hn::Mul(hn::BitCast(words, loaded), raise));
      hn::StoreU(hn::Or(hn::TableLookupBytesOr0(raised, scatter), neutral), bytes,
                 line + i * kVectorBytes);
    }
  }
  return vectors * kVectorBytes / kLayout.group_bytes * kGroup;
}

// Works on kBlocks groups at once, which must then be 16 bytes each. Returns the pixels done.
template <size_t kBlocks>
int unpack_groups(const Layout& layout, const uint8_t* line, uint16_t* codes, int count) {
  const hn::CappedTag<uint16_t, 8 * kBlocks> words;
  const hn::Repartition<uint8_t, decltype(words)> bytes;
  const hn::Repartition<uint32_t, decltype(words)> pairs;
  const int groups = static_cast<int>(hn::Lanes(words)) / 8;
  alignas(64) static constexpr int32_t kClose[16] = {0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
  alignas(64) int32_t order[16];
  for (int i = 0; i < 16; ++i) order[i] = std::min(kClose[i], 4 * groups - 1);
  const auto close = hn::SetTableIndices(pairs, order);
  const auto to_top = hn::LoadDup128(words, layout.to_top);
  const auto gather = hn::LoadDup128(bytes, layout.gather);
  const int step = groups * layout.group_bytes;
  const int last = layout.line_bytes(count - count % 2) - groups * 16;
  int x = 0;
  for (int at = 0; at <= last; at += step, x += groups * kGroup) {
    const auto gathered = hn::TableLookupBytesOr0(hn::LoadU(bytes, line + at), gather);
    const auto lowered = hn::ShiftRight<6>(hn::Mul(hn::BitCast(words, gathered), to_top));
    auto result = hn::BitCast(pairs, lowered);
    if constexpr (kBlocks > 1) result = hn::TableLookupLanes(result, close);
    hn::StoreU(hn::BitCast(words, result), words, codes + x);
  }
  return x;
}

#else

template <const Layout& kLayout>
int pack_groups(const uint16_t*, uint8_t*, int) {
  return 0;
}
template <size_t kBlocks>
int unpack_groups(const Layout&, const uint8_t*, uint16_t*, int) {
  return 0;
}

#endif

void pack_v210(const uint16_t* codes, uint8_t* line, int count) {
  pack_from(kV210, codes, line, pack_groups<kV210>(codes, line, count), count);
}
void pack_uyvp(const uint16_t* codes, uint8_t* line, int count) {
  pack_from(kUyvp, codes, line, pack_groups<kUyvp>(codes, line, count), count);
}
void unpack_v210(const uint8_t* line, uint16_t* codes, int count) {
  unpack_from(kV210, line, codes, unpack_groups<4>(kV210, line, codes, count), count);
}
void unpack_uyvp(const uint8_t* line, uint16_t* codes, int count) {
  unpack_from(kUyvp, line, codes, unpack_groups<1>(kUyvp, line, codes, count), count);
}

void unpack_chroma(const ChromaLayout& layout, const uint8_t* line, uint16_t* codes, int count) {
  constexpr int kSamples = kGroup / 2;
  int x = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::Full128<uint16_t> words;
  const hn::Full128<uint8_t> bytes;
  const auto to_top = hn::Load(words, layout.to_top);
  const auto gather = hn::Load(bytes, layout.gather);
  // The last group may be short, and a load reaches into the next one.
  HWY_UNROLL(4)
  for (; x + kSamples < count; x += kSamples, line += layout.group_bytes) {
    const auto gathered = hn::BitCast(words, hn::TableLookupBytes(hn::LoadU(bytes, line), gather));
    hn::StoreU(hn::LowerHalf(hn::ShiftRight<6>(hn::Mul(gathered, to_top))), hn::Full64<uint16_t>(),
               codes + x);
  }
#endif
  for (int i = 0; x + i < count; ++i) {
    const uint8_t* group = line + i / kSamples * layout.group_bytes;
    const int at = i % kSamples;
    const int word = group[layout.gather[2 * at]] | group[layout.gather[2 * at + 1]] << 8;
    codes[x + i] = static_cast<uint16_t>(word * layout.to_top[at]) >> 6;
  }
}
void chroma_v210(const uint8_t* line, int component, uint16_t* codes, int count) {
  unpack_chroma(kV210Chroma[component - 1], line, codes, count);
}
void chroma_uyvp(const uint8_t* line, int component, uint16_t* codes, int count) {
  unpack_chroma(kUyvpChroma[component - 1], line, codes, count);
}

void pack_pairs(const uint8_t* codes, bool luma_first, uint8_t* line, int count) {
  constexpr uint8_t kNeutral = 128;
  int x = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::ScalableTag<uint16_t> words;
  const hn::Rebind<uint8_t, decltype(words)> bytes;
  const hn::Repartition<uint8_t, decltype(words)> pairs;
  const int lanes = static_cast<int>(hn::Lanes(words));
  const auto chroma = hn::Set(words, luma_first ? kNeutral << 8 : kNeutral);
  const auto raise = hn::Set(words, luma_first ? 1 : 256);
  for (; x + lanes <= count; x += lanes) {
    const auto luma = hn::Mul(hn::PromoteTo(words, hn::LoadU(bytes, codes + x)), raise);
    hn::StoreU(hn::BitCast(pairs, hn::Or(luma, chroma)), pairs, line + 2 * x);
  }
#endif
  for (; x < count; ++x) {
    line[2 * x] = luma_first ? codes[x] : kNeutral;
    line[2 * x + 1] = luma_first ? kNeutral : codes[x];
  }
}

void pack_rgb24(const uint8_t* codes, uint8_t* line, int count) {
  const hn::ScalableTag<uint8_t> bytes;
  const int lanes = static_cast<int>(hn::Lanes(bytes));
  int x = 0;
  for (; x + lanes <= count; x += lanes) {
    const auto grey = hn::LoadU(bytes, codes + x);
    hn::StoreInterleaved3(grey, grey, grey, bytes, line + 3 * x);
  }
  for (; x < count; ++x) std::memset(line + 3 * x, codes[x], 3);
}

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(pack_pairs);
HWY_EXPORT(pack_v210);
HWY_EXPORT(pack_uyvp);
HWY_EXPORT(pack_rgb24);
HWY_EXPORT(unpack_v210);
HWY_EXPORT(unpack_uyvp);
HWY_EXPORT(chroma_v210);
HWY_EXPORT(chroma_uyvp);

void pack_grey_pairs(const uint8_t* codes, bool luma_first, uint8_t* line, int count) {
  HWY_DYNAMIC_DISPATCH(pack_pairs)(codes, luma_first, line, count);
}
void pack_grey_v210(const uint16_t* codes, uint8_t* line, int count) {
  HWY_DYNAMIC_DISPATCH(pack_v210)(codes, line, count);
}
void pack_grey_uyvp(const uint16_t* codes, uint8_t* line, int count) {
  HWY_DYNAMIC_DISPATCH(pack_uyvp)(codes, line, count);
}
void pack_grey_rgb24(const uint8_t* codes, uint8_t* line, int count) {
  HWY_DYNAMIC_DISPATCH(pack_rgb24)(codes, line, count);
}
void unpack_luma_v210(const uint8_t* line, uint16_t* codes, int count) {
  HWY_DYNAMIC_DISPATCH(unpack_v210)(line, codes, count);
}
void unpack_luma_uyvp(const uint8_t* line, uint16_t* codes, int count) {
  HWY_DYNAMIC_DISPATCH(unpack_uyvp)(line, codes, count);
}
void unpack_chroma_v210(const uint8_t* line, int component, uint16_t* codes, int count) {
  HWY_DYNAMIC_DISPATCH(chroma_v210)(line, component, codes, count);
}
void unpack_chroma_uyvp(const uint8_t* line, int component, uint16_t* codes, int count) {
  HWY_DYNAMIC_DISPATCH(chroma_uyvp)(line, component, codes, count);
}

}  // namespace testsignal
#endif

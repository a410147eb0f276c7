// Runs a LevelFilter along many rows at once, one row in each vector lane. ORC can express neither
// the recursion nor the transposition. Not for HWY_SCALAR.

#if defined(TESTSIGNAL_FILTER_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESTSIGNAL_FILTER_LANES_INL_H
#undef TESTSIGNAL_FILTER_LANES_INL_H
#else
#define TESTSIGNAL_FILTER_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstring>

#include "common/levels/level_filter.h"
#include "common/video/code_row.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using LaneTag = hn::CappedTag<float, 16>;
using LaneBitsTag = hn::RebindToUnsigned<LaneTag>;
using LaneFloats = hn::Vec<LaneTag>;
using LaneBits = hn::Vec<LaneBitsTag>;
constexpr int kFilterLanes = static_cast<int>(hn::MaxLanes(LaneTag()));
constexpr int kBlockBytes = 16;

// 16 bytes at `offset` from every fourth row.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const uint8_t* const* rows, ptrdiff_t offset) {
  constexpr size_t kBlocks = hn::MaxLanes(Tag()) / kBlockBytes;
  if constexpr (kBlocks == 1) {
    return hn::LoadU(tag, rows[0] + offset);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_blocks(half, rows + 2 * kBlocks, offset),
                       load_blocks(half, rows, offset));
  }
}

// Lane r of columns[k] gets bytes 4k to 4k + 3 of row r's block.
HWY_INLINE void load_columns(const uint8_t* const* rows, ptrdiff_t offset, LaneBits* columns) {
  const LaneBitsTag bits;
  const hn::Repartition<uint8_t, LaneBitsTag> bytes;
  const hn::Repartition<uint64_t, LaneBitsTag> pairs;
  const LaneBits a = hn::BitCast(bits, load_blocks(bytes, rows, offset));
  const LaneBits b = hn::BitCast(bits, load_blocks(bytes, rows + 1, offset));
  const LaneBits c = hn::BitCast(bits, load_blocks(bytes, rows + 2, offset));
  const LaneBits d = hn::BitCast(bits, load_blocks(bytes, rows + 3, offset));
  const auto ab_low = hn::BitCast(pairs, hn::InterleaveLower(bits, a, b));
  const auto ab_high = hn::BitCast(pairs, hn::InterleaveUpper(bits, a, b));
  const auto cd_low = hn::BitCast(pairs, hn::InterleaveLower(bits, c, d));
  const auto cd_high = hn::BitCast(pairs, hn::InterleaveUpper(bits, c, d));
  columns[0] = hn::BitCast(bits, hn::InterleaveLower(pairs, ab_low, cd_low));
  columns[1] = hn::BitCast(bits, hn::InterleaveUpper(pairs, ab_low, cd_low));
  columns[2] = hn::BitCast(bits, hn::InterleaveLower(pairs, ab_high, cd_high));
  columns[3] = hn::BitCast(bits, hn::InterleaveUpper(pairs, ab_high, cd_high));
}

// One shuffle in place of a shift and a mask.
template <uint32_t kByte>
HWY_INLINE LaneBits byte_of_each(LaneBits lanes) {
  constexpr uint32_t kFirst = 0x80808000 + kByte;
  alignas(16) static constexpr uint32_t kPlaces[4] = {kFirst, kFirst + 4, kFirst + 8, kFirst + 12};
  return hn::TableLookupBytesOr0(lanes, hn::LoadDup128(LaneBitsTag(), kPlaces));
}

// The filter's state for kFilterLanes rows. It works on the difference from each row's first
// sample and leaves the gain out: a code is first + gain * output.
class FilterLanes {
 public:
  HWY_INLINE FilterLanes(const LevelFilter& filter, LaneFloats first)
      : filter_(filter), first_(first) {
    x1_ = x2_ = x3_ = x4_ = single_ = u1_ = u2_ = v1_ = v2_ = hn::Zero(LaneTag());
  }

  HWY_INLINE LaneFloats step(LaneBits codes) {
    const LaneFloats x = hn::Sub(
        hn::ConvertTo(LaneTag(), hn::BitCast(hn::RebindToSigned<LaneTag>(), codes)), first_);
    LaneFloats sum = times(filter_.zeros[3], x4_, x);
    sum = times(filter_.zeros[2], x3_, sum);
    sum = times(filter_.zeros[1], x2_, sum);
    sum = times(filter_.zeros[0], x1_, sum);
    x4_ = x3_, x3_ = x2_, x2_ = x1_, x1_ = x;
    single_ = times(filter_.pole, single_, sum);
    const LaneFloats u = times(filter_.pairs[0][0], u1_, times(filter_.pairs[0][1], u2_, single_));
    u2_ = u1_, u1_ = u;
    const LaneFloats v = times(filter_.pairs[1][0], v1_, times(filter_.pairs[1][1], v2_, u));
    v2_ = v1_, v1_ = v;
    return v;
  }

  // A state that decays along a flat line would turn denormal, which is slow on many processors.
  HWY_INLINE void keep_normal() { single_ = hn::Add(single_, hn::Set(LaneTag(), 1e-6F)); }

 private:
  static HWY_INLINE LaneFloats times(float factor, LaneFloats value, LaneFloats plus) {
    return hn::MulAdd(hn::Set(LaneTag(), factor), value, plus);
  }

  LevelFilter filter_;
  LaneFloats first_, x1_, x2_, x3_, x4_, single_, u1_, u2_, v1_, v2_;
};

// Takes up to kFilterLanes rows. The spare lanes repeat the last one.
template <class Sample>
HWY_INLINE void rows_to_lanes(std::span<const CodeRow> rows, const Sample** lanes) {
  for (size_t lane = 0; lane < kFilterLanes; ++lane) {
    lanes[lane] = rows[std::min(lane, rows.size() - 1)].samples<Sample>();
  }
}

template <class Sample>
HWY_INLINE LaneFloats first_samples(const Sample* const* rows) {
  float first[kFilterLanes];
  for (int lane = 0; lane < kFilterLanes; ++lane) first[lane] = rows[lane][0];
  return hn::LoadU(LaneTag(), first);
}

// Filters kFilterLanes rows of `width` samples. Calls `take(x, outputs, count)` with the outputs
// of FilterLanes::step() for `count` columns from x on.
template <class Sample, class Take>
HWY_INLINE void filter_lanes(const LevelFilter& filter, const Sample* const* rows, int width,
                             const Take& take) {
  constexpr int kSteps = kBlockBytes / sizeof(Sample);
  constexpr int kBits = 8 * sizeof(Sample);
  FilterLanes lanes(filter, first_samples(rows));
  const auto run = [&](const uint8_t* const* from, ptrdiff_t offset, LaneFloats* outputs) HWY_ATTR {
    const LaneBits mask = hn::Set(LaneBitsTag(), (1U << kBits) - 1);
    LaneBits columns[4];
    load_columns(from, offset, columns);
    lanes.keep_normal();
    HWY_UNROLL(4)
    for (const LaneBits& column : columns) {
      *outputs++ = lanes.step(hn::And(column, mask));
      if constexpr (kBits == 8) {
        *outputs++ = lanes.step(byte_of_each<1>(column));
        *outputs++ = lanes.step(byte_of_each<2>(column));
      }
      *outputs++ = lanes.step(hn::ShiftRight<32 - kBits>(column));
    }
  };

  const uint8_t* starts[kFilterLanes];
  for (int lane = 0; lane < kFilterLanes; ++lane) {
    starts[lane] = reinterpret_cast<const uint8_t*>(rows[lane]);
  }
  int x = 0;
  for (; x + kSteps <= width; x += kSteps) {
    LaneFloats outputs[kSteps];
    run(starts, x * sizeof(Sample), outputs);
#if HWY_COMPILER_GCC_ACTUAL && HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3
    // With only 16 registers, GCC would send the recursion itself through the stored outputs.
    asm("" : "+m"(outputs));
#endif
    take(x, outputs, kSteps);
  }
  if (x == width) return;

  uint8_t ends[kFilterLanes][kBlockBytes] = {};
  for (int lane = 0; lane < kFilterLanes; ++lane) {
    std::memcpy(ends[lane], rows[lane] + x, (width - x) * sizeof(Sample));
    starts[lane] = ends[lane];
  }
  LaneFloats outputs[kSteps];
  run(starts, 0, outputs);
  take(x, outputs, width - x);
}

}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif

#include "common/composite/meter/composite_rows.h"

#include <algorithm>
#include <vector>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/composite/meter/composite_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/levels/filter_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kLevelSlack> kFloats;
constexpr size_t kLanes = hn::MaxLanes(kFloats);

uint32_t sum_up(std::span<const uint16_t> codes) {
  const hn::RebindToUnsigned<decltype(kFloats)> tag;
  const hn::Rebind<uint16_t, decltype(tag)> words;
  auto sums = hn::Zero(tag);
  size_t i = 0;
  for (; i + kLanes <= codes.size(); i += kLanes) {
    sums = hn::Add(sums, hn::PromoteTo(tag, hn::LoadU(words, &codes[i])));
  }
  uint32_t sum = hn::GetLane(hn::SumOfLanes(tag, sums));
  for (const uint16_t code : codes.subspan(i, (codes.size() - i) % kLanes)) sum += code;
  return sum;
}

void scale(const uint16_t* codes, float zero, float gain, std::span<float> levels) {
  for (size_t i = 0; i < levels.size(); ++i) {
    levels[i] = (static_cast<float>(codes[i]) - zero) * gain;
  }
}

void add(const uint16_t* chroma, int chroma_zero, std::span<uint16_t> codes) {
  // Of the part above the zero and the part below it, one is nothing.
  const hn::ScalableTag<uint16_t> tag;
  const auto zero = hn::Set(tag, static_cast<uint16_t>(chroma_zero));
  size_t i = 0;
  for (; i + hn::Lanes(tag) <= codes.size(); i += hn::Lanes(tag)) {
    const auto colour = hn::LoadU(tag, chroma + i);
    const auto raised = hn::SaturatedAdd(hn::LoadU(tag, &codes[i]), hn::SaturatedSub(colour, zero));
    hn::StoreU(hn::SaturatedSub(raised, hn::SaturatedSub(zero, colour)), tag, &codes[i]);
  }
  for (; i < codes.size(); ++i) {
    codes[i] = std::clamp(codes[i] + chroma[i] - chroma_zero, 0, int{UINT16_MAX});
  }
}

#if HWY_TARGET == HWY_SCALAR

void filter_all(std::span<const CodeRow> rows, const float* zeros, float gain,
                const LevelFilter& filter, int first_column, float* levels) {
  for (const CodeRow& row : rows) {
    std::vector<float> line(row.size);
    scale(row.wide, *zeros++, gain, line);
    filter.apply(line);
    levels = std::copy(line.begin() + first_column, line.end(), levels);
  }
}

#else

HWY_FLATTEN void filter_all(std::span<const CodeRow> rows, const float* zeros, float gain,
                            const LevelFilter& filter, int first_column, float* levels) {
  const LaneTag tag;
  const LaneFloats per_output = hn::Set(tag, static_cast<float>(filter.gain * gain));
  for (size_t row = 0; row < rows.size(); row += kFilterLanes) {
    const size_t used = std::min<size_t>(kFilterLanes, rows.size() - row);
    const uint16_t* starts[kFilterLanes];
    rows_to_lanes(rows.subspan(row, used), starts);
    float lane_zeros[kFilterLanes] = {};
    std::copy_n(zeros + row, used, lane_zeros);
    const LaneFloats first =
        hn::Mul(hn::Sub(first_samples(starts), hn::LoadU(tag, lane_zeros)), hn::Set(tag, gain));
    filter_lanes(filter, starts, rows[0].size,
                 [&](int x, const LaneFloats* outputs, int count) HWY_ATTR {
                   HWY_UNROLL(8)
                   for (int i = 0; i < count; ++i) {
                     // The next column overwrites the spare lanes, or a column that is not wanted.
                     hn::StoreU(hn::MulAdd(outputs[i], per_output, first), tag, levels);
                     levels += x + i >= first_column ? used : 0;
                   }
                 });
  }
}

#endif

LevelRange widen(LevelRange range, std::span<const float> levels) {
  auto lowest = hn::Set(kFloats, range.lowest);
  auto highest = hn::Set(kFloats, range.highest);
  size_t i = 0;
  for (; i + 2 * kLanes <= levels.size(); i += 2 * kLanes) {
    const auto one = hn::LoadU(kFloats, &levels[i]);
    const auto other = hn::LoadU(kFloats, &levels[i + kLanes]);
    lowest = hn::Min(lowest, hn::Min(one, other));
    highest = hn::Max(highest, hn::Max(one, other));
  }
  range = {hn::GetLane(hn::MinOfLanes(kFloats, lowest)),
           hn::GetLane(hn::MaxOfLanes(kFloats, highest))};
  for (const float level : levels.subspan(i)) {
    range = {std::min(range.lowest, level), std::max(range.highest, level)};
  }
  return range;
}

Outside count(std::span<const float> levels, LevelRange range) {
  uint32_t below = 0;
  uint32_t above = 0;
  for (const float level : levels) below += level<range.lowest, above += level> range.highest;
  return {below, above};
}

size_t pick(std::span<const float> levels, LevelRange range, float* picked) {
  const auto lowest = hn::Set(kFloats, range.lowest);
  const auto highest = hn::Set(kFloats, range.highest);
  size_t found = 0;
  // Highway's Compress() is several times slower than this with AVX2.
  const auto pick_each = [&](std::span<const float> some) {
    for (const float level : some) {
      picked[found] = level;
      found +=
          static_cast<size_t>(level < range.lowest) | static_cast<size_t>(level > range.highest);
    }
  };
  size_t i = 0;
  for (; i + kLanes <= levels.size(); i += kLanes) {
    const auto some = hn::LoadU(kFloats, &levels[i]);
    const auto outside = hn::Or(hn::Lt(some, lowest), hn::Gt(some, highest));
    if (hn::AllFalse(kFloats, outside)) continue;
    if (hn::AllTrue(kFloats, outside)) {
      hn::StoreU(some, kFloats, picked + found);
      found += kLanes;
    } else {
      pick_each(levels.subspan(i, kLanes));
    }
  }
  pick_each(levels.subspan(i));
  return found;
}

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(sum_up);
HWY_EXPORT(scale);
HWY_EXPORT(add);
HWY_EXPORT(filter_all);
HWY_EXPORT(widen);
HWY_EXPORT(count);
HWY_EXPORT(pick);

uint32_t sum_codes(std::span<const uint16_t> codes) { return HWY_DYNAMIC_DISPATCH(sum_up)(codes); }

void scale_codes(const uint16_t* codes, float zero, float gain, std::span<float> levels) {
  HWY_DYNAMIC_DISPATCH(scale)(codes, zero, gain, levels);
}

void add_chroma(const uint16_t* chroma, int chroma_zero, std::span<uint16_t> codes) {
  HWY_DYNAMIC_DISPATCH(add)(chroma, chroma_zero, codes);
}

void filter_rows(std::span<const CodeRow> rows, const float* zeros, float gain,
                 const LevelFilter& filter, int first_column, float* levels) {
  HWY_DYNAMIC_DISPATCH(filter_all)(rows, zeros, gain, filter, first_column, levels);
}

LevelRange widened(LevelRange range, std::span<const float> levels) {
  return HWY_DYNAMIC_DISPATCH(widen)(range, levels);
}

Outside count_outside(std::span<const float> levels, LevelRange range) {
  return HWY_DYNAMIC_DISPATCH(count)(levels, range);
}

size_t pick_outside(std::span<const float> levels, LevelRange range, float* picked) {
  return HWY_DYNAMIC_DISPATCH(pick)(levels, range, picked);
}

}  // namespace testsignal
#endif

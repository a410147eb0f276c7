#include "common/scope/waveform/outliers.h"

#include <algorithm>
#include <vector>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/scope/waveform/outliers.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/levels/filter_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

constexpr auto& mark = mark_outliers_reference;

#else

// Takes up to kFilterLanes rows.
template <class Sample>
HWY_FLATTEN void mark_lanes(std::span<const CodeRow> rows, const LevelFilter& filter,
                            const TallyLimits& limits, uint8_t* const* marks) {
  const LaneTag tag;
  const Sample* samples[kFilterLanes];
  rows_to_lanes(rows, samples);
  const LaneFloats first = first_samples(samples);
  const LaneFloats gain = hn::Set(tag, static_cast<float>(filter.gain));
  const LaneFloats lower = hn::Set(tag, static_cast<float>(limits.lower));
  const LaneFloats upper = hn::Set(tag, static_cast<float>(limits.upper));
  const auto used = hn::FirstN(tag, rows.size());
  const auto set = [&](hn::Mask<LaneTag> lanes, int x, uint8_t bit) HWY_ATTR {
    uint8_t bytes[8] = {};
    hn::StoreMaskBits(tag, hn::And(lanes, used), bytes);
    for (uint32_t bits = bytes[0] | bytes[1] << 8; bits != 0; bits &= bits - 1) {
      marks[hwy::Num0BitsBelowLS1Bit_Nonzero32(bits)][x] |= bit;
    }
  };
  filter_lanes(filter, samples, rows[0].size,
               [&](int x, const LaneFloats* out, int count) HWY_ATTR {
                 LaneFloats low = out[0];
                 LaneFloats high = out[0];
                 for (int i = 1; i < count; ++i)
                   low = hn::Min(low, out[i]), high = hn::Max(high, out[i]);
                 if (hn::AllFalse(tag, hn::Or(hn::Lt(hn::MulAdd(low, gain, first), lower),
                                              hn::Gt(hn::MulAdd(high, gain, first), upper))))
                   return;
                 for (int i = 0; i < count; ++i) {
                   const LaneFloats code = hn::MulAdd(out[i], gain, first);
                   set(hn::Gt(code, upper), x + i, kMarkAbove);
                   set(hn::Lt(code, lower), x + i, kMarkBelow);
                 }
               });
}

void mark(std::span<const CodeRow> rows, const LevelFilter& filter, const TallyLimits& limits,
          uint8_t* const* marks) {
  for (size_t i = 0; i < rows.size(); i += kFilterLanes) {
    (rows[i].wide != nullptr
         ? mark_lanes<uint16_t>
         : mark_lanes<uint8_t>)(rows.subspan(i, std::min<size_t>(kFilterLanes, rows.size() - i)),
                                filter, limits, marks + i);
  }
}

#endif

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(mark);

void mark_outliers(std::span<const CodeRow> rows, const LevelFilter& filter,
                   const TallyLimits& limits, uint8_t* const* marks) {
  HWY_DYNAMIC_DISPATCH(mark)(rows, filter, limits, marks);
}

void mark_outliers_reference(std::span<const CodeRow> rows, const LevelFilter& filter,
                             const TallyLimits& limits, uint8_t* const* marks) {
  for (size_t r = 0; r < rows.size(); ++r) {
    std::vector<float> line(rows[r].size);
    for (int x = 0; x < rows[r].size; ++x) line[x] = static_cast<float>(rows[r][x]);
    filter.apply(line);
    for (int x = 0; x < rows[r].size; ++x) {
      if (line[x] > limits.upper) marks[r][x] |= kMarkAbove;
      if (line[x] < limits.lower) marks[r][x] |= kMarkBelow;
    }
  }
}

}  // namespace testsignal
#endif

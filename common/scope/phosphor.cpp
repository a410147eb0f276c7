#include "common/scope/phosphor.h"

#include <algorithm>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/scope/phosphor.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/levels/filter_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

constexpr auto& charge = charge_cells_reference;
constexpr auto& develop = glow_from_cells_reference;
constexpr auto& light = add_light_reference;

#else

using LaneIntTag = hn::RebindToSigned<LaneTag>;
using LaneInts = hn::Vec<LaneIntTag>;

// Adding this to a small float rounds it, and leaves the whole number in the low bits.
constexpr float kRounder = 0x1p23F;

// Turns the filter's outputs for up to kFilterLanes rows into spans, a stretch at a time. Apart
// from the filter's loop, each of the two keeps its state in registers.
class SpanWriter {
 public:
  static constexpr int kStretch = 128;

  HWY_INLINE SpanWriter(const BeamPass& pass, LaneFloats first_codes, const RowPlace* places,
                        int rows, uint16_t* cells)
      : pass_(pass),
        shares_(pass.shares.data()),
        cells_(cells),
        places_(places),
        rows_(rows),
        first_codes_(first_codes) {
    int32_t starts[kFilterLanes];
    for (int lane = 0; lane < kFilterLanes; ++lane)
      starts[lane] = places[std::min(lane, rows - 1)].start;
    for (int row = 0; row < rows; ++row) all_times_ += places[row].times;
    const LaneIntTag ints;
    column_ = hn::Sub(hn::LoadU(ints, starts), hn::BitCast(ints, hn::Set(LaneTag(), kRounder)));
    outputs_[0] = low_ = high_ = lowest_ = highest_ = hn::Zero(LaneTag());
  }

  HWY_INLINE void take(int x, const LaneFloats* outputs, int count) {
    LaneFloats* to = &outputs_[1 + x % kStretch];
    HWY_UNROLL(16)
    for (int i = 0; i < count; ++i) to[i] = outputs[i];
    if ((x + count) % kStretch == 0) write_spans(x + count - kStretch, x + count);
  }

  HWY_INLINE CodeRange finish(int samples) {
    if (samples % kStretch != 0) write_spans(samples - samples % kStretch, samples);
    flush(queued_);
    const LaneTag tag;
    const LaneFloats gain = hn::Set(tag, static_cast<float>(pass_.filter.gain));
    return {hn::GetLane(hn::MinOfLanes(tag, hn::MulAdd(lowest_, gain, first_codes_))),
            hn::GetLane(hn::MaxOfLanes(tag, hn::MulAdd(highest_, gain, first_codes_)))};
  }

 private:
  // Spans wait until there are enough to add row by row. Column by column, neighbouring rows would
  // hit the same cell, and each add would wait for the last.
  static constexpr int kQueueLength = 16;
  struct alignas(64) Spans {
    int32_t top[kFilterLanes], bottom[kFilterLanes];
  };

  HWY_INLINE void add(ptrdiff_t top, ptrdiff_t bottom, int times) {
    const int share = times * shares_[bottom - top];
    cells_[top] += share;
    cells_[bottom + 1] -= share;
  }

  HWY_INLINE void flush(int count) {
    for (int row = 0; row < rows_; ++row) {
      const int times = places_[row].times;
      HWY_UNROLL(16)
      for (int i = 0; i < count; ++i) add(queue_[i].top[row], queue_[i].bottom[row], times);
    }
  }

  // outputs_ holds samples `first` - 1 up to `end`.
  HWY_NOINLINE HWY_FLATTEN void write_spans(int first, int end) {
    const LaneTag tag;
    const LaneIntTag ints;
    const Deflection& beam = pass_.deflection;
    const auto set = [&](double value) HWY_ATTR { return hn::Set(tag, static_cast<float>(value)); };
    const auto origin = [&](int shift) HWY_ATTR {
      return hn::MulAdd(first_codes_, set(beam.y_per_code),
                        set(beam.y_at_zero + kHiddenCells + shift));
    };
    const LaneFloats above = origin(-beam.spot);
    const LaneFloats below = origin(beam.spot);
    const LaneFloats cell_per_output = set(beam.y_per_code * pass_.filter.gain);
    const LaneFloats last_cell = set(beam.height + 2 * kHiddenCells - 1);
    const LaneFloats rounder = set(kRounder);
    const LaneInts column_step = hn::Set(ints, pass_.cells_per_span);
    const auto rounded_cell = [&](LaneFloats output, LaneFloats from) HWY_ATTR {
      const LaneFloats exact = hn::MulAdd(output, cell_per_output, from);
      return hn::BitCast(ints, hn::Add(hn::Min(hn::Max(exact, hn::Zero(tag)), last_cell), rounder));
    };

    LaneFloats low = low_, high = high_, lowest = lowest_, highest = highest_;
    LaneInts column = column_;
    int queued = queued_;
    const LaneFloats* output = &outputs_[1];
    const auto gather_up_to = [&](int sample) HWY_ATTR {
      for (const LaneFloats* stop = &outputs_[1 + sample - first]; output != stop; ++output) {
        low = hn::Min(low, *output);
        high = hn::Max(high, *output);
      }
    };
    const std::span<const SpanEdge> edges = pass_.edges;
    size_t next = next_edge_;
    for (; next < edges.size() && edges[next].sample < end; ++next) {
      gather_up_to(edges[next].sample);
      const LaneFloats at_edge =
          hn::MulAdd(hn::Sub(output[-1], output[0]), hn::Set(tag, edges[next].before), output[0]);
      if (HWY_LIKELY(next != 0)) {
        high = hn::Max(high, at_edge);
        low = hn::Min(low, at_edge);
        highest = hn::Max(highest, high);
        lowest = hn::Min(lowest, low);
        const LaneInts top = hn::Add(column, rounded_cell(high, above));
        const LaneInts bottom = hn::Add(column, rounded_cell(low, below));
        column = hn::Add(column, column_step);
        hn::Store(top, ints, queue_[queued].top);
        hn::Store(bottom, ints, queue_[queued].bottom);
        const LaneInts differences = hn::Or(hn::Xor(top, hn::Set(ints, hn::GetLane(top))),
                                            hn::Xor(bottom, hn::Set(ints, hn::GetLane(bottom))));
        if (hn::AllTrue(ints, hn::Eq(differences, hn::Zero(ints)))) {
          add(hn::GetLane(top), hn::GetLane(bottom), all_times_);
        } else if (++queued == kQueueLength) {
          flush(kQueueLength);
          queued = 0;
        }
      }
      low = high = at_edge;
    }
    gather_up_to(end);
    outputs_[0] = output[-1];
    low_ = low, high_ = high, lowest_ = lowest, highest_ = highest;
    column_ = column, queued_ = queued, next_edge_ = next;
  }

  const BeamPass& pass_;
  const uint16_t* shares_;
  uint16_t* cells_;
  const RowPlace* places_;
  int rows_;
  int all_times_ = 0;
  int queued_ = 0;
  size_t next_edge_ = 0;
  LaneFloats first_codes_;
  LaneFloats low_, high_;  // Of the span that is still open.
  LaneFloats lowest_, highest_;
  LaneInts column_;  // Each row's first cell in the open span's column, less kRounder's bits.
  LaneFloats outputs_[1 + kStretch];
  Spans queue_[kQueueLength];
};

// Takes up to kFilterLanes rows. The spare lanes repeat the last one.
template <class Sample>
HWY_FLATTEN CodeRange charge_lanes(std::span<const CodeRow> rows, const RowPlace* places,
                                   const BeamPass& pass, uint16_t* cells) {
  const Sample* samples[kFilterLanes];
  rows_to_lanes(rows, samples);
  SpanWriter writer(pass, first_samples(samples), places, static_cast<int>(rows.size()), cells);
  const int width = pass.edges.back().sample + 1;
  filter_lanes(pass.filter, samples, width,
               [&](int x, const LaneFloats* outputs, int count)
                   HWY_ATTR { writer.take(x, outputs, count); });
  return writer.finish(width);
}

CodeRange charge(std::span<const CodeRow> rows, const RowPlace* places, const BeamPass& pass,
                 uint16_t* cells) {
  const auto lanes = rows[0].wide != nullptr ? charge_lanes<uint16_t> : charge_lanes<uint8_t>;
  CodeRange range;
  for (size_t i = 0; i < rows.size(); i += kFilterLanes) {
    range.add(lanes(rows.subspan(i, std::min<size_t>(kFilterLanes, rows.size() - i)), places + i,
                    pass, cells));
  }
  return range;
}

HWY_INLINE void develop_lanes(const uint16_t* const* columns, const float* gains, int height,
                              uint8_t* glow, ptrdiff_t stride) {
  const LaneTag tag;
  const LaneIntTag ints;
  const hn::Rebind<uint8_t, LaneTag> bytes;
  const LaneFloats gain = hn::LoadU(tag, gains);
  const LaneFloats one = hn::Set(tag, 1);
  const uint8_t* starts[kFilterLanes];
  for (int lane = 0; lane < kFilterLanes; ++lane) {
    starts[lane] = reinterpret_cast<const uint8_t*>(columns[lane]);
  }

  LaneBits sum = hn::Zero(LaneBitsTag());
  LaneFloats above = hn::Zero(tag);
  LaneFloats here = above;
  int y = -kHiddenCells - 1;  // Of `here`: a pixel is finished once the one below it is known.
  const auto step = [&](LaneBits change) HWY_ATTR {
    sum = hn::Add(sum, change);
    const LaneFloats held =
        hn::ConvertTo(tag, hn::And(hn::BitCast(ints, sum), hn::Set(ints, UINT16_MAX)));
    // A float's bits, read as a number, rise by 2²³ for each doubling.
    const LaneInts doublings =
        hn::Sub(hn::BitCast(ints, hn::MulAdd(held, gain, one)), hn::BitCast(ints, one));
    const LaneFloats below = hn::IfThenElseZero(
        hn::Ge(held, one),
        hn::Min(hn::MulAdd(hn::ConvertTo(tag, doublings), hn::Set(tag, kGlowPerDoubling / 0x1p23F),
                           hn::Set(tag, kFaintestGlow)),
                hn::Set(tag, 255)));
    if (y >= 0 && y < height) {
      const LaneFloats lit = hn::Max(here, hn::Mul(hn::Max(above, below), hn::Set(tag, kHalo)));
      hn::StoreU(hn::U8FromU32(hn::BitCast(LaneBitsTag(), hn::ConvertTo(ints, lit))), bytes,
                 glow + y * stride);
    }
    above = here, here = below, ++y;
  };
  for (ptrdiff_t offset = 0; y < height; offset += kBlockBytes) {
    LaneBits pairs[4];
    load_columns(starts, offset, pairs);
    const LaneBits any = hn::Or(hn::Or(hn::Or(pairs[0], pairs[1]), hn::Or(pairs[2], pairs[3])),
                                hn::BitCast(LaneBitsTag(), hn::Or(above, here)));
    if (hn::AllTrue(LaneBitsTag(), hn::Eq(any, hn::Zero(LaneBitsTag())))) {  // Dark, and stays so.
      for (const int end = y + kBlockBytes / 2; y < end; ++y) {
        if (y >= 0 && y < height) hn::StoreU(hn::Zero(bytes), bytes, glow + y * stride);
      }
      continue;
    }
    for (const LaneBits& pair : pairs) {
      step(pair);
      step(hn::ShiftRight<16>(pair));
    }
  }
}

void develop(const uint16_t* const* columns, const float* gains, int height, uint8_t* glow,
             int stride) {
  for (int i = 0; i < kPhosphorBatch; i += kFilterLanes) {
    develop_lanes(columns + i, gains + i, height, glow + i, stride);
  }
}

// The even and the odd bytes of a pixel are worked on apart, as pairs of words.
void light(const uint8_t* glow, Tint tint, const uint32_t* under, uint32_t* pixels, int count) {
  const LaneBitsTag tag;
  const hn::Repartition<uint16_t, LaneBitsTag> words;
  const hn::Repartition<uint8_t, LaneBitsTag> bytes;
  const auto even = [&](uint32_t colour)
                        HWY_ATTR { return hn::BitCast(words, hn::Set(tag, colour & 0x00ff00ff)); };
  if (count < kFilterLanes) return add_light_reference(glow, tint, under, pixels, count);
  for (int next = 0; next < count; next += kFilterLanes) {
    const int x = std::min(next, count - kFilterLanes);  // The last vector overlaps the one before.
    const LaneBits one =
        hn::PromoteTo(tag, hn::LoadU(hn::Rebind<uint8_t, LaneBitsTag>(), glow + x));
    const auto linear = hn::BitCast(words, hn::Or(one, hn::ShiftLeft<16>(one)));
    const auto hot = hn::MulHigh(hn::Mul(linear, linear), linear);
    const auto mix = [&](int shift) HWY_ATTR {
      return hn::ShiftRight<8>(hn::SaturatedAdd(hn::Mul(linear, even(tint.linear >> shift)),
                                                hn::Mul(hot, even(tint.hot >> shift))));
    };
    const auto lit = hn::BitCast(bytes, hn::Or(mix(0), hn::ShiftLeft<8>(mix(8))));
    const auto sum = hn::SaturatedAdd(hn::BitCast(bytes, hn::LoadU(tag, under + x)), lit);
    hn::StoreU(hn::BitCast(tag, sum), tag, pixels + x);
  }
}

#endif

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(charge);
HWY_EXPORT(develop);
HWY_EXPORT(light);

CodeRange charge_cells(std::span<const CodeRow> rows, const RowPlace* places, const BeamPass& pass,
                       uint16_t* cells) {
  return HWY_DYNAMIC_DISPATCH(charge)(rows, places, pass, cells);
}

void glow_from_cells(const uint16_t* const* columns, const float* gains, int height, uint8_t* glow,
                     int stride) {
  HWY_DYNAMIC_DISPATCH(develop)(columns, gains, height, glow, stride);
}

void add_light(const uint8_t* glow, Tint tint, const uint32_t* under, uint32_t* pixels, int count) {
  HWY_DYNAMIC_DISPATCH(light)(glow, tint, under, pixels, count);
}

}  // namespace testsignal
#endif

#include "common/levels/level_rows.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/levels/quarter_rate.h"
#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/levels/level_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/levels/filter_lanes-inl.h"
#include "common/levels/quarter_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

void tally(std::span<const CodeRow> rows, const LevelFilter& filter, const TallyLimits& limits,
           Tally& total, std::span<const uint8_t> /*ahead*/, const QuarterRateFilter* /*quarter*/) {
  tally_rows_reference(rows, filter, limits, total);
}

#else

// Gives the bits that any of the codes has, if they are words.
template <class Sample>
HWY_INLINE int tally_codes(std::span<const CodeRow> rows, const TallyLimits& limits, Tally& total) {
  const hn::ScalableTag<Sample> tag;
  const hn::Repartition<uint8_t, decltype(tag)> bytes;
  const hn::Repartition<uint64_t, decltype(tag)> sums_tag;
  const size_t lanes = hn::Lanes(tag);
  const size_t count = rows[0].size;
  const size_t whole = count / lanes * lanes;
  const auto black = hn::Set(tag, limits.black);
  const auto white = hn::Set(tag, limits.white);
  const auto add_bytes = [&](auto& sums, auto vector) HWY_ATTR {
    sums = hn::Add(sums, hn::SumsOf8(hn::BitCast(bytes, vector)));
  };
  const auto sum_of = [&](auto sums)
                          HWY_ATTR { return hn::GetLane(hn::SumOfLanes(sums_tag, sums)); };
  auto all_bytes = hn::Zero(sums_tag);
  auto high_bytes = all_bytes;
  auto at_black = all_bytes;
  auto at_white = all_bytes;
  auto bits = hn::Zero(tag);
  int other_bits = 0;
  for (const CodeRow& row : rows) {
    const Sample* codes = row.samples<Sample>();
    for (size_t x = 0; x < whole;) {
      auto blacks = hn::Zero(tag);
      auto whites = blacks;
      // Each lane's count fits its lowest byte.
      HWY_UNROLL(4)
      for (const size_t end = std::min(whole, x + UINT8_MAX * lanes); x < end; x += lanes) {
        const auto loaded = hn::LoadU(tag, codes + x);
        add_bytes(all_bytes, loaded);
        if constexpr (sizeof(Sample) == 2) {
          add_bytes(high_bytes, hn::ShiftRight<8>(loaded));
          bits = hn::Or(bits, loaded);
        }
        blacks = hn::Sub(blacks, hn::VecFromMask(tag, hn::Eq(loaded, black)));
        whites = hn::Sub(whites, hn::VecFromMask(tag, hn::Eq(loaded, white)));
      }
      add_bytes(at_black, blacks);
      add_bytes(at_white, whites);
    }
    for (size_t x = whole; x < count; ++x) {
      total.sum += codes[x];
      total.at_black += codes[x] == limits.black;
      total.at_white += codes[x] == limits.white;
      other_bits |= codes[x];
    }
  }
  total.samples += count * rows.size();
  total.sum += sum_of(all_bytes) + 255 * sum_of(high_bytes);
  total.at_black += sum_of(at_black);
  total.at_white += sum_of(at_white);
  Sample stored[hn::MaxLanes(tag)];
  hn::StoreU(bits, tag, stored);
  for (const Sample lane : stored) other_bits |= lane;
  return other_bits;
}

// Asks for a stretch of memory in equal parts.
class Prefetcher {
 public:
  Prefetcher(std::span<const uint8_t> memory, size_t parts)
      : memory_(memory), part_((memory.size() / parts / kLine + 1) * kLine) {}

  HWY_INLINE void fetch_part() {
    for (const size_t end = std::min(done_ + part_, memory_.size()); done_ < end; done_ += kLine) {
      __builtin_prefetch(&memory_[done_], 0, 2);
    }
  }

 private:
  static constexpr size_t kLine = 64;
  std::span<const uint8_t> memory_;
  size_t part_;
  size_t done_ = 0;
};

void tally_one_by_one(const CodeRow& row, const TallyLimits& limits, Tally& total) {
  for (int x = 0; x < row.size; ++x) total.add_filtered(row[x], limits);
}

template <class Sample>
HWY_INLINE void tally_unfiltered(std::span<const CodeRow> rows, const TallyLimits& limits,
                                 Tally& total) {
  constexpr double kTop = std::numeric_limits<Sample>::max();
  const hn::ScalableTag<Sample> tag;
  constexpr int kLanes = hn::MaxLanes(tag);
  const int whole = rows[0].size / kLanes * kLanes;
  if (whole == 0 || limits.lower > kTop || limits.upper < 0) {
    for (const CodeRow& row : rows) tally_one_by_one(row, limits, total);
    return;
  }

  const auto lower = hn::Set(tag, static_cast<Sample>(std::ceil(std::max(limits.lower, 0.0))));
  const auto upper = hn::Set(tag, static_cast<Sample>(std::min(limits.upper, kTop)));
  auto lowest = hn::LoadU(tag, rows[0].samples<Sample>());
  auto highest = lowest;
  uint64_t below = 0;
  uint64_t above = 0;
  for (const CodeRow& row : rows) {
    for (int x = 0; x < whole; x += kLanes) {
      const auto codes = hn::LoadU(tag, row.samples<Sample>() + x);
      lowest = hn::Min(lowest, codes);
      highest = hn::Max(highest, codes);
      below += hn::CountTrue(tag, hn::Lt(codes, lower));
      above += hn::CountTrue(tag, hn::Gt(codes, upper));
    }
    tally_one_by_one(row.part(whole, row.size - whole), limits, total);
  }
  total.below += below;
  total.above += above;
  Sample extremes[2 * kLanes];
  hn::StoreU(lowest, tag, extremes);
  hn::StoreU(highest, tag, extremes + kLanes);
  const auto [low, high] = std::minmax_element(std::begin(extremes), std::end(extremes));
  total.lowest = std::min<double>(total.lowest, *low);
  total.highest = std::max<double>(total.highest, *high);
}

// Takes up to kFilterLanes rows.
template <class Sample>
HWY_INLINE void tally_filtered(std::span<const CodeRow> rows, const LevelFilter& filter,
                               const TallyLimits& limits, Tally& total, Prefetcher& ahead) {
  const LaneTag tag;
  const Sample* starts[kFilterLanes];
  rows_to_lanes(rows, starts);
  const LaneFloats first = first_samples(starts);
  const auto as_output = [&](double code) HWY_ATTR {
    return hn::Mul(hn::Sub(hn::Set(tag, static_cast<float>(code)), first),
                   hn::Set(tag, static_cast<float>(1 / filter.gain)));
  };
  const LaneFloats lower = as_output(limits.lower);
  const LaneFloats upper = as_output(limits.upper);
  const auto used = hn::FirstN(tag, rows.size());

  LaneFloats lowest = hn::Zero(tag);
  LaneFloats highest = hn::Zero(tag);
  uint64_t below = 0;
  uint64_t above = 0;
  filter_lanes(filter, starts, rows[0].size, [&](int, const LaneFloats* out, int count) HWY_ATTR {
    ahead.fetch_part();
    LaneFloats low = out[0];
    LaneFloats high = out[0];
    HWY_UNROLL(16)
    for (int i = 1; i < count; ++i) {
      low = hn::Min(low, out[i]);
      high = hn::Max(high, out[i]);
    }
    lowest = hn::Min(lowest, low);
    highest = hn::Max(highest, high);
    if (HWY_LIKELY(hn::AllFalse(tag, hn::Or(hn::Lt(low, lower), hn::Gt(high, upper))))) return;
    HWY_UNROLL(16)
    for (int i = 0; i < count; ++i) {
      below += hn::CountTrue(tag, hn::And(used, hn::Lt(out[i], lower)));
      above += hn::CountTrue(tag, hn::And(used, hn::Gt(out[i], upper)));
    }
  });

  const LaneFloats gain = hn::Set(tag, static_cast<float>(filter.gain));
  total.lowest = std::min<double>(
      total.lowest, hn::GetLane(hn::MinOfLanes(tag, hn::MulAdd(lowest, gain, first))));
  total.highest = std::max<double>(
      total.highest, hn::GetLane(hn::MaxOfLanes(tag, hn::MulAdd(highest, gain, first))));
  total.below += below;
  total.above += above;
}

template <class Sample>
HWY_FLATTEN void tally_samples(std::span<const CodeRow> rows, const LevelFilter& filter,
                               const TallyLimits& limits, Tally& total,
                               std::span<const uint8_t> ahead, const QuarterRateFilter* quarter) {
  if (tally_codes<Sample>(rows, limits, total) > QuarterRateFilter::kHighestCode) quarter = nullptr;
  if (filter.kind == FilterKind::flat) return tally_unfiltered<Sample>(rows, limits, total);
  const size_t blocks = rows[0].size * (quarter != nullptr ? 1 : sizeof(Sample)) / kBlockBytes + 1;
  Prefetcher prefetcher(ahead, blocks * ((rows.size() - 1) / kFilterLanes + 1));
  for (size_t i = 0; i < rows.size(); i += kFilterLanes) {
    const auto strip = rows.subspan(i, std::min<size_t>(kFilterLanes, rows.size() - i));
    if (quarter != nullptr) {
      QuarterLanes<Sample>::tally(strip, *quarter, limits, total, [&] { prefetcher.fetch_part(); });
    } else {
      tally_filtered<Sample>(strip, filter, limits, total, prefetcher);
    }
  }
}

void tally(std::span<const CodeRow> rows, const LevelFilter& filter, const TallyLimits& limits,
           Tally& total, std::span<const uint8_t> ahead, const QuarterRateFilter* quarter) {
  if (rows[0].wide != nullptr)
    return tally_samples<uint16_t>(rows, filter, limits, total, ahead, quarter);
  tally_samples<uint8_t>(rows, filter, limits, total, ahead, quarter);
}

#endif

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(tally);

void tally_rows(std::span<const CodeRow> rows, const LevelFilter& filter, const TallyLimits& limits,
                Tally& total, std::span<const uint8_t> ahead) {
  if (rows.empty() || rows[0].size == 0) return;
  // It follows from the sample rate, which seldom changes, and takes a while to work out.
  thread_local double designed_for_hz = 0;
  thread_local std::optional<QuarterRateFilter> quarter;
  const bool lum = filter.kind == FilterKind::lum;
  if (lum && designed_for_hz != filter.sample_rate_hz) {
    quarter = at_quarter_rate(filter);
    designed_for_hz = filter.sample_rate_hz;
  }
  HWY_DYNAMIC_DISPATCH(tally)
  (rows, filter, limits, total, ahead, lum && quarter ? &*quarter : nullptr);
}

void tally_rows_reference(std::span<const CodeRow> rows, const LevelFilter& filter,
                          const TallyLimits& limits, Tally& total) {
  for (const CodeRow& row : rows) {
    std::vector<float> line(row.size);
    for (int x = 0; x < row.size; ++x) {
      line[x] = static_cast<float>(row[x]);
      total.sum += row[x];
      total.at_black += row[x] == limits.black;
      total.at_white += row[x] == limits.white;
    }
    total.samples += row.size;
    filter.apply(line);
    for (const double code : line) total.add_filtered(code, limits);
  }
}

}  // namespace testsignal
#endif

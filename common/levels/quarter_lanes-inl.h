// Tallies the output of a QuarterRateFilter along many rows at once, one row in each vector lane.
// Not for HWY_SCALAR.

#if defined(TESTSIGNAL_QUARTER_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESTSIGNAL_QUARTER_LANES_INL_H
#undef TESTSIGNAL_QUARTER_LANES_INL_H
#else
#define TESTSIGNAL_QUARTER_LANES_INL_H
#endif

#include "common/levels/filter_lanes-inl.h"
#include "common/levels/level_rows.h"
#include "common/levels/quarter_rate.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {

// Which blocks are looked into depends on the peaks so far, but the tally does not: a block is
// passed over only if nothing in it could count.
template <class Sample>
class QuarterLanes {
  static constexpr int kGroup = QuarterRateFilter::kGroup;
  static constexpr int kOrder = QuarterRateFilter::kOrder;
  static constexpr int kBlockGroups = QuarterRateFilter::kBlockGroups;
  static constexpr int kBlock = kGroup * kBlockGroups;
  // Each step runs over this many blocks in a loop of its own, which then has enough registers.
  static constexpr int kRunBlocks = 12;
  static constexpr int kRunGroups = kRunBlocks * kBlockGroups;

  using IntTag = hn::RebindToSigned<LaneTag>;
  using WordTag = hn::Repartition<int16_t, LaneTag>;
  // Words are below 4096, and more instruction sets can compare signed ones.
  using SampleTag =
      hn::Repartition<std::conditional_t<sizeof(Sample) == 1, uint8_t, int16_t>, LaneTag>;
  using Ints = hn::Vec<IntTag>;
  using Pairs = hn::Vec<WordTag>;  // Two samples of a group in each lane.
  using Samples = hn::Vec<SampleTag>;

 public:
  // Takes up to kFilterLanes rows. `idle()` is called for each block.
  template <class Idle>
  static HWY_NOINLINE void tally(std::span<const CodeRow> rows, const QuarterRateFilter& filter,
                                 const TallyLimits& limits, Tally& total, const Idle& idle) {
    const Sample* starts[kFilterLanes];
    rows_to_lanes(rows, starts);
    QuarterLanes lanes(filter, first_samples(starts), limits, total);
    const int width = rows[0].size;
    for (int x = 0; x < width; x += kRunBlocks * kBlock) {
      const int count = std::min(width - x, kRunBlocks * kBlock);
      lanes.load(starts, x, count);
      lanes.filter((count - 1) / kBlock + 1, idle);
      lanes.judge(count);
      if (x + count < width) lanes.carry_over();
    }
    lanes.add_to(total, rows.size());
  }

 private:
  // A rule for inputs and outputs less the row's first code, so that a flat row gives that exactly.
  template <int kGroups>
  struct Rule {
    // An implicit one would lack the target's attributes, which NEON's vectors need to be made.
    HWY_INLINE Rule() {}

    HWY_INLINE void set(const QuarterRateFilter::Rule<kGroups>& rule, Ints first) {
      uint32_t sum = 0;
      for (int pair = 0; pair < 2 * kGroups; ++pair) {
        // A lane of bytes splits into its even and its odd samples.
        const int place = sizeof(Sample) == 1 ? pair % 2 : pair % 2 * 2;
        const int age = kGroup * (kGroups - pair / 2) - 1 - place;
        const int16_t low = rule.taps[age];
        const int16_t high = rule.taps[age - (sizeof(Sample) == 1 ? 2 : 1)];
        taps[pair] =
            hn::BitCast(WordTag(), hn::Set(IntTag(), high * 65536 + static_cast<uint16_t>(low)));
        sum += low + high;
      }
      start = hn::Mul(first, hn::Set(IntTag(), static_cast<int32_t>(-sum)));
      scale = all(rule.scale);
      for (int i = 0; i < kOrder; ++i) outputs[i] = all(rule.outputs[i]);
    }

    // The sum of the inputs for each group of the block whose pairs start at `block`. Loads limit
    // this, so each pair and each tap is loaded once.
    HWY_INLINE void from_inputs(const Pairs* block, LaneFloats* shares) const {
      const Pairs* oldest = block - 2 * (kGroups - 1);
      Ints sums[kBlockGroups];
      Ints rests[kBlockGroups];
      HWY_UNROLL(4)
      for (int i = 0; i < kBlockGroups; ++i) sums[i] = rests[i] = hn::Zero(IntTag());
      HWY_UNROLL(2)
      for (int half = 0; half < 2; ++half) {
        Pairs inputs[kGroups + kBlockGroups - 1];
        HWY_UNROLL(3)
        for (int i = 0; i < kBlockGroups - 1; ++i) inputs[i] = pinned(oldest[2 * i + half]);
        HWY_UNROLL(5)
        for (int group = 0; group < kGroups; ++group) {
          const int newest = group + kBlockGroups - 1;
          inputs[newest] = pinned(oldest[2 * newest + half]);
          const Pairs tap = pinned(taps[2 * group + half]);
          HWY_UNROLL(4)
          for (int i = 0; i < kBlockGroups; ++i) {
            sums[i] = pinned(
                hn::ReorderWidenMulAccumulate(IntTag(), inputs[group + i], tap, sums[i], rests[i]));
          }
        }
      }
      HWY_UNROLL(4)
      for (int i = 0; i < kBlockGroups; ++i) {
        // On NEON the sums lie in other lanes until here, so `start` cannot come sooner.
        const Ints sum = hn::RearrangeToOddPlusEven(sums[i], rests[i]);
        shares[i] = hn::ConvertTo(LaneTag(), hn::Add(sum, start));
      }
    }

    // `past` starts with the latest output. What is known last is added last.
    HWY_INLINE LaneFloats output(LaneFloats share, const LaneFloats* past) const {
      LaneFloats sum = hn::MulAdd(past[4], outputs[4], all(kTiny));
      sum = hn::MulAdd(past[2], outputs[2], hn::MulAdd(past[3], outputs[3], sum));
      sum = hn::MulAdd(share, scale, sum);
      return hn::MulAdd(past[0], outputs[0], hn::MulAdd(past[1], outputs[1], sum));
    }

    Pairs taps[2 * kGroups];
    Ints start;
    LaneFloats scale;
    LaneFloats outputs[kOrder];
  };

  // Keeps what decays along a flat line from turning denormal, which is slow.
  static constexpr float kTiny = 1e-15F;
  // In codes. A block with a margin below this has its peaks among the groups' outputs.
  static constexpr float kNoMargin = 1e-3F;

  // GCC would regroup the sums and load their terms again, for want of registers.
  template <class Vector>
  static HWY_INLINE Vector pinned(Vector vector) {
#if HWY_COMPILER_GCC_ACTUAL && HWY_ARCH_X86
    asm volatile("" : "+v"(vector.raw));
#endif
    return vector;
  }

  static HWY_INLINE LaneFloats all(double value) {
    return hn::Set(LaneTag(), static_cast<float>(value));
  }

  HWY_INLINE QuarterLanes(const QuarterRateFilter& filter, LaneFloats first,
                          const TallyLimits& limits, const Tally& total)
      : filter_(filter), first_(first) {
    const Ints codes = hn::ConvertTo(IntTag(), first);
    last_.set(filter.last, codes);
    for (int i = 0; i < kGroup - 1; ++i) between_[i].set(filter.between[i], codes);
    const Ints twice = hn::Or(codes, hn::ShiftLeft<16>(codes));
    std::fill_n(pairs_, 2 * kOrder, hn::BitCast(WordTag(), twice));
    least_ = most_ = hn::BitCast(
        SampleTag(), sizeof(Sample) == 1 ? hn::Or(twice, hn::ShiftLeft<8>(twice)) : twice);
    std::fill_n(outputs_, kOrder, all(0));
    past_ranges_ = below_ = above_ = all(0);
    lower_ = hn::Sub(all(limits.lower), first);
    upper_ = hn::Sub(all(limits.upper), first);
    lowest_ = hn::Min(first, all(total.lowest));
    highest_ = hn::Max(first, all(total.highest));
  }

  // Fills pairs_ and margins_ for `count` columns from x on.
  HWY_INLINE void load(const Sample* const* rows, int x, int count) {
    const uint8_t* starts[kFilterLanes];
    for (int lane = 0; lane < kFilterLanes; ++lane) {
      starts[lane] = reinterpret_cast<const uint8_t*>(rows[lane] + x);
    }
    const int whole = count / kBlock;
    for (int block = 0; block < whole; ++block) {
      load_block(starts, block * kBlock * sizeof(Sample), block);
    }
    if (whole * kBlock == count) return;
    Sample ends[kFilterLanes][kBlock] = {};
    for (int lane = 0; lane < kFilterLanes; ++lane) {
      const Sample* rest = rows[lane] + x;
      std::fill_n(ends[lane], kBlock, rest[count - 1]);
      std::copy(rest + whole * kBlock, rest + count, ends[lane]);
      starts[lane] = reinterpret_cast<const uint8_t*>(ends[lane]);
    }
    load_block(starts, 0, whole);
  }

  HWY_INLINE void load_block(const uint8_t* const* rows, ptrdiff_t offset, int block) {
    Pairs* pairs = pairs_ + 2 * (kOrder + block * kBlockGroups);
    Samples least;
    Samples most;
    HWY_UNROLL(2)
    for (int part = 0; part < static_cast<int>(sizeof(Sample)); ++part) {
      LaneBits columns[4];
      load_columns(rows, offset + part * kBlockBytes, columns);
      HWY_UNROLL(4)
      for (int i = 0; i < 4; ++i) {
        const Samples samples = hn::BitCast(SampleTag(), columns[i]);
        least = part + i == 0 ? samples : hn::Min(least, samples);
        most = part + i == 0 ? samples : hn::Max(most, samples);
        const auto words = hn::BitCast(hn::RebindToUnsigned<WordTag>(), columns[i]);
        if constexpr (sizeof(Sample) == 1) {
          *pairs++ = hn::And(hn::BitCast(WordTag(), words), hn::Set(WordTag(), UINT8_MAX));
          *pairs++ = hn::BitCast(WordTag(), hn::ShiftRight<8>(words));
        } else {
          *pairs++ = hn::BitCast(WordTag(), words);
        }
      }
    }
    const LaneFloats range = range_of(hn::Min(least, least_), hn::Max(most, most_));
    least_ = least, most_ = most;
    margins_[block] = hn::MulAdd(range, all(filter_.near), past_ranges_);
    past_ranges_ = hn::MulAdd(past_ranges_, all(filter_.decay),
                              hn::MulAdd(range, all(filter_.far), all(kTiny)));
  }

  // From the least of each lane's samples to the most.
  static HWY_INLINE LaneFloats range_of(Samples least, Samples most) {
    const auto bits = [](Samples samples) HWY_ATTR { return hn::BitCast(LaneBitsTag(), samples); };
    least = hn::Min(least, hn::BitCast(SampleTag(), hn::ShiftLeft<16>(bits(least))));
    most = hn::Max(most, hn::BitCast(SampleTag(), hn::ShiftLeft<16>(bits(most))));
    if constexpr (sizeof(Sample) == 1) {
      least = hn::Min(least, hn::BitCast(SampleTag(), hn::ShiftLeft<8>(bits(least))));
      most = hn::Max(most, hn::BitCast(SampleTag(), hn::ShiftLeft<8>(bits(most))));
    }
    const LaneBits range = hn::ShiftRight<32 - 8 * sizeof(Sample)>(bits(hn::Sub(most, least)));
    return hn::ConvertTo(LaneTag(), hn::BitCast(IntTag(), range));
  }

  // Fills outputs_.
  template <class Idle>
  HWY_INLINE void filter(int blocks, const Idle& idle) {
    LaneFloats past[kOrder];
    for (int i = 0; i < kOrder; ++i) past[i] = outputs_[kOrder - 1 - i];
    for (int group = kOrder; group < kOrder + blocks * kBlockGroups; group += kBlockGroups) {
      idle();
      LaneFloats shares[kBlockGroups];
      last_.from_inputs(pairs_ + 2 * group, shares);
      HWY_UNROLL(4)
      for (int i = 0; i < kBlockGroups; ++i) {
        const LaneFloats output = last_.output(shares[i], past);
        past[4] = past[3], past[3] = past[2], past[2] = past[1], past[1] = past[0];
        outputs_[group + i] = past[0] = output;
      }
    }
  }

  HWY_INLINE void judge(int count) {
    const LaneTag tag;
    const int whole = count / kBlock;
    LaneFloats lows[kRunBlocks];
    LaneFloats highs[kRunBlocks];
    LaneFloats low = all(0);
    LaneFloats high = low;
    for (int block = 0; block < whole; ++block) {
      const LaneFloats* out = outputs_ + kOrder + block * kBlockGroups;
      lows[block] = hn::Min(hn::Min(hn::Min(out[-1], out[0]), hn::Min(out[1], out[2])), out[3]);
      highs[block] = hn::Max(hn::Max(hn::Max(out[-1], out[0]), hn::Max(out[1], out[2])), out[3]);
      low = hn::Min(low, lows[block]);
      high = hn::Max(high, highs[block]);
    }
    lowest_ = hn::MinOfLanes(tag, hn::Min(lowest_, hn::Add(low, first_)));
    highest_ = hn::MaxOfLanes(tag, hn::Max(highest_, hn::Add(high, first_)));
    const LaneFloats floor = hn::Sub(lowest_, first_);
    const LaneFloats ceiling = hn::Sub(highest_, first_);
    const LaneFloats safe_low = hn::Max(floor, lower_);
    const LaneFloats safe_high = hn::Min(ceiling, upper_);

    for (int block = 0; block < whole; ++block) {
      const LaneFloats reach = hn::Add(margins_[block], all(kNoMargin));
      low = hn::Sub(lows[block], reach);
      high = hn::Add(highs[block], reach);
      if (hn::AllFalse(tag, hn::Or(hn::Lt(low, safe_low), hn::Gt(high, safe_high)))) continue;
      const auto near_peak = hn::And(hn::Or(hn::Lt(low, floor), hn::Gt(high, ceiling)),
                                     hn::Gt(margins_[block], all(kNoMargin)));
      const auto below = hn::Lt(high, lower_);
      const auto above = hn::Gt(low, upper_);
      const auto near_limit =
          hn::Or(hn::AndNot(below, hn::Lt(low, lower_)), hn::AndNot(above, hn::Gt(high, upper_)));
      if (hn::AllFalse(tag, hn::Or(near_peak, near_limit))) {
        below_ = hn::Add(below_, hn::IfThenElseZero(below, all(kBlock)));
        above_ = hn::Add(above_, hn::IfThenElseZero(above, all(kBlock)));
      } else {
        look_into(block, kBlock);
      }
    }
    if (whole * kBlock < count) look_into(whole, count - whole * kBlock);
  }

  // Tallies each of a block's first `count` samples.
  HWY_INLINE void look_into(int block, int count) {
    const int first_group = kOrder + block * kBlockGroups;
    LaneFloats samples[kBlock];
    for (int place = 0; place < kGroup - 1; ++place) {
      const auto& rule = between_[place];
      LaneFloats shares[kBlockGroups];
      rule.from_inputs(pairs_ + 2 * first_group, shares);
      HWY_UNROLL(4)
      for (int i = 0; i < kBlockGroups; ++i) {
        const LaneFloats* out = outputs_ + first_group + i;
        const LaneFloats past[kOrder] = {out[0], out[-1], out[-2], out[-3], out[-4]};
        samples[kGroup * i + place] = rule.output(shares[i], past);
        samples[kGroup * i + kGroup - 1] = out[0];
      }
    }
    LaneFloats low = samples[0];
    LaneFloats high = low;
    Ints below = hn::Zero(IntTag());
    Ints above = below;
    HWY_UNROLL(16)
    for (int x = 0; x < count; ++x) {
      low = hn::Min(low, samples[x]);
      high = hn::Max(high, samples[x]);
      below = hn::Sub(below, as_ints(hn::Lt(samples[x], lower_)));
      above = hn::Sub(above, as_ints(hn::Gt(samples[x], upper_)));
    }
    below_ = hn::Add(below_, hn::ConvertTo(LaneTag(), below));
    above_ = hn::Add(above_, hn::ConvertTo(LaneTag(), above));
    // A lane without a margin is here only because of another, and must read as if it were not.
    const auto counts = hn::Gt(margins_[block], all(count < kBlock ? -1 : kNoMargin));
    lowest_ = hn::Min(lowest_, hn::Add(hn::IfThenElseZero(counts, low), first_));
    highest_ = hn::Max(highest_, hn::Add(hn::IfThenElseZero(counts, high), first_));
  }

  static HWY_INLINE Ints as_ints(hn::Mask<LaneTag> mask) {
    return hn::BitCast(IntTag(), hn::VecFromMask(LaneTag(), mask));
  }

  HWY_INLINE void carry_over() {
    std::copy_n(pairs_ + 2 * kRunGroups, 2 * kOrder, pairs_);
    std::copy_n(outputs_ + kRunGroups, kOrder, outputs_);
  }

  HWY_INLINE void add_to(Tally& total, size_t rows) const {
    const LaneTag tag;
    const auto sum = [&](LaneFloats counts) HWY_ATTR {
      const LaneFloats used = hn::IfThenElseZero(hn::FirstN(tag, rows), counts);
      return static_cast<uint64_t>(hn::GetLane(hn::SumOfLanes(tag, used)));
    };
    total.lowest = std::min<double>(total.lowest, hn::GetLane(hn::MinOfLanes(tag, lowest_)));
    total.highest = std::max<double>(total.highest, hn::GetLane(hn::MaxOfLanes(tag, highest_)));
    total.below += sum(below_);
    total.above += sum(above_);
  }

  const QuarterRateFilter filter_;
  const LaneFloats first_;
  Rule<kOrder> last_;
  Rule<kOrder - 1> between_[kGroup - 1];
  LaneFloats lower_, upper_;     // Less the first code, as the outputs are.
  LaneFloats lowest_, highest_;  // In codes.
  LaneFloats below_, above_;
  Samples least_, most_;  // Of the block before.
  LaneFloats past_ranges_;

  // The run's, after those of the kOrder groups before it.
  Pairs pairs_[2 * (kOrder + kRunGroups)];
  LaneFloats outputs_[kOrder + kRunGroups];
  LaneFloats margins_[kRunBlocks];
};

}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif

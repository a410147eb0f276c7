// decode_row() in vectors. Even and odd pixels go in vectors of their own, which then line up with
// subsampled chroma, so nothing is shuffled. Up to 12 bits, the filters' sums are exact.
//
// Highway includes this file once for each instruction set.
#if defined(TESTSIGNAL_BAND_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TESTSIGNAL_BAND_LANES_INL_H
#undef TESTSIGNAL_BAND_LANES_INL_H
#else
#define TESTSIGNAL_BAND_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "common/levels/gamut/band.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using PairTag = hn::CappedTag<float, 8>;
using PairIntTag = hn::RebindToSigned<PairTag>;
using PairLevels = hn::Vec<PairTag>;
using LevelMask = hn::Mask<PairTag>;
constexpr int kPairs = static_cast<int>(hn::MaxLanes(PairTag()));
// The most pixels of a row that are decoded at a time, so that they stay in the first cache.
constexpr int kRunPixels = 512;

HWY_INLINE PairLevels level_of(double value) {
  return hn::Set(PairTag(), static_cast<float>(value));
}

// Every other pixel of 2 * kPairs. Lanes past the picture's edge repeat a pixel within it.
struct PixelLanes {
  PairLevels luma, red, green, blue;
  LevelMask real;

  HWY_INLINE PairLevels highest() const { return hn::Max(hn::Max(red, green), blue); }
  HWY_INLINE PairLevels lowest() const { return hn::Min(hn::Min(red, green), blue); }
};

// From components, counted from their zeros, to pixels. R' and B' rise with Cb and Cr, and G'
// falls.
class MatrixLanes {
 public:
  HWY_INLINE explicit MatrixLanes(const Decoding& decoding) : rgb_(decoding.rgb) {
    const double gain = decoding.scales[0].span / decoding.scales[1].span;
    const Rgb from_cb = decoding.matrix.to_rgb(0, gain, 0);
    const Rgb from_cr = decoding.matrix.to_rgb(0, 0, gain);
    red_ = level_of(rgb_ ? decoding.matrix.red : from_cr.red);
    blue_ = level_of(rgb_ ? decoding.matrix.blue : from_cb.blue);
    green_by_cb_ = level_of(from_cb.green);
    green_by_cr_ = level_of(from_cr.green);
  }

  HWY_INLINE PixelLanes operator()(PairLevels first, PairLevels second, PairLevels third) const {
    const LevelMask all = hn::FirstN(PairTag(), kPairs);
    if (rgb_) {
      const PairLevels luma = hn::MulAdd(hn::Sub(first, second), red_,
                                         hn::MulAdd(hn::Sub(third, second), blue_, second));
      return {luma, first, second, third, all};
    }
    return {first, hn::MulAdd(third, red_, first),
            hn::MulAdd(second, green_by_cb_, hn::MulAdd(third, green_by_cr_, first)),
            hn::MulAdd(second, blue_, first), all};
  }

 private:
  bool rgb_;
  PairLevels red_, blue_, green_by_cb_, green_by_cr_;
};

template <Smoothing Smooth>
class BandLanes {
 public:
  explicit BandLanes(const Band& band) : band_(band), decoding_(*band.decoding) {
    if (!band.planes[1].lines.empty()) return;
    for (MixedRow& row : mixed_) {
      for (MixedPlane& plane : std::span(row).subspan(1)) std::fill_n(plane.even, kRoom, 0.0F);
    }
  }

  // Calls visit(row, x, even, odd) for columns `first` up to `end` of each row. `first` is even,
  // and `end` is at most kRunPixels further.
  template <class Visit>
  HWY_INLINE void each(int first, int end, const Visit& visit) {
    const MatrixLanes matrix(decoding_);
    const bool halved = decoding_.across == 2 || band_.planes[1].lines.empty();
    // A row is mixed one turn ahead, so that its stores have settled when it is loaded askew.
    mix_row(0, first, end);
    for (int row = 0; row < band_.rows; ++row) {
      if (row + 1 < band_.rows) mix_row(row + 1, first, end);
      const MixedRow& mixed = mixed_[row % 2];
      for (int x = first, at = kMargin; x < end; x += 2 * kPairs, at += kPairs) {
        const Pair main = whole(mixed, 0, at);
        const Pair second = halved ? half(mixed[1], at) : whole(mixed, 1, at);
        const Pair third = halved ? half(mixed[2], at) : whole(mixed, 2, at);
        const PixelLanes even = matrix(main.even, second.even, third.even);
        const PixelLanes odd = matrix(main.odd, second.odd, third.odd);
        if (HWY_LIKELY(x + 2 * kPairs <= end)) {
          visit(row, x, even, odd);
        } else {
          visit(row, x, cut(even, even, (end - x + 1) / 2), cut(odd, even, (end - x) / 2));
        }
      }
    }
  }

 private:
  static constexpr bool kSmooth = Smooth == Smoothing::r103;
  static constexpr int kMargin = 2;  // Pairs on either side that the filters reach.
  static constexpr int kRoom = kRunPixels / 2 + 2 * kPairs;
  // After the filter down. Subsampled chroma has only `even`.
  struct MixedPlane {
    HWY_ALIGN float even[kRoom];
    HWY_ALIGN float odd[kRoom];
  };
  using MixedRow = std::array<MixedPlane, 3>;
  struct Pair {
    PairLevels even, odd;
  };

  static HWY_INLINE PixelLanes cut(const PixelLanes& lanes, const PixelLanes& spare, int count) {
    const LevelMask real = hn::FirstN(PairTag(), count);
    const auto keep = [&](PairLevels PixelLanes::*part) HWY_ATTR {
      return hn::IfThenElse(real, lanes.*part, hn::Set(PairTag(), hn::GetLane(spare.*part)));
    };
    return {keep(&PixelLanes::luma), keep(&PixelLanes::red), keep(&PixelLanes::green),
            keep(&PixelLanes::blue), real};
  }

  // Calls step(at, above, middle, below) with `Count` samples of a row's lines at a time.
  template <class Sample, int Count, class Step>
  static HWY_INLINE void walk(const BandPlane& plane, int row, int first_pair, int pairs,
                              const Step& step) {
    const std::array<int, 3>& numbers = plane.rows[row].lines;
    const Sample* lines[3];
    for (int i = 0; i < 3; ++i) lines[i] = plane.lines[numbers[i]].template samples<Sample>();
    const int size = plane.lines[0].size;
    for (int at = 0, x = first_pair * (Count / kPairs); at < pairs; at += kPairs, x += Count) {
      if (HWY_LIKELY(x >= 0 && x + Count <= size)) {
        step(at, lines[0] + x, lines[1] + x, lines[2] + x);
        continue;
      }
      Sample edge[3][Count];
      for (int i = 0; i < Count; ++i) {
        const int held = std::clamp(x + i, 0, size - 1);
        for (int line = 0; line < 3; ++line) edge[line][i] = lines[line][held];
      }
      step(at, edge[0], edge[1], edge[2]);
    }
  }

  template <class Sample>
  static HWY_INLINE void mix_whole(const BandPlane& plane, int row, int first_pair, int pairs,
                                   MixedPlane& out) {
    const PairIntTag ints;
    const hn::Repartition<uint16_t, PairTag> words;
    const hn::Rebind<Sample, decltype(words)> samples;
    const auto down = [](auto above, auto middle, auto below) HWY_ATTR {
      return kSmooth ? hn::Add(hn::Add(above, below), hn::Add(middle, middle)) : above;
    };
    const auto even = [&](auto both) HWY_ATTR {
      return hn::And(hn::BitCast(ints, both), hn::Set(ints, UINT16_MAX));
    };
    const auto odd = [&](auto both) HWY_ATTR {
      return hn::BitCast(ints,
                         hn::ShiftRight<16>(hn::BitCast(hn::RebindToUnsigned<PairTag>(), both)));
    };
    const auto store = [](auto sums, float* to)
                           HWY_ATTR { hn::Store(hn::ConvertTo(PairTag(), sums), PairTag(), to); };
    const auto step = [&](int at, const Sample* above, const Sample* middle,
                          const Sample* below) HWY_ATTR {
      const auto a = hn::LoadU(samples, above);
      const auto b = hn::LoadU(samples, middle);
      const auto c = hn::LoadU(samples, below);
      if constexpr (sizeof(Sample) == 1) {
        const auto sums =
            down(hn::PromoteTo(words, a), hn::PromoteTo(words, b), hn::PromoteTo(words, c));
        store(even(sums), out.even + at);
        store(odd(sums), out.odd + at);
      } else {
        store(down(even(a), even(b), even(c)), out.even + at);
        store(down(odd(a), odd(b), odd(c)), out.odd + at);
      }
    };
    walk<Sample, 2 * kPairs>(plane, row, first_pair, pairs, step);
  }

  template <class Sample>
  static HWY_INLINE void mix_half(const BandPlane& plane, int row, int first_pair, int pairs,
                                  double zero, MixedPlane& out) {
    const std::array<float, 3>& weights = plane.rows[row].weights;
    const PairLevels first = level_of(weights[0]), second = level_of(weights[1]);
    const PairLevels third = level_of(weights[2]), neutral = level_of(-zero);
    const auto load = [](const Sample* codes) HWY_ATTR {
      return hn::ConvertTo(
          PairTag(), hn::PromoteTo(PairIntTag(), hn::LoadU(hn::Rebind<Sample, PairTag>(), codes)));
    };
    const auto step = [&](int at, const Sample* a, const Sample* b, const Sample* c) HWY_ATTR {
      const PairLevels two = hn::MulAdd(load(b), second, hn::MulAdd(load(a), first, neutral));
      hn::Store(kSmooth ? hn::MulAdd(load(c), third, two) : two, PairTag(), out.even + at);
    };
    walk<Sample, kPairs>(plane, row, first_pair, pairs, step);
  }

  template <class Sample>
  HWY_INLINE void mix_planes(int row, int first_pair, int pairs) {
    for (int i = 0; i < 3 && !band_.planes[i].lines.empty(); ++i) {
      MixedPlane& out = mixed_[row % 2][i];
      if (i > 0 && decoding_.across == 2) {
        mix_half<Sample>(band_.planes[i], row, first_pair, pairs, decoding_.scales[i].zero, out);
      } else {
        mix_whole<Sample>(band_.planes[i], row, first_pair, pairs, out);
      }
    }
  }

  HWY_NOINLINE HWY_FLATTEN void mix_row(int row, int first, int end) {
    const int pairs = (end - first + 2 * kPairs - 1) / (2 * kPairs) * kPairs + 2 * kMargin;
    if (band_.planes[0].lines[0].wide != nullptr) {
      mix_planes<uint16_t>(row, first / 2 - kMargin, pairs);
    } else {
      mix_planes<uint8_t>(row, first / 2 - kMargin, pairs);
    }
  }

  HWY_INLINE Pair whole(const MixedRow& row, int component, int at) const {
    const auto even = [&](int i)
                          HWY_ATTR { return hn::LoadU(PairTag(), row[component].even + at + i); };
    const auto odd = [&](int i)
                         HWY_ATTR { return hn::LoadU(PairTag(), row[component].odd + at + i); };
    const PairLevels zero = zeros_[component];
    if constexpr (!kSmooth) return {hn::Sub(even(0), zero), hn::Sub(odd(0), zero)};
    // The middle sample, and the sums of those one, two and three away.
    const auto across = [&](PairLevels middle, PairLevels one, PairLevels two,
                            PairLevels three) HWY_ATTR {
      const PairLevels far = hn::MulAdd(two, level_of(2), three);
      const PairLevels sum = hn::MulAdd(middle, level_of(4), hn::MulAdd(one, level_of(3), far));
      return hn::MulSub(sum, level_of(1.0 / 64), zero);
    };
    return {across(even(0), hn::Add(odd(-1), odd(0)), hn::Add(even(-1), even(1)),
                   hn::Add(odd(-2), odd(1))),
            across(odd(0), hn::Add(even(0), even(1)), hn::Add(odd(-1), odd(1)),
                   hn::Add(even(-1), even(2)))};
  }

  HWY_INLINE Pair half(const MixedPlane& plane, int at) const {
    constexpr int kReach = kSmooth ? 2 : 1;
    const auto tap = [&](int phase, int i) HWY_ATTR {
      return hn::Set(PairTag(), decoding_.chroma_taps[phase][i + 2]);
    };
    const PairLevels first = hn::LoadU(PairTag(), plane.even + at - kReach);
    Pair sums = {hn::Mul(first, tap(0, -kReach)), hn::Mul(first, tap(1, -kReach))};
    HWY_UNROLL(4)
    for (int i = 1 - kReach; i <= kReach; ++i) {
      const PairLevels samples = hn::LoadU(PairTag(), plane.even + at + i);
      sums = {hn::MulAdd(samples, tap(0, i), sums.even), hn::MulAdd(samples, tap(1, i), sums.odd)};
    }
    return sums;
  }

  const Band& band_;
  const Decoding& decoding_;
  PairLevels zeros_[3] = {level_of(decoding_.scales[0].zero), level_of(decoding_.scales[1].zero),
                          level_of(decoding_.scales[2].zero)};
  MixedRow mixed_[2];
};

}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif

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

  HWY_INLINE PixelLanes from_ycbcr(PairLevels luma, PairLevels cb, PairLevels cr) const {
    return {luma, hn::MulAdd(cr, red_, luma),
            hn::MulAdd(cb, green_by_cb_, hn::MulAdd(cr, green_by_cr_, luma)),
            hn::MulAdd(cb, blue_, luma), all_lanes()};
  }
  HWY_INLINE PixelLanes operator()(PairLevels first, PairLevels second, PairLevels third) const {
    if (!rgb_) return from_ycbcr(first, second, third);
    const PairLevels luma =
        hn::MulAdd(hn::Sub(first, second), red_, hn::MulAdd(hn::Sub(third, second), blue_, second));
    return {luma, first, second, third, all_lanes()};
  }

 private:
  static HWY_INLINE LevelMask all_lanes() { return hn::FirstN(PairTag(), kPairs); }

  bool rgb_;
  PairLevels red_, blue_, green_by_cb_, green_by_cr_;
};

// The filter down: rows of floats from a band's lines, with the edges' samples repeated.
template <Smoothing Smooth>
class RowMixer {
 public:
  static constexpr int kMargin = 2;  // Pairs on either side that the filters across reach.
  static constexpr int kRoom = kRunPixels / 2 + 3 * kPairs;
  // Subsampled chroma has only `even`, counted from neutral. The rest are sums of codes. The left
  // margin starts kPairs in, since a vector at the right edge may reach back.
  struct Plane {
    HWY_ALIGN float even[kRoom];
    HWY_ALIGN float odd[kRoom];
  };
  using Row = std::array<Plane, 3>;

  explicit RowMixer(const Band& band) : band_(band) {}

  // `pairs` of pixels from `first_pair`, and the margins.
  HWY_NOINLINE HWY_FLATTEN void mix(int row, int first_pair, int pairs, Row& out) const {
    if (band_.planes[0].lines[0].wide != nullptr) {
      mix_planes<uint16_t>(row, first_pair - kMargin, first_pair + pairs + kMargin, out);
    } else {
      mix_planes<uint8_t>(row, first_pair - kMargin, first_pair + pairs + kMargin, out);
    }
  }

 private:
  static constexpr bool kSmooth = Smooth == Smoothing::r103;

  template <class Sample>
  struct Lines {
    HWY_INLINE Lines(const BandPlane& plane, int row)
        : above(plane.lines[plane.rows[row].lines[0]].template samples<Sample>()),
          middle(plane.lines[plane.rows[row].lines[1]].template samples<Sample>()),
          below(plane.lines[plane.rows[row].lines[2]].template samples<Sample>()),
          size(plane.lines[0].size) {}
    const Sample *above, *middle, *below;
    int size;
  };

  // Calls step(pair) for the vectors from `first` up to `end`, of the `held` pairs that there are.
  // Calls repeat(right, from, to) for the pairs to the left and to the right of those.
  template <class Step, class Repeat>
  static HWY_INLINE void walk(int first, int end, int held, const Step& step,
                              const Repeat& repeat) {
    const int last = std::min(end, held) - kPairs;
    for (int pair = std::max(first, 0); pair < last; pair += kPairs) step(pair);
    step(last);
    if (HWY_UNLIKELY(first < 0)) repeat(false, first, 0);
    if (HWY_UNLIKELY(end > held)) repeat(true, held, end);
  }

  template <class Sample>
  static HWY_INLINE void mix_whole(const Lines<Sample> lines, int first, int end, Plane& out) {
    const PairIntTag ints;
    const hn::Repartition<uint16_t, PairTag> words;
    const auto down = [](auto above, auto middle, auto below) HWY_ATTR {
      return kSmooth ? hn::Add(hn::Add(above, below), hn::Add(middle, middle)) : above;
    };
    const auto even = [&](auto both) HWY_ATTR {
      return hn::And(hn::BitCast(ints, both), hn::Set(ints, UINT16_MAX));
    };
    const auto odd = [&](auto both) HWY_ATTR {
      const hn::RebindToUnsigned<PairTag> bits;
      return hn::BitCast(ints, hn::ShiftRight<16>(hn::BitCast(bits, both)));
    };
    const auto step = [&](ptrdiff_t pair) HWY_ATTR {
      const hn::Rebind<Sample, decltype(words)> samples;
      const auto a = hn::LoadU(samples, lines.above + 2 * pair);
      const auto b = hn::LoadU(samples, lines.middle + 2 * pair);
      const auto c = hn::LoadU(samples, lines.below + 2 * pair);
      const auto store = [&](auto sums, float* to) HWY_ATTR {
        hn::StoreU(hn::ConvertTo(PairTag(), sums), PairTag(), to + kPairs + (pair - first));
      };
      if constexpr (sizeof(Sample) == 1) {
        const auto sums =
            down(hn::PromoteTo(words, a), hn::PromoteTo(words, b), hn::PromoteTo(words, c));
        store(even(sums), out.even);
        store(odd(sums), out.odd);
      } else {
        store(down(even(a), even(b), even(c)), out.even);
        store(down(odd(a), odd(b), odd(c)), out.odd);
      }
    };
    walk(first, end, lines.size / 2, step, [&](bool right, int from, int to) HWY_ATTR {
      const int x = right ? lines.size - 1 : 0;
      const auto sum = static_cast<float>(
          kSmooth ? lines.above[x] + 2 * lines.middle[x] + lines.below[x] : lines.above[x]);
      for (int at = kPairs + from - first; at < kPairs + to - first; ++at) {
        out.even[at] = out.odd[at] = sum;
      }
    });
  }

  template <class Sample>
  static HWY_INLINE void mix_half(const Lines<Sample> lines, const RowMix& mix, double zero,
                                  int first, int end, Plane& out) {
    const PairLevels one = level_of(mix.weights[0]), two = level_of(mix.weights[1]);
    const PairLevels three = level_of(mix.weights[2]), neutral = level_of(-zero);
    const auto load = [](const Sample* codes) HWY_ATTR {
      return hn::ConvertTo(
          PairTag(), hn::PromoteTo(PairIntTag(), hn::LoadU(hn::Rebind<Sample, PairTag>(), codes)));
    };
    const auto step = [&](ptrdiff_t x) HWY_ATTR {
      PairLevels sum = hn::MulAdd(load(lines.above + x), one, neutral);
      sum = hn::MulAdd(load(lines.middle + x), two, sum);
      if (kSmooth) sum = hn::MulAdd(load(lines.below + x), three, sum);
      hn::StoreU(sum, PairTag(), out.even + kPairs + (x - first));
    };
    walk(first, end, lines.size, step, [&](bool right, int from, int to) HWY_ATTR {
      float* start = out.even + kPairs + (from - first);
      std::fill_n(start, to - from, start[right ? -1 : to - from]);
    });
  }

  template <class Sample>
  HWY_INLINE void mix_planes(int row, int first, int end, Row& out) const {
    const Decoding& decoding = *band_.decoding;
    mix_whole<Sample>({band_.planes[0], row}, first, end, out[0]);
    for (int i = 1; i < 3 && !band_.planes[i].lines.empty(); ++i) {
      const BandPlane& plane = band_.planes[i];
      if (decoding.across == 2) {
        mix_half<Sample>({plane, row}, plane.rows[row], decoding.scales[i].zero, first, end,
                         out[i]);
      } else {
        mix_whole<Sample>({plane, row}, first, end, out[i]);
      }
    }
  }

  const Band& band_;
};

// The filter across, and the matrix.
template <Smoothing Smooth>
class BandLanes {
 public:
  explicit BandLanes(const Band& band) : band_(band), mixer_(band), matrix_(*band.decoding) {
    for (int i = 0; i < 3; ++i) zeros_[i] = level_of(band.decoding->scales[i].zero);
    for (int phase = 0; phase < 2; ++phase) {
      for (int i = 0; i < 5; ++i) taps_[phase][i] = level_of(band.decoding->chroma_taps[phase][i]);
    }
    if (!band.planes[1].lines.empty()) return;
    for (Row& row : mixed_) row[1] = row[2] = {};
  }

  const MatrixLanes& matrix() const { return matrix_; }

  // Calls visit(row, x, even, odd) for columns `first` up to `end` of each row. `first` is even,
  // and `end` is at most kRunPixels further.
  template <class Visit>
  HWY_INLINE void each(int first, int end, const Visit& visit) {
    if (band_.decoding->across == 2 || band_.planes[1].lines.empty()) {
      each_row<true>(first, end, visit);
    } else {
      each_row<false>(first, end, visit);
    }
  }

 private:
  static constexpr bool kSmooth = Smooth == Smoothing::r103;
  static constexpr int kStart = kPairs + RowMixer<Smooth>::kMargin;
  using Plane = typename RowMixer<Smooth>::Plane;
  using Row = typename RowMixer<Smooth>::Row;
  struct Pair {
    PairLevels even, odd;
  };

  template <bool Halved, class Visit>
  HWY_INLINE void each_row(int first, int end, const Visit& visit) {
    const int pairs = (end - first + 2 * kPairs - 1) / (2 * kPairs) * kPairs;
    // A row is mixed one turn ahead, so that its stores have settled when it is loaded askew.
    mixer_.mix(0, first / 2, pairs, mixed_[0]);
    for (int row = 0; row < band_.rows; ++row) {
      if (row + 1 < band_.rows) mixer_.mix(row + 1, first / 2, pairs, mixed_[(row + 1) % 2]);
      const Row& mixed = mixed_[row % 2];
      ptrdiff_t at = 0;
      int x = first;
      for (; x + 2 * kPairs <= end; x += 2 * kPairs, at += kPairs) {
        const auto [even, odd] = decode<Halved>(mixed, at);
        visit(row, x, even, odd);
      }
      if (HWY_LIKELY(x == end)) continue;
      const auto [even, odd] = decode<Halved>(mixed, at);
      visit(row, x, cut(even, even, (end - x + 1) / 2), cut(odd, even, (end - x) / 2));
    }
  }

  struct BothLanes {
    PixelLanes even, odd;
  };
  template <bool Halved>
  HWY_INLINE BothLanes decode(const Row& mixed, ptrdiff_t at) const {
    const Pair main = whole(mixed, 0, at);
    if constexpr (Halved) {
      const Pair cb = half(mixed[1], at), cr = half(mixed[2], at);
      return {matrix_.from_ycbcr(main.even, cb.even, cr.even),
              matrix_.from_ycbcr(main.odd, cb.odd, cr.odd)};
    }
    const Pair second = whole(mixed, 1, at), third = whole(mixed, 2, at);
    return {matrix_(main.even, second.even, third.even), matrix_(main.odd, second.odd, third.odd)};
  }

  static HWY_INLINE PixelLanes cut(const PixelLanes& lanes, const PixelLanes& spare, int count) {
    const LevelMask real = hn::FirstN(PairTag(), count);
    const auto keep = [&](PairLevels PixelLanes::*part) HWY_ATTR {
      return hn::IfThenElse(real, lanes.*part, hn::Set(PairTag(), hn::GetLane(spare.*part)));
    };
    return {keep(&PixelLanes::luma), keep(&PixelLanes::red), keep(&PixelLanes::green),
            keep(&PixelLanes::blue), real};
  }

  HWY_INLINE Pair whole(const Row& row, int component, ptrdiff_t at) const {
    const Plane& plane = row[component];
    const auto even = [&](int i)
                          HWY_ATTR { return hn::LoadU(PairTag(), plane.even + kStart + at + i); };
    const auto odd = [&](int i)
                         HWY_ATTR { return hn::LoadU(PairTag(), plane.odd + kStart + at + i); };
    const PairLevels zero = zeros_[component];
    if constexpr (!kSmooth) return {hn::Sub(even(0), zero), hn::Sub(odd(0), zero)};
    // The taps are a box of four, twice. `shared` is what both pixels take: 0 1 2 3 3 2 1 0.
    const PairLevels inner = hn::Add(even(0), odd(0));
    const PairLevels near = hn::Add(odd(-1), even(1));
    const PairLevels far = hn::Add(even(-1), odd(1));
    const PairLevels shared = hn::MulAdd(inner, level_of(3), hn::MulAdd(near, level_of(2), far));
    const PairLevels before = hn::Add(hn::Add(odd(-2), even(-1)), hn::Add(odd(-1), even(0)));
    const PairLevels after = hn::Add(hn::Add(odd(0), even(1)), hn::Add(odd(1), even(2)));
    const PairLevels gain = level_of(1.0 / 64);
    const PairLevels base = hn::MulSub(shared, gain, zero);
    return {hn::MulAdd(before, gain, base), hn::MulAdd(after, gain, base)};
  }

  HWY_INLINE Pair half(const Plane& plane, ptrdiff_t at) const {
    constexpr int kReach = kSmooth ? 2 : 1;
    const float* from = plane.even + kStart + at;
    const PairLevels first = hn::LoadU(PairTag(), from - kReach);
    Pair sums = {hn::Mul(first, taps_[0][2 - kReach]), hn::Mul(first, taps_[1][2 - kReach])};
    HWY_UNROLL(4)
    for (int i = 1 - kReach; i <= kReach; ++i) {
      const PairLevels samples = hn::LoadU(PairTag(), from + i);
      sums = {hn::MulAdd(samples, taps_[0][2 + i], sums.even),
              hn::MulAdd(samples, taps_[1][2 + i], sums.odd)};
    }
    return sums;
  }

  const Band& band_;
  RowMixer<Smooth> mixer_;
  MatrixLanes matrix_;
  PairLevels zeros_[3];
  PairLevels taps_[2][5];
  Row mixed_[2];
};

}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif

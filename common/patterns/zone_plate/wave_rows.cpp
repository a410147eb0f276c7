#include "common/patterns/zone_plate/wave_rows.h"

#include <cstring>
#include <numbers>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/patterns/zone_plate/wave_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, kWaveBlock / 4>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(FloatTag()));

HWY_INLINE Floats all(double value) { return hn::Set(FloatTag(), static_cast<float>(value)); }
HWY_INLINE Ints all_bits(uint32_t bits) { return hn::Set(IntTag(), static_cast<int32_t>(bits)); }

HWY_INLINE Ints load_phases(const uint32_t* phases) {
  return hn::LoadU(IntTag(), reinterpret_cast<const int32_t*>(phases));
}

// GCC would load the value again for each use, and loads are what limits the loop.
HWY_INLINE Floats in_register(Floats value) {
#if HWY_COMPILER_GCC_ACTUAL && HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR
  asm("" : "+v"(value.raw));
#endif
  return value;
}

// Sums of phases wrap, which only unsigned lanes may do on the scalar target.
HWY_INLINE Ints add_phases(Ints a, Ints b) {
  const hn::RebindToUnsigned<IntTag> bits;
  return hn::BitCast(IntTag(), hn::Add(hn::BitCast(bits, a), hn::BitCast(bits, b)));
}

// For phases within a quarter cycle of 0. Taylor's series to the 11th power is off by under 6e-8.
HWY_INLINE Floats central_sine(Ints phase) {
  const Floats x = hn::Mul(hn::ConvertTo(FloatTag(), phase), all(std::numbers::pi / 0x1p31));
  const Floats square = hn::Mul(x, x);
  Floats sum = hn::MulAdd(square, all(-1.0 / 39916800), all(1.0 / 362880));
  sum = hn::MulAdd(square, sum, all(-1.0 / 5040));
  sum = hn::MulAdd(square, sum, all(1.0 / 120));
  sum = hn::MulAdd(square, sum, all(-1.0 / 6));
  return hn::MulAdd(hn::Mul(square, x), sum, x);
}

HWY_INLINE Floats sine(Ints phase) {
  // Beyond a quarter cycle either way, sin(p) = sin(half a cycle - p).
  const Ints beyond = hn::BroadcastSignBit(add_phases(phase, all_bits(kQuarterCycle)));
  return central_sine(
      add_phases(hn::Xor(phase, beyond), hn::And(beyond, all_bits(2 * kQuarterCycle + 1))));
}

// Leaves the nearest integer in the low bits.
HWY_INLINE Ints to_code(Floats code) {
#if HWY_TARGET == HWY_AVX2
  return Ints{_mm256_cvtps_epi32(code.raw)};  // Nothing above them, as samples_at() needs.
#else
  return hn::BitCast(IntTag(), hn::Add(code, all(0x1p23)));
#endif
}

#if HWY_TARGET == HWY_SCALAR

template <class Codes>
HWY_INLINE void emit(const WritableCodeRow& row, const Codes& codes_at) {
  for (int x = 0; x < row.size; ++x) row.set(x, hn::GetLane(codes_at(x)) & 0xffff);
}

#else

// A whole vector of samples, from x on.
template <class Sample, class Codes>
HWY_INLINE auto samples_at(int x, const Codes& codes_at) {
  const hn::Repartition<Sample, IntTag> out;
#if HWY_TARGET == HWY_AVX2
  // Highway's narrowing would put the lanes in order after each step; once is enough.
  const auto words_at = [&](int from) HWY_ATTR {
    return _mm256_packus_epi32(codes_at(from).raw, codes_at(from + kLanes).raw);
  };
  if constexpr (sizeof(Sample) == 2) {
    return hn::BitCast(out, Ints{_mm256_permute4x64_epi64(words_at(x), _MM_SHUFFLE(3, 1, 2, 0))});
  } else {
    const __m256i bytes = _mm256_packus_epi16(words_at(x), words_at(x + 2 * kLanes));
    const __m256i in_order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    return hn::BitCast(out, Ints{_mm256_permutevar8x32_epi32(bytes, in_order)});
  }
#else
  const hn::Repartition<uint16_t, IntTag> words;
  const auto words_at = [&](int from) HWY_ATTR {
    return hn::BitCast(out, hn::ConcatEven(words, hn::BitCast(words, codes_at(from + kLanes)),
                                           hn::BitCast(words, codes_at(from))));
  };
  if constexpr (sizeof(Sample) == 2) {
    return words_at(x);
  } else {
    return hn::ConcatEven(out, words_at(x + 2 * kLanes), words_at(x));
  }
#endif
}

template <class Sample, class Codes>
HWY_INLINE void emit_samples(Sample* samples, int count, const Codes& codes_at) {
  constexpr int kStep = kLanes * 4 / sizeof(Sample);
  const auto store = [&](int x, Sample* to) HWY_ATTR {
    hn::StoreU(samples_at<Sample>(x, codes_at), hn::Repartition<Sample, IntTag>(), to);
  };
  int x = 0;
  for (; x + kStep <= count; x += kStep) store(x, samples + x);
  if (x == count) return;
  Sample last[kStep];
  store(x, last);
  std::memcpy(samples + x, last, (count - x) * sizeof(Sample));
}

// `codes_at(x)` gives the codes from x on, in the low bits of each lane.
template <class Codes>
HWY_INLINE void emit(const WritableCodeRow& row, const Codes& codes_at) {
  if (row.wide != nullptr) return emit_samples(row.wide, row.size, codes_at);
  emit_samples(row.narrow, row.size, codes_at);
}

#endif

HWY_FLATTEN void sines_of(const uint32_t* phases, uint32_t shift, float* sines, int count) {
  for (int x = 0; x < count; x += kLanes) {
    hn::StoreU(sine(add_phases(load_phases(phases + x), all_bits(shift))), FloatTag(), sines + x);
  }
}

HWY_INLINE Floats at(const float* table, int x) { return hn::LoadU(FloatTag(), table + x); }

HWY_INLINE auto plain_wave(Phasors columns, float sine_gain, float cosine_gain, float centre) {
  return [=](int x) HWY_ATTR {
    return to_code(hn::MulAdd(at(columns.cosines, x), all(cosine_gain),
                              hn::MulAdd(at(columns.sines, x), all(sine_gain), all(centre))));
  };
}

HWY_FLATTEN void separable(Phasors columns, Phasors diagonals, float sine_gain, float cosine_gain,
                           float centre, const WritableCodeRow& codes) {
  if (diagonals.sines == nullptr)
    return emit(codes, plain_wave(columns, sine_gain, cosine_gain, centre));
  const Floats middle = all(centre);
  // With the larger gain taken outside, a sample costs five multiplications and not six.
  const auto emit_crossed = [&](const float* along, const float* across, float gain, float ratio,
                                auto add_or_subtract) HWY_ATTR {
    const Floats by_gain = all(gain);
    const Floats by_ratio = all(ratio);
    emit(codes, [=](int x) HWY_ATTR {
      const Floats first = in_register(at(along, x));
      const Floats second = in_register(at(across, x));
      const Floats wave = hn::Mul(at(diagonals.cosines, x), hn::MulAdd(second, by_ratio, first));
      const Floats ahead = hn::NegMulAdd(first, by_ratio, second);
      return to_code(
          hn::MulAdd(add_or_subtract(at(diagonals.sines, x), ahead, wave), by_gain, middle));
    });
  };
  if (std::abs(sine_gain) >= std::abs(cosine_gain)) {
    emit_crossed(columns.sines, columns.cosines, sine_gain,
                 sine_gain != 0 ? cosine_gain / sine_gain : 0,
                 [](Floats a, Floats b, Floats c) HWY_ATTR { return hn::MulAdd(a, b, c); });
  } else {
    emit_crossed(columns.cosines, columns.sines, cosine_gain, sine_gain / cosine_gain,
                 [](Floats a, Floats b, Floats c) HWY_ATTR { return hn::NegMulAdd(a, b, c); });
  }
}

#if HWY_TARGET != HWY_SCALAR
template <class Tag>
HWY_INLINE hn::Vec<Tag> backwards(Tag tag, hn::Vec<Tag> samples) {
  alignas(16) static constexpr uint8_t kBackward[2][16] = {
      {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0},
      {14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1}};
  const auto places = hn::BitCast(
      tag, hn::LoadDup128(hn::Repartition<uint8_t, Tag>(), kBackward[sizeof(hn::TFromD<Tag>) - 1]));
  return hn::ReverseBlocks(tag, hn::TableLookupBytes(samples, places));
}
#endif

// From the far end, whose images were written longest ago.
template <class Sample>
HWY_INLINE void mirror_samples(Sample* samples, int first, int end, int sum) {
#if HWY_TARGET != HWY_SCALAR
  const hn::Repartition<Sample, IntTag> tag;
  constexpr int kStep = static_cast<int>(hn::MaxLanes(tag));
  HWY_UNROLL(4)
  for (; end - kStep >= first; end -= kStep) {
    const auto images = hn::LoadU(tag, samples + sum - (end - 1));
    hn::StoreU(backwards(tag, images), tag, samples + end - kStep);
  }
#endif
  for (int x = first; x < end; ++x) samples[x] = samples[sum - x];
}

HWY_FLATTEN void mirror(const WritableCodeRow& codes, int first, int sum) {
  if (codes.wide != nullptr) return mirror_samples(codes.wide, first, codes.size, sum);
  mirror_samples(codes.narrow, first, codes.size, sum);
}

// A store that misses the cache takes as long as the arithmetic, and in one loop they overlap.
template <class Sample, class Codes>
HWY_INLINE void emit_mirrored(Sample* samples, Sample* twin, int count, int sum,
                              const Codes& codes_at) {
  const int end = sum / 2 + 1;
#if HWY_TARGET == HWY_SCALAR
  for (int x = 0; x < end; ++x) samples[x] = static_cast<Sample>(hn::GetLane(codes_at(x)));
  mirror_samples(samples, end, count, sum);
  if (twin != nullptr) std::copy_n(samples, count, twin);
#else
  const hn::Repartition<Sample, IntTag> tag;
  constexpr int kStep = static_cast<int>(hn::MaxLanes(tag));
  const auto store = [=](auto some, ptrdiff_t x) HWY_ATTR {
    hn::StoreU(some, tag, samples + x);
    if (twin != nullptr) hn::StoreU(some, tag, twin + x);
  };
  const auto store_with_image = [=](int x) HWY_ATTR {
    const auto some = samples_at<Sample>(x, codes_at);
    store(some, x);
    store(backwards(tag, some), sum - x - (kStep - 1));
  };
  // The first and the last of the steps that have images overlap their neighbours.
  const int first = sum - (count - 1);
  int x = 0;
  for (; x < first; x += kStep) store(samples_at<Sample>(x, codes_at), x);
  if (x > first) store_with_image(first);
  for (; x + kStep < end; x += kStep) store_with_image(x);
  store_with_image(end - kStep);
#endif
}

HWY_FLATTEN void mirrored_separable(Phasors columns, float sine_gain, float cosine_gain,
                                    float centre, int sum, const WritableCodeRow& codes,
                                    const WritableCodeRow& twin) {
  const auto codes_at = plain_wave(columns, sine_gain, cosine_gain, centre);
  if (codes.wide != nullptr) return emit_mirrored(codes.wide, twin.wide, codes.size, sum, codes_at);
  emit_mirrored(codes.narrow, twin.narrow, codes.size, sum, codes_at);
}

HWY_FLATTEN void general(const uint32_t* columns, const uint32_t* diagonals, uint32_t row,
                         const Wave& wave, const Scale& scale, const WritableCodeRow& codes) {
  const auto phase_at = [=](int x, uint32_t shift) HWY_ATTR {
    return add_phases(add_phases(load_phases(columns + x), load_phases(diagonals + x)),
                      all_bits(row + shift));
  };
  const Floats lowest = all(scale.lowest);
  const Floats highest = all(scale.highest);

  if (wave.waveform == Waveform::square || wave.amplitude == 0) {
    // An edge that falls exactly on a sample must not be moved by the phases' last bits.
    constexpr uint32_t kEdgeMargin = 16;
    const Ints high = all_bits(scale.code(wave_level(wave, 0.25)));
    const Ints low = all_bits(scale.code(wave_level(wave, 0.75)));
    emit(codes, [=](int x) HWY_ATTR {
      return hn::IfThenElse(hn::Lt(phase_at(x, kEdgeMargin), all_bits(0)), low, high);
    });
  } else if (wave.gamma == 1) {
    const Floats centre = all(scale.exact_code(wave.offset));
    const Floats swing = all(wave.amplitude * scale.span / 100);
    emit(codes, [=](int x) HWY_ATTR {
      return to_code(hn::Clamp(hn::MulAdd(sine(phase_at(x, 0)), swing, centre), lowest, highest));
    });
  } else {
    // The power law is steepest at black, so the level is measured up from the trough, as the
    // squared sine of half the phase, which keeps its precision there.
    const uint32_t to_trough = wave.amplitude > 0 ? kQuarterCycle : -kQuarterCycle;
    const Floats trough = all((wave.offset - std::abs(wave.amplitude)) / 100);
    const Floats height = all(std::abs(wave.amplitude) / 50);
    const Floats exponent = all(1 / wave.gamma);
    const Floats black = all(scale.zero);
    const Floats span = all(scale.span);
    emit(codes, [=](int x) HWY_ATTR {
      const Floats half = central_sine(hn::ShiftRight<1>(phase_at(x, to_trough)));
      const Floats linear = hn::MulAdd(hn::Mul(half, half), height, trough);
      const Floats logarithm = hn::Log(FloatTag(), hn::Max(linear, all(1e-30)));
      const Floats raised = hn::Exp(FloatTag(), hn::Mul(logarithm, exponent));
      const Floats level = hn::IfThenElse(hn::Gt(linear, all(0)), raised, linear);
      return to_code(hn::Clamp(hn::MulAdd(level, span, black), lowest, highest));
    });
  }
}

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(sines_of);
HWY_EXPORT(separable);
HWY_EXPORT(mirrored_separable);
HWY_EXPORT(mirror);
HWY_EXPORT(general);

double wave_level(const Wave& wave, double cycles) {
  const double turn = cycles - std::floor(cycles);
  const double shape = wave.waveform == Waveform::sine ? std::sin(2 * std::numbers::pi * turn)
                       : turn < 0.5                    ? 1
                                                       : -1;
  const double level = wave.offset + wave.amplitude * shape;
  return wave.gamma == 1 || level <= 0 ? level : 100 * std::pow(level / 100, 1 / wave.gamma);
}

void fill_sines(const uint32_t* phases, uint32_t shift, float* sines, int count) {
  HWY_DYNAMIC_DISPATCH(sines_of)(phases, shift, sines, count);
}

void separable_row(Phasors columns, Phasors diagonals, float sine_gain, float cosine_gain,
                   float centre, const WritableCodeRow& codes) {
  HWY_DYNAMIC_DISPATCH(separable)(columns, diagonals, sine_gain, cosine_gain, centre, codes);
}

void mirrored_separable_row(Phasors columns, float sine_gain, float cosine_gain, float centre,
                            int sum, const WritableCodeRow& codes, const WritableCodeRow& twin) {
  HWY_DYNAMIC_DISPATCH(mirrored_separable)
  (columns, sine_gain, cosine_gain, centre, sum, codes, twin);
}

void mirror_row(const WritableCodeRow& codes, int first, int sum) {
  HWY_DYNAMIC_DISPATCH(mirror)(codes, first, sum);
}

void wave_row(const uint32_t* columns, const uint32_t* diagonals, uint32_t row, const Wave& wave,
              const Scale& scale, const WritableCodeRow& codes) {
  HWY_DYNAMIC_DISPATCH(general)(columns, diagonals, row, wave, scale, codes);
}

}  // namespace testsignal
#endif

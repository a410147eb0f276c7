#include "common/levels/gamut/light_rows.h"

#include <bit>

#include "common/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/levels/gamut/light_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "common/levels/gamut/band_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace testsignal::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

constexpr auto& light_of_band = tally_light_reference;

#else

class CurveLanes {
 public:
  HWY_INLINE CurveLanes(const LightCurve& curve, const Decoding& decoding)
      : light_(curve.light()),
        gains_(curve.gains()),
        hlg_(curve.range() == DynamicRange::hlg),
        steps_per_level_(level_of(LightCurve::kStepsToWhite / decoding.scales[0].span)) {}

  HWY_INLINE PairLevels nits(const PixelLanes& pixels) const {
    if (!hlg_) return hn::IfThenElseZero(pixels.real, light(pixels.highest()));
    const PairIntTag ints;
    const PairLevels red = light(pixels.red), green = light(pixels.green),
                     blue = light(pixels.blue);
    const PairLevels luminance = hn::MulAdd(
        red, level_of(kBt2020.red),
        hn::MulAdd(blue, level_of(kBt2020.blue), hn::Mul(green, level_of(kBt2020.green()))));
    const auto index = hn::Sub(hn::ShiftRight<LightCurve::kGainShift>(hn::BitCast(ints, luminance)),
                               hn::Set(ints, LightCurve::kFirstGain));
    const PairLevels gain = hn::GatherIndex(PairTag(), gains_, hn::Max(index, hn::Zero(ints)));
    return hn::IfThenElseZero(pixels.real, hn::Mul(hn::Max(hn::Max(red, green), blue), gain));
  }

 private:
  HWY_INLINE PairLevels light(PairLevels level) const {
    const PairLevels step =
        hn::Min(hn::Max(hn::MulAdd(level, steps_per_level_, level_of(0.5)), level_of(0)),
                level_of(LightCurve::kLastStep));
    return hn::GatherIndex(PairTag(), light_, hn::ConvertTo(PairIntTag(), step));
  }

  const float* light_;
  const float* gains_;
  bool hlg_;
  PairLevels steps_per_level_;
};

HWY_FLATTEN LightTally light_of_band(const Band& band, const LightCurve& curve, float ceiling) {
  if (!band.decoding->suits_vectors) return tally_light_reference(band, curve, ceiling);
  const PairTag tag;
  const PairLevels cap = hn::Set(tag, ceiling);
  const CurveLanes lookup(curve, *band.decoding);
  BandLanes<Smoothing::none> lanes(band);
  // For each four rows, the least light in each pair of columns.
  const ptrdiff_t stride = band.width / 2 + 2 * kPairs;
  std::vector<float> least(stride * (kBandRows / 4));
  PairLevels peak = hn::Zero(tag), luma = peak, square_peak = peak;
  double total = 0, capped_total = 0;
  for (int first = 0; first < band.width; first += kRunPixels) {
    PairLevels sum = hn::Zero(tag), capped = sum;
    const auto visit = [&](int row, int x, const PixelLanes& even, const PixelLanes& odd) HWY_ATTR {
      const PairLevels one = lookup.nits(even), other = lookup.nits(odd);
      sum = hn::Add(sum, hn::Add(one, other));
      capped = hn::Add(capped, hn::Add(hn::Min(one, cap), hn::Min(other, cap)));
      peak = hn::Max(peak, hn::Max(one, other));
      luma = hn::Max(luma, hn::Max(even.luma, odd.luma));
      float* held = &least[row / 4 * stride + x / 2];
      const PairLevels pair = hn::Min(one, other);
      hn::StoreU(row % 4 == 0 ? pair : hn::Min(pair, hn::LoadU(tag, held)), tag, held);
    };
    lanes.each(first, std::min(first + kRunPixels, band.width), visit);
    total += hn::GetLane(hn::SumOfLanes(tag, sum));
    capped_total += hn::GetLane(hn::SumOfLanes(tag, capped));
  }
  for (int group = 0; group < band.rows / 4; ++group) {
    for (int i = 0; i < band.width / 2; i += kPairs) {
      const float* held = &least[group * stride + i];
      square_peak = hn::Max(square_peak, hn::Min(hn::LoadU(tag, held), hn::LoadU(tag, held + 1)));
    }
  }
  const auto most = [&](PairLevels all) HWY_ATTR { return hn::GetLane(hn::MaxOfLanes(tag, all)); };
  return {total, capped_total, most(peak), most(square_peak), most(luma)};
}

#endif

}  // namespace
}  // namespace testsignal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace testsignal {

HWY_EXPORT(light_of_band);

LightTally tally_light(const Band& band, const LightCurve& curve, float ceiling) {
  return HWY_DYNAMIC_DISPATCH(light_of_band)(band, curve, ceiling);
}

LightTally tally_light_reference(const Band& band, const LightCurve& curve, float ceiling) {
  const double span = band.decoding->scales[0].span;
  LightTally tally;
  std::vector<float> least(band.width);  // Down each column of the last four rows.
  for (int row = 0; row < band.rows; ++row) {
    const std::vector<DecodedPixel> pixels = decode_row(band, row);
    for (int x = 0; x < band.width; ++x) {
      const auto& [luma, rgb] = pixels[x];
      const auto nits =
          static_cast<float>(curve.nits({rgb.red / span, rgb.green / span, rgb.blue / span}));
      tally.sum += nits;
      tally.capped_sum += std::min(nits, ceiling);
      tally.peak = std::max(tally.peak, nits);
      tally.highest_luma = std::max(tally.highest_luma, static_cast<float>(luma));
      least[x] = row % 4 == 0 ? nits : std::min(least[x], nits);
    }
    for (int x = 0; row % 4 == 3 && x + 4 <= band.width; x += 2) {
      tally.square_peak = std::max(tally.square_peak, *std::min_element(&least[x], &least[x] + 4));
    }
  }
  return tally;
}

LightCurve::LightCurve(DynamicRange range, double peak_nits)
    : range_(range), peak_nits_(peak_nits), light_(kLastStep + 1) {
  const auto curve = range == DynamicRange::pq ? pq_nits : hlg_scene;
  for (int step = 0; step <= kLastStep; ++step) {
    light_[step] = static_cast<float>(curve(static_cast<double>(step) / kStepsToWhite));
  }
  if (range == DynamicRange::pq) return;
  for (float luminance = 0; luminance < 2 * light_.back();) {
    const auto leading = static_cast<uint32_t>(kFirstGain + gains_.size());
    luminance = std::bit_cast<float>((2 * leading + 1) << (kGainShift - 1));
    const Rgb grey = {luminance, luminance, luminance};
    gains_.push_back(static_cast<float>(hlg_display_nits(grey, peak_nits).green / luminance));
  }
}

double LightCurve::nits(const Rgb& signal) const {
  if (range_ == DynamicRange::pq) return pq_nits(std::max({signal.red, signal.green, signal.blue}));
  const auto scene = [](double level) {
    return hlg_scene(std::min(level, static_cast<double>(kLastStep) / kStepsToWhite));
  };
  const Rgb light =
      hlg_display_nits({scene(signal.red), scene(signal.green), scene(signal.blue)}, peak_nits_);
  return std::max({light.red, light.green, light.blue});
}

}  // namespace testsignal
#endif

#include "common/levels/gamut/gamut_meter.h"

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

// Coding adds noise to a highlight, and rings at its edge. So a square of 4 by 4 pixels counts for
// this share of its light, and a speck for this.
constexpr double kSquareShare = 0.92;
constexpr double kSpeckShare = 2.0 / 3;

Frame active_picture(const Frame& frame, const GamutSettings& settings) {
  const int64_t width = int64_t{frame.format.width} - settings.left - settings.right;
  const int64_t height = int64_t{frame.format.height} - settings.top - settings.bottom;
  if (width <= 0 || height <= 0) {
    throw Error(Error::Cause::settings,
                text("left=%u right=%u top=%u bottom=%u leave nothing of the %dx%d picture to "
                     "measure",
                     settings.left, settings.right, settings.top, settings.bottom,
                     frame.format.width, frame.format.height));
  }
  Frame active = frame;
  active.left += static_cast<int>(settings.left);
  active.top += static_cast<int>(settings.top);
  active.format.width = static_cast<int>(width);
  active.format.height = static_cast<int>(height);
  return active;
}

double pixels_in(const Format& format) { return static_cast<double>(format.width) * format.height; }

std::string assumptions_of(const Format& format) {
  std::string words;
  if (format.assumed.matrix) words = name_of(format.matrix);
  if (format.assumed.range) {
    words += text("%s%s range", words.empty() ? "" : " and ",
                  format.range == Range::full ? "full" : "limited");
  }
  return words.empty() ? words : "; assuming " + words + ", which the caps leave open";
}

}  // namespace

std::string violation_of(const Gamut& gamut, const GamutSettings& settings, const Format& format) {
  constexpr double kUnderOnePixel = 1e-9;
  if (gamut.area_out <= settings.max_area + kUnderOnePixel) return "";
  constexpr const char* kNames[] = {"R'", "G'", "B'", "Y'"};
  std::string signals;
  for (size_t i = 0; i < gamut.signal_areas.size(); ++i) {
    if (gamut.signal_areas[i] == 0) continue;
    signals += text("%s%s %.4g %%", signals.empty() ? "" : ", ", kNames[i], gamut.signal_areas[i]);
  }
  const Rect& place = gamut.place;
  std::string sentence =
      text("%.4g %% of the picture is out of gamut (%s), within %dx%d pixels at %d,%d; ",
           gamut.area_out, signals.c_str(), place.width, place.height, place.left, place.top);
  if (gamut.area_above > 0) {
    sentence += text("it reaches %.2f %%, above %.2f %%; ", gamut.rgb_max, settings.max_level);
  }
  if (gamut.area_below > 0) {
    sentence += text("it falls to %.2f %%, below %.2f %%; ", gamut.rgb_min, settings.min_level);
  }
  return sentence + text("max-area is %g %%", settings.max_area) + assumptions_of(format);
}

std::string violation_of(const Light& light, const ContentLight& declared, const Format& format) {
  // A primary can be a code and a half from what was mastered, which is 2 % of its light at 10
  // bits, and the stream's figures are whole numbers.
  const double rounding = 1 + std::ldexp(0.02, 10 - std::min(format.depth(), 10));
  const auto exceeds = [&](double nits, double limit) {
    return limit > 0 && nits > (limit + 1) * rounding;
  };
  if (exceeds(light.held_max, declared.max_cll)) {
    return text("the picture reaches %.0f cd/m², but the stream gives its MaxCLL as %.0f cd/m²",
                light.max, declared.max_cll);
  }
  if (exceeds(light.held_average, declared.max_fall)) {
    return text("the picture averages %.0f cd/m², but the stream gives its MaxFALL as %.0f cd/m²",
                light.average, declared.max_fall);
  }
  return "";
}

void GamutMeter::Share::measure_gamut(const Frame& frame, const Decoding& decoding,
                                      const GamutLimits& limits, int first_band, int end_band) {
  const int high = std::clamp(highest_band, first_band, end_band - 1);
  const int low = std::clamp(lowest_band, first_band, end_band - 1);
  tally = {};
  const auto take = [&](int index) {
    const GamutTally before = tally;
    tally_gamut(smoothed.read(frame, decoding, index), limits, tally);
    if (tally.highest > before.highest) highest_band = index;
    if (tally.lowest < before.lowest) lowest_band = index;
  };
  take(high);
  if (low != high) take(low);
  for (int index = first_band; index < end_band; ++index) {
    if (index != high && index != low) take(index);
  }
}

void GamutMeter::share_out(const Frame& frame, unsigned threads,
                           const std::function<void(Share&, int, int)>& work) {
  const int bands = bands_in(frame.format.height);
  const auto count = static_cast<size_t>(Workers::bands(threads, bands, 1));
  while (shares_.size() > count) shares_.pop_back();
  while (shares_.size() < count) shares_.emplace_back(format_);
  workers_.in_bands(threads, bands, 1, [&](const Workers::Band& part) {
    work(shares_[part.index], part.first, part.end);
  });
}

Gamut GamutMeter::gamut(const Frame& frame, const GamutSettings& settings) {
  if (settings.min_level > settings.max_level) {
    throw Error(Error::Cause::settings, text("min-level (%g %%) is above max-level (%g %%)",
                                             settings.min_level, settings.max_level));
  }
  const Frame active = active_picture(frame, settings);
  const Decoding decoding(active, Smoothing::r103);
  const GamutLimits limits = {static_cast<float>(decoding.level(settings.min_level)),
                              static_cast<float>(decoding.level(settings.max_level))};
  share_out(active, settings.threads, [&](Share& share, int first, int end) {
    share.measure_gamut(active, decoding, limits, first, end);
  });
  GamutTally tally;
  for (const Share& share : shares_) tally.add(share.tally);

  const auto area = [&](uint64_t count) {
    return static_cast<double>(count) * 100 / pixels_in(active.format);
  };
  Gamut gamut = {decoding.percent(tally.highest),
                 decoding.percent(tally.lowest),
                 area(tally.out),
                 area(tally.above),
                 area(tally.below),
                 {},
                 tally.place};
  std::transform(tally.signals.begin(), tally.signals.end(), gamut.signal_areas.begin(), area);
  gamut.place.left += static_cast<int>(settings.left);
  gamut.place.top += static_cast<int>(settings.top);
  return gamut;
}

std::optional<Light> GamutMeter::light(const Frame& frame, const GamutSettings& settings,
                                       const ContentLight& declared) {
  const DynamicRange range = dynamic_range_of(frame.format.transfer);
  if (range == DynamicRange::sdr) return std::nullopt;
  if (!curve_ || curve_->range() != range || curve_->peak_nits() != settings.hlg_peak_nits) {
    curve_.emplace(range, settings.hlg_peak_nits);
  }
  const Frame active = active_picture(frame, settings);
  const Decoding decoding(active, Smoothing::none);
  const float ceiling = declared.max_cll > 0 ? static_cast<float>(declared.max_cll) : HUGE_VALF;
  std::vector<LightTally> bands(bands_in(active.format.height));
  share_out(active, settings.threads, [&](Share& share, int first, int end) {
    for (int index = first; index < end; ++index) {
      bands[index] = tally_light(share.plain.read(active, decoding, index), *curve_, ceiling);
    }
  });
  LightTally all;
  for (const LightTally& band : bands) all.add(band);
  // Subsampling leaves luma as it was, and a pixel's brightest primary is at least its luma.
  const double luma = decoding.percent(all.highest_luma) / 100;
  const double speck = decoding.across == 1 ? all.peak : curve_->nits({luma, luma, luma});
  return Light{all.peak, all.sum / pixels_in(active.format),
               std::max(kSquareShare * all.square_peak, kSpeckShare * speck),
               all.capped_sum / pixels_in(active.format)};
}

}  // namespace testsignal

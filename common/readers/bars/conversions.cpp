#include "common/readers/bars/conversions.h"

#include <tuple>

#include "common/readers/colour/colour_faults.h"
#include "common/video/colour/primaries.h"

namespace testsignal {
namespace {

// How a converter goes through linear light.
struct Method {
  GstVideoColorPrimaries from, to;
  DynamicRange range;
  double gamma;  // Of standard range; 0 for the camera curve of BT.709.
  double white_nits = 0;
  // Some take short cuts: they leave light unclipped, and apply HLG's gamma to each of
  // R, G and B.
  bool quick = false;
};

template <class Curve>
Rgb each(const Rgb& colour, const Curve& curve) {
  return {curve(colour.red), curve(colour.green), curve(colour.blue)};
}

Rgb converted(const Rgb& percent, const Method& method, const PrimariesConversion& primaries) {
  constexpr auto kCamera = GST_VIDEO_TRANSFER_BT709;
  const Rgb source = each(percent, [&](double level) {
    return method.gamma > 0 ? std::pow(level / 100, method.gamma)
                            : gst_video_transfer_function_decode(kCamera, level / 100);
  });
  const double floor =
      method.quick && method.gamma == 0 && method.range == DynamicRange::sdr ? -1 : 0;
  Rgb light = each(primaries(source), [&](double level) {
    return std::clamp(level, floor, method.quick ? 2.0 : 1.0);
  });
  if (method.range != DynamicRange::sdr)
    light = each(light, [&](double level) { return level * method.white_nits; });
  if (method.range == DynamicRange::hlg) {
    light = method.quick ? each(light,
                                [](double nits) {
                                  return hlg_scene_of_display({nits, nits, nits}).green;
                                })
                         : hlg_scene_of_display(light);
  }
  return each(light, [&](double level) {
    if (method.range == DynamicRange::pq) return 100 * pq_signal(level);
    if (method.range == DynamicRange::hlg) return 100 * hlg_signal(level);
    return 100 * (method.gamma > 0 ? std::pow(level, 1 / method.gamma)
                                   : gst_video_transfer_function_encode(kCamera, level));
  });
}

std::vector<Method> methods_for(const Format& format) {
  constexpr double kSdrWhiteNits = 100;
  const DynamicRange range = dynamic_range_of(format.transfer);
  std::vector<Method> methods;
  for (const double gamma : {kDisplayGamma, 0.0}) {
    for (const auto from : {GST_VIDEO_COLOR_PRIMARIES_BT709, GST_VIDEO_COLOR_PRIMARIES_SMPTE170M,
                            GST_VIDEO_COLOR_PRIMARIES_BT470BG}) {
      if (range != DynamicRange::sdr) {
        for (const double nits : {kReferenceWhiteNits, kSdrWhiteNits})
          methods.push_back({from, format.primaries, range, gamma, nits});
      } else if (from != format.primaries) {
        methods.push_back({from, format.primaries, range, gamma});
      }
    }
    if (format.primaries != GST_VIDEO_COLOR_PRIMARIES_BT2020) {
      methods.push_back({GST_VIDEO_COLOR_PRIMARIES_BT709, GST_VIDEO_COLOR_PRIMARIES_BT2020,
                         DynamicRange::sdr, gamma});
    }
  }
  for (Method method : std::vector(methods)) {
    method.quick = true;
    methods.push_back(method);
  }
  return methods;
}

double error_of(const BarsKind& kind, const Matrix& matrix) {
  double error = 0;
  for (const auto& [intended, measured] : kind.patches) {
    error = std::max(error, rgb_distance(measured, matrix.to_ycbcr(intended), matrix));
  }
  return error;
}

}  // namespace

std::optional<Conversion> find_conversion(const BarsKind& kind, const Format& format) {
  constexpr double kTolerance = 2.5;
  if (kind.range) return std::nullopt;
  // Without a white to go by, a conversion into HDR hides the bars' level.
  std::vector<BarsKind> sources = {kind};
  if (dynamic_range_of(format.transfer) != DynamicRange::sdr) {
    for (const auto& [white, colours, plain] :
         {std::tuple{75, 75, "plain-75"}, std::tuple{100, 75, "ebu-75"},
          std::tuple{100, 100, "ebu-100"}}) {
      BarsKind& source = sources.emplace_back(kind);
      source.set_levels(white, colours);
      const bool has_foot = kind.patches.size() > kBars + 1;
      source.name = has_foot
                        ? kind.name.substr(0, kind.name.find('-')) + (colours == 100 ? "-100" : "")
                        : plain;
    }
  }
  std::optional<Conversion> best;
  double best_error = std::min(kTolerance, error_of(kind, format.matrix) / 2);
  for (const Method& method : methods_for(format)) {
    const PrimariesConversion primaries(method.from, method.to);
    for (BarsKind source : sources) {
      for (ColourPatch& patch : source.patches)
        patch.intended = converted(patch.intended, method, primaries);
      const double error = error_of(source, format.matrix);
      if (error >= best_error) continue;
      best_error = error;
      best = {source, name_of(method.from), name_of(method.to), method.to == format.primaries};
    }
  }
  return best;
}

}  // namespace testsignal

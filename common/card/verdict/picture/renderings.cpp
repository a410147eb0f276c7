#include "common/card/verdict/picture/renderings.h"

#include <algorithm>

#include "common/video/colour/primaries.h"

namespace testsignal {
namespace {

template <class Curve>
Rgb each(const Rgb& colour, const Curve& curve) {
  return {curve(colour.red), curve(colour.green), curve(colour.blue)};
}

// A transfer function as one converter takes it. Light is 1 at SDR's white.
struct Coding {
  GstVideoTransferFunction transfer;
  bool for_display;
  double white_nits;

  bool is_camera_curve() const {
    return transfer == GST_VIDEO_TRANSFER_UNKNOWN ||
           gst_video_transfer_function_is_equivalent(transfer, 8, GST_VIDEO_TRANSFER_BT709, 8) !=
               FALSE;
  }
  GstVideoTransferFunction curve() const {
    return is_camera_curve() ? GST_VIDEO_TRANSFER_BT709 : transfer;
  }

  Rgb light(const Rgb& signal) const {
    const auto relative = [&](double nits) { return nits / white_nits; };
    const DynamicRange range = dynamic_range_of(transfer);
    if (range == DynamicRange::pq) return each(each(signal, pq_nits), relative);
    if (range == DynamicRange::hlg)
      return each(hlg_display_nits(each(signal, hlg_scene)), relative);
    return each(signal, [&](double level) {
      return for_display && is_camera_curve() ? std::pow(level, kDisplayGamma)
                                              : gst_video_transfer_function_decode(curve(), level);
    });
  }

  Rgb signal(const Rgb& light) const {
    const Rgb nits = each(light, [&](double level) { return level * white_nits; });
    const DynamicRange range = dynamic_range_of(transfer);
    if (range == DynamicRange::pq) return each(nits, pq_signal);
    if (range == DynamicRange::hlg) return each(hlg_scene_of_display(nits), hlg_signal);
    return each(light, [&](double level) {
      return for_display && is_camera_curve() ? std::pow(level, 1 / kDisplayGamma)
                                              : gst_video_transfer_function_encode(curve(), level);
    });
  }
};

}  // namespace

std::vector<Rendering> renderings(ColourSpace from, ColourSpace to) {
  const PrimariesConversion primaries(from.primaries, to.primaries);
  std::vector<Rendering> all;
  // Some keep the colours that the new primaries cannot hold, as negative light.
  if (dynamic_range_of(from.transfer) == DynamicRange::sdr &&
      dynamic_range_of(to.transfer) == DynamicRange::sdr) {
    all.emplace_back([=](const Rgb& colour) {
      const Rgb light = primaries(Coding{from.transfer, false, 100}.light(
          each(colour, [](double percent) { return percent / 100; })));
      return each(light, [&](double level) {
        return std::copysign(
            100 * Coding{to.transfer, false, 100}.signal({std::abs(level), 0, 0}).red, level);
      });
    });
  }
  for (const bool for_display : {true, false}) {
    for (const double white_nits : {100.0, kReferenceWhiteNits}) {
      all.emplace_back([=](const Rgb& colour) {
        const Rgb light = Coding{from.transfer, for_display, white_nits}.light(
            each(colour, [](double percent) { return percent / 100; }));
        const Rgb shown = each(primaries(light), [](double level) { return std::max(level, 0.0); });
        return each(Coding{to.transfer, for_display, white_nits}.signal(shown),
                    [](double level) { return 100 * std::min(level, 1.0); });
      });
    }
  }
  return all;
}

}  // namespace testsignal

#include "common/video/colour/transfer.h"

#include <algorithm>

namespace testsignal {
namespace {

constexpr double kPqM1 = 2610.0 / 16384;
constexpr double kPqM2 = 2523.0 / 32;
constexpr double kPqC1 = 3424.0 / 4096;
constexpr double kPqC2 = 2413.0 / 128;
constexpr double kPqC3 = 2392.0 / 128;

constexpr double kHlgA = 0.17883277;
constexpr double kHlgB = 1 - 4 * kHlgA;
constexpr double kHlgC = 0.55991073;

Rgb scaled(const Rgb& light, double gain) {
  return {light.red * gain, light.green * gain, light.blue * gain};
}

}  // namespace

DynamicRange dynamic_range_of(GstVideoTransferFunction transfer) {
  if (transfer == GST_VIDEO_TRANSFER_SMPTE2084) return DynamicRange::pq;
  return transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67 ? DynamicRange::hlg : DynamicRange::sdr;
}

const char* name_of(DynamicRange range) {
  if (range == DynamicRange::sdr) return "SDR";
  return range == DynamicRange::hlg ? "HLG" : "PQ";
}

double pq_signal(double nits) {
  const double power = std::pow(std::clamp(nits / kPqPeakNits, 0.0, 1.0), kPqM1);
  return std::pow((kPqC1 + kPqC2 * power) / (1 + kPqC3 * power), kPqM2);
}

double pq_nits(double signal) {
  const double root = std::pow(std::clamp(signal, 0.0, 1.0), 1 / kPqM2);
  return kPqPeakNits * std::pow(std::max(root - kPqC1, 0.0) / (kPqC2 - kPqC3 * root), 1 / kPqM1);
}

double hlg_signal(double scene) {
  if (scene <= 1.0 / 12) return std::sqrt(3 * std::max(scene, 0.0));
  return kHlgA * std::log(12 * scene - kHlgB) + kHlgC;
}

double hlg_scene(double signal) {
  if (signal <= 0.5) return signal > 0 ? signal * signal / 3 : 0;
  return (std::exp((signal - kHlgC) / kHlgA) + kHlgB) / 12;
}

double hlg_system_gamma(double peak_nits) {
  return 1.2 + 0.42 * std::log10(peak_nits / kHlgNominalPeakNits);
}

Rgb hlg_display_nits(const Rgb& scene, double peak_nits) {
  const double luminance = kBt2020.to_ycbcr(scene).luma;
  if (luminance <= 0) return {};
  return scaled(scene, peak_nits * std::pow(luminance, hlg_system_gamma(peak_nits) - 1));
}

Rgb hlg_scene_of_display(const Rgb& nits, double peak_nits) {
  const double luminance = kBt2020.to_ycbcr(nits).luma / peak_nits;
  if (luminance <= 0) return {};
  return scaled(nits, std::pow(luminance, 1 / hlg_system_gamma(peak_nits) - 1) / peak_nits);
}

}  // namespace testsignal

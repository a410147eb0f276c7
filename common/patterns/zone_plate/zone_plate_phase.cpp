#include "common/patterns/zone_plate/zone_plate_phase.h"

namespace testsignal {
namespace {

// A scanning standard, in samples at 13.5 MHz and in lines.
struct Raster {
  int line_samples;
  int visible_samples;  // The middle ones of a row's 720.
  int lines;
  int picture_rows;
  int fewest_rows;  // From here to picture_rows, a row is a line. Other heights are scaled.
};
constexpr int kRowSamples = 720;
constexpr Raster k625 = {864, 702, 625, 576, 575};
constexpr Raster k525 = {858, 714, 525, 486, 480};

// In picture units. Nyquist is width / 2 cycles per width, and the frequency is kx + kx2 x.
ZoneCoefficients coefficients_of(ZonePattern pattern, const Format& format) {
  const double width = format.width;
  const double height = format.height;
  const double display_aspect = width * format.pixel_aspect.value() / height;
  const double round = width / (display_aspect * display_aspect);
  const auto centred = [](double kx2, double ky2) {
    return ZoneCoefficients{.kx = -kx2 / 2, .ky = -ky2 / 2, .kx2 = kx2, .ky2 = ky2};
  };
  switch (pattern) {
    case ZonePattern::circular:
      return centred(width, round);
    case ZonePattern::elliptical:
      return centred(width, height);
    case ZonePattern::h_sweep:
      return {.kx2 = width / 2};
    case ZonePattern::v_sweep:
      return {.ky2 = height / 2};
    case ZonePattern::hyperbolic_diagonal:
      return centred(width, -round);
    case ZonePattern::hyperbolic_vertical: {
      const double kxy = std::min(width, height);
      return {.kx = -kxy / 2, .ky = -kxy / 2, .kxy = kxy};
    }
    default:
      return {};
  }
}

PhaseSurface in_pixels(const ZoneCoefficients& k, ZoneUnits units, const Format& format,
                       long double t) {
  const PhaseSurface phase = {.constant = k.kphi / 360.0L + k.kt * t + k.kt2 * t * t / 2,
                              .x = k.kx + k.kxt * t,
                              .y = k.ky + k.kyt * t,
                              .xy = k.kxy,
                              .xx = k.kx2 / 2,
                              .yy = k.ky2 / 2};
  const long double per_width = 1.0L / format.width;
  const long double per_height = 1.0L / format.height;
  if (units == ZoneUnits::picture) return phase.resampled(0, per_width, 0, per_height);

  const Raster& raster = units == ZoneUnits::raster_625 ? k625 : k525;
  const bool row_is_line =
      format.height >= raster.fewest_rows && format.height <= raster.picture_rows;
  const long double row_lines = row_is_line ? 1 : raster.picture_rows * per_height;
  return phase.resampled((raster.visible_samples - kRowSamples) / 2.0L / raster.line_samples,
                         kRowSamples * per_width / raster.line_samples, 0,
                         row_lines / raster.lines);
}

}  // namespace

PhaseSurface PhaseSurface::resampled(long double x_origin, long double x_step, long double y_origin,
                                     long double y_step) const {
  return {.constant = constant + (x + xx * x_origin + xy * y_origin) * x_origin +
                      (y + yy * y_origin) * y_origin,
          .x = (x + 2 * xx * x_origin + xy * y_origin) * x_step,
          .y = (y + 2 * yy * y_origin + xy * x_origin) * y_step,
          .xy = xy * x_step * y_step,
          .xx = xx * x_step * x_step,
          .yy = yy * y_step * y_step};
}

PhaseSurface zone_plate_phase(ZonePattern pattern, const ZoneCoefficients& added, ZoneUnits units,
                              const Format& format, long double seconds) {
  const PhaseSurface a = in_pixels(coefficients_of(pattern, format), ZoneUnits::picture, format, 0);
  const PhaseSurface b = in_pixels(added, units, format, seconds);
  return {a.constant + b.constant, a.x + b.x, a.y + b.y, a.xy + b.xy, a.xx + b.xx, a.yy + b.yy};
}

}  // namespace testsignal

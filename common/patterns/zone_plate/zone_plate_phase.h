// The zone plate's phase: from named patterns and the user's units to cycles per pixel.
#pragma once

#include "common/video/format.h"

namespace testsignal {

enum class ZonePattern {
  circular,
  elliptical,
  h_sweep,
  v_sweep,
  hyperbolic_diagonal,
  hyperbolic_vertical,
  custom,
};

enum class ZoneUnits { picture, raster_625, raster_525 };

// In cycles, the phase is
//   kphi/360 + kx x + ky y + kt t + kxy x y + kxt x t + kyt y t + (kx2 x² + ky2 y² + kt2 t²) / 2
struct ZoneCoefficients {
  double kphi = 0, kx = 0, ky = 0, kt = 0, kxt = 0, kyt = 0, kxy = 0, kx2 = 0, ky2 = 0, kt2 = 0;

  bool moves() const { return kt != 0 || kxt != 0 || kyt != 0 || kt2 != 0; }
};

// The phase at one moment: constant + x X + y Y + xy X Y + xx X² + yy Y².
// Long doubles keep the fraction of a cycle when the whole cycles run into billions.
struct PhaseSurface {
  long double constant = 0, x = 0, y = 0, xy = 0, xx = 0, yy = 0;

  // The same phase in coordinates U and V, where X = x_origin + x_step U, and likewise Y.
  PhaseSurface resampled(long double x_origin, long double x_step, long double y_origin,
                         long double y_step) const;
};

// The phase over columns and rows: the pattern's, plus that of `added` in `units`.
PhaseSurface zone_plate_phase(ZonePattern pattern, const ZoneCoefficients& added, ZoneUnits units,
                              const Format& format, long double seconds);

}  // namespace testsignal

// The luminance filters of IEEE 205, as recursive filters at any sample rate.
#pragma once

#include <array>
#include <span>

namespace testsignal {

enum class FilterKind { lum, ire_1958, flat };

// gain (1 + zeros[0] z⁻¹ + … + zeros[3] z⁻⁴), then one real pole, then two pairs of poles, each
// y[n] = x[n] + pair[0] y[n-1] + pair[1] y[n-2].
struct LevelFilter {
  FilterKind kind = FilterKind::flat;
  double sample_rate_hz = 0;
  double gain = 1;
  std::array<float, 4> zeros{};
  float pole = 0;
  std::array<std::array<float, 2>, 2> pairs{};

  // Designs the filter anew, unless it is that one already.
  void tune(FilterKind wanted, double rate_hz);
  // The plain reference. Filters one line in place, settled at its first sample.
  void apply(std::span<float> line) const;
  // How many samples late a slow edge comes out.
  double delay() const;
};

LevelFilter design_level_filter(FilterKind kind, double sample_rate_hz);

}  // namespace testsignal

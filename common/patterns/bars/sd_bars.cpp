// The bars of standard definition: SMPTE EG 1, and the EBU's 100/0/75/0 and 100/0/100/0.

#include <complex>
#include <numbers>

#include "common/patterns/bars/colour_bars.h"
#include "common/patterns/size_limit.h"
#include "common/video/colour/subcarrier.h"

namespace testsignal {
namespace {

// EG 1's -I and +Q are subcarrier on black: 40 IRE peak to peak, once 7.5 IRE of set-up is added.
Rgb subcarrier_on_black(double degrees) {
  constexpr double kPeakPercent = 20 / 0.925;
  const std::complex<double> uv = std::polar(kPeakPercent, degrees * std::numbers::pi / 180);
  return kBt601.to_rgb(0, uv.real() / kUPerCb, uv.imag() / kVPerCr);
}

void add_equal_bars(BarsBand& band, double width, std::span<const Rgb> colours) {
  for (const Rgb& colour : colours) band.flat(width, colour);
}

}  // namespace

BarsPatches eg1_patches(const Format& format) {
  require_size(format, "EG 1", 21, 12);
  constexpr double kBar = kBarsWidth / 7;
  const auto [white, yellow, cyan, green, magenta, red, blue] = bar_colours(75);
  const Rgb black = grey(0);
  BarsPatches patches;
  BarsBand top(patches, {0, kBarsHeight * 2 / 3});
  add_equal_bars(top, kBar, bar_colours(75));
  BarsBand middle(patches, {kBarsHeight * 2 / 3, kBarsHeight * 3 / 4});
  add_equal_bars(middle, kBar, std::array{blue, black, magenta, black, cyan, black, white});
  BarsBand bottom(patches, {kBarsHeight * 3 / 4, kBarsHeight});
  add_equal_bars(bottom, kBar * 5 / 4,
                 std::array{subcarrier_on_black(303), grey(100), subcarrier_on_black(33), black});
  add_equal_bars(bottom, kBar / 3, std::array{grey(-4), black, grey(4)});
  return patches;
}

BarsPatches ebu_patches(double colour_percent) {
  std::array<Rgb, 7> colours = bar_colours(colour_percent);
  colours[0] = grey(100);
  BarsPatches patches;
  BarsBand band(patches, {0, kBarsHeight});
  add_equal_bars(band, kBarsWidth / 8, colours);  // The eighth is black.
  return patches;
}

}  // namespace testsignal

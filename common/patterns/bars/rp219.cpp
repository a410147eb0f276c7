// SMPTE RP 219-1: colour bars for high and standard definition.

#include "common/patterns/bars/colour_bars.h"
#include "common/patterns/size_limit.h"

namespace testsignal {
namespace {

constexpr BarsRows kBarRows = {0, 630};
constexpr BarsRows kChromaRows = {630, 720};
constexpr BarsRows kRampRows = {720, 810};
constexpr BarsRows kBottomThirds[] = {{810, 900}, {900, 990}, {990, 1080}};
constexpr double kPanel = 240;

struct Widths {
  std::array<double, 7> bars;
  double black, white;
  std::array<double, 7> pluge;
};
constexpr Widths kIdealWidths = {
    {205, 206, 206, 206, 206, 206, 205}, 309, 411, {171, 69, 68, 69, 68, 69, 206}};
// For subsampled chroma.
constexpr Widths kEvenWidths = {
    {206, 206, 206, 204, 206, 206, 206}, 308, 412, {170, 68, 70, 68, 70, 68, 206}};

constexpr Rgb kPluge[] = {grey(0), grey(-2), grey(0), grey(2), grey(0), grey(4), grey(0)};
// In BT.709 these give the standard's codes: 245 412 629, 244 612 395 and 141 697 606.
constexpr Rgb kPlusI = {41.2545, 16.6946, 0};
constexpr Rgb kMinusI = {0, 24.56, 41.2545};
constexpr Rgb kPlusQ = {25.3605, 0, 47.0286};

void add_upper_bands(BarsPatches& patches, const Rp219Options& options, const Widths& widths) {
  const auto [white, yellow, cyan, green, magenta, red, blue] = bar_colours(100);
  const Rgb choices[] = {grey(75), white, kPlusI, kMinusI};
  const double first = widths.bars.front();
  const double last = widths.bars.back();
  const double rest = kBarsWidth - 2 * kPanel - first;
  BarsBand(patches, kBarRows)
      .flat(kPanel, grey(options.upper_grey))
      .flats(widths.bars, bar_colours(75))
      .flat(kPanel, grey(options.upper_grey));
  BarsBand(patches, kChromaRows)
      .flat(kPanel, cyan)
      .flat(first, choices[static_cast<int>(options.patch)])
      .flat(rest, grey(75))
      .flat(kPanel, blue);
  BarsBand(patches, kRampRows)
      .flat(kPanel, yellow)
      .flat(first, options.patch == Rp219Patch::minus_i ? kPlusQ : grey(0))
      .ramp(rest - last, grey(0), white)
      .flat(last, white)
      .flat(kPanel, red);
}

// A patch that runs from `ends` to `middle` and back.
void add_excursion(BarsPatches& patches, BarsRows rows, double left, double width, double ends,
                   double middle) {
  BarsBand(patches, rows, left)
      .ramp(width / 2, grey(ends), grey(middle))
      .ramp(width / 2, grey(middle), grey(ends));
}

void add_bottom_band(BarsPatches& patches, const Rp219Options& options, const Widths& widths,
                     const Scale& narrow) {
  for (const BarsRows& rows : kBottomThirds) {
    const bool middle = &rows == &kBottomThirds[1];
    BarsBand(patches, rows).flat(kPanel, grey(options.lower_grey));
    add_excursion(patches, rows, kPanel, widths.black, 0,
                  middle && options.sub_black ? narrow.percent(narrow.lowest) : 0);
    add_excursion(patches, rows, kPanel + widths.black, widths.white, 100,
                  middle && options.super_white ? narrow.percent(narrow.highest) : 100);
    BarsBand(patches, rows, kPanel + widths.black + widths.white)
        .flats(widths.pluge, kPluge)
        .flat(kPanel, grey(options.lower_grey));
  }
}

}  // namespace

BarsPatches rp219_patches(const Rp219Options& options, const Format& format) {
  require_size(format, "RP 219", 32, 12);
  const Widths& widths = format.layout->w_sub[1] > 0 ? kEvenWidths : kIdealWidths;
  BarsPatches patches;
  add_upper_bands(patches, options, widths);
  add_bottom_band(patches, options, widths,
                  luma_scale(std::max(format.depth(), 8), Range::limited));
  return patches;
}

}  // namespace testsignal

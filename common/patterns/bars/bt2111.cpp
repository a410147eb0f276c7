// ITU-R BT.2111-3: colour bars for HLG, PQ and full-range PQ.

#include "common/error.h"
#include "common/patterns/bars/colour_bars.h"
#include "common/patterns/size_limit.h"
#include "common/video/colour/transfer.h"

namespace testsignal {
namespace {

constexpr BarsRows kFullBarRows = {0, 90};
constexpr BarsRows kBarRows = {90, 630};
constexpr BarsRows kStairRows = {630, 720};
constexpr BarsRows kRampRows = {720, 810};
constexpr BarsRows kBottomRows = {810, 1080};
constexpr double kPanel = 240;
constexpr double kBarWidths[] = {206, 206, 206, 204, 206, 206, 206};
constexpr double kStepWidths[] = {103, 103, 103, 103, 102, 102, 103, 103, 103, 103, 103};
constexpr double kBt709Width = 80;
constexpr double kBottomWidths[] = {136, 70, 68, 70, 68, 70, 238, 438, 282};

// One of the three forms, in 10-bit codes of R'G'B'.
struct Form {
  Range range;
  double white;
  double minus_2, plus_2, plus_4;
  double lowest, highest;
  double lowest_until;  // The last column of the ramp's flat start.
  Rgb bt709[6];         // Yellow, cyan, green, magenta, red and blue.
};
// clang-format off
constexpr Form kHlg = {Range::limited, 721, 48, 80, 99, 4, 1019, 798,
    {{713, 719, 316}, {538, 709, 718}, {512, 706, 296}, {651, 286, 705}, {639, 269, 164}, {227, 147, 702}}};
constexpr Form kPq = {Range::limited, 573, 48, 80, 99, 4, 1019, 798,
    {{569, 572, 381}, {485, 566, 571}, {474, 565, 368}, {537, 362, 564}, {531, 351, 257}, {318, 236, 563}}};
constexpr Form kPqFull = {Range::full, 594, 0, 19, 41, 0, 1023, 857,
    {{589, 593, 370}, {491, 586, 592}, {479, 585, 355}, {552, 348, 584}, {545, 335, 225}, {296, 201, 582}}};
// clang-format on

const Form& form_for(const Format& format) {
  const DynamicRange range = dynamic_range_of(format.transfer);
  if (range == DynamicRange::sdr) {
    throw Error(Error::Cause::format,
                "BT.2111 bars are HLG or PQ, but the caps' transfer is neither: ask for "
                "colorimetry=bt2100-hlg or bt2100-pq");
  }
  if (range == DynamicRange::hlg) return kHlg;
  return format.range == Range::full ? kPqFull : kPq;
}

class Layout {
 public:
  explicit Layout(const Form& form) : form_(form) {}

  BarsPatches patches() && {
    add_bars(kFullBarRows, 100);
    add_bars(kBarRows, level(form_.white).red);
    add_stair();
    add_ramp();
    add_bottom();
    return std::move(patches_);
  }

 private:
  Rgb colour(const Rgb& codes) const {
    const auto percent = [&](double code) { return percent_of_table_code(code, form_.range); };
    return {percent(codes.red), percent(codes.green), percent(codes.blue)};
  }
  Rgb level(double code) const { return colour(grey(code)); }
  // In narrow range, deeper codes are multiples of the 10-bit ones.
  Rgb step(double percent) const {
    if (form_.range == Range::full) return grey(percent);
    return level(luma_scale(10, Range::limited).code(percent));
  }

  void add_bars(BarsRows rows, double percent) {
    BarsBand(patches_, rows)
        .flat(kPanel, step(40))
        .flats(kBarWidths, bar_colours(percent))
        .flat(kPanel, step(40));
  }

  void add_stair() {
    BarsBand band(patches_, kStairRows);
    band.flat(kPanel, level(form_.white)).flat(kBarWidths[0], level(form_.lowest));
    for (int i = 0; i <= 10; ++i) band.flat(kStepWidths[i], step(10.0 * i));
    band.flat(kStepWidths[0], level(form_.highest)).flat(kPanel, level(form_.white));
  }

  // One code a pixel, from the middle of one pixel to the middle of another.
  void add_ramp() {
    const Rgb low = level(form_.lowest);
    const Rgb high = level(form_.highest);
    const double start = form_.lowest_until + 0.5;
    const double end = start + form_.highest - form_.lowest;
    patches_.push_back({kRampRows, kPanel, start, low, low, false});
    patches_.push_back({kRampRows, start, end, low, high, false});
    patches_.push_back({kRampRows, end, kBarsWidth, high, high, false});
  }

  void add_bottom() {
    const Rgb black = grey(0);
    BarsBand band(patches_, kBottomRows);
    for (int i = 0; i < 3; ++i) band.flat(kBt709Width, colour(form_.bt709[i]));
    band.flats(kBottomWidths,
               std::array{black, level(form_.minus_2), black, level(form_.plus_2), black,
                          level(form_.plus_4), black, level(form_.white), black});
    for (int i = 3; i < 6; ++i) band.flat(kBt709Width, colour(form_.bt709[i]));
  }

  const Form& form_;
  BarsPatches patches_;
};

}  // namespace

BarsPatches bt2111_patches(const Format& format) {
  require_size(format, "BT.2111", 32, 12);
  return Layout(form_for(format)).patches();
}

}  // namespace testsignal

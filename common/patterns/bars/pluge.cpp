// ITU-R BT.814-4: the PLUGE signal, for setting a display's black.

#include "common/error.h"
#include "common/patterns/bars/colour_bars.h"
#include "common/patterns/size_limit.h"
#include "common/video/colour/transfer.h"

namespace testsignal {
namespace {

// 10-bit codes.
constexpr double kLighter = 80;
constexpr double kDarker = 48;
constexpr double kSdrCentre = 940;
constexpr double kHdrCentre = 399;

constexpr int kStripes = 20;
constexpr double kStripeRows = 10;
constexpr double kFirstStripe = 345;

}  // namespace

BarsPatches pluge_patches(const Format& format) {
  require_size(format, "PLUGE", 16, kBarsHeight / kStripeRows);
  if (format.range == Range::full) {
    throw Error(Error::Cause::format,
                "PLUGE needs a level below black, which full range does not have: ask for a "
                "colorimetry of limited range");
  }
  BarsPatches patches;
  const auto add = [&](double left, double width, double top, double height, double code) {
    BarsBand(patches, {top, top + height}, left).flat(width, grey(percent_of_table_code(code)));
  };
  const bool sdr = dynamic_range_of(format.transfer) == DynamicRange::sdr;
  add(888, 144, 468, 144, sdr ? kSdrCentre : kHdrCentre);
  add(1320, 288, 324, 144, kLighter);
  add(1320, 288, 612, 144, kDarker);
  for (int i = 0; i < kStripes; ++i) {
    add(312, 288, kFirstStripe + 2 * kStripeRows * i, kStripeRows,
        i < kStripes / 2 ? kLighter : kDarker);
  }
  return patches;
}

}  // namespace testsignal

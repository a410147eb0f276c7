#include "common/composite/raster.h"

namespace testsignal {
namespace {

bool rows_suit(const Raster& raster, int rows) {
  const int picture_rows = raster.standard == Standard::pal ? 576 : 480;
  return (rows >= picture_rows && rows <= raster.lines + 1) ||
         std::abs(2 * rows - raster.lines) == 1;
}

}  // namespace

const Raster& raster_for(Standard standard, const Format& format) {
  for (const Raster* raster : {&kNtsc, &kPal, &kPalM}) {
    if (raster->standard == standard) return *raster;
  }
  if (format.width == kPalM.samples && rows_suit(kPalM, format.height)) return kPalM;
  for (const Raster* raster : {&kNtsc, &kPal}) {
    if (rows_suit(*raster, format.height)) return *raster;
  }
  for (const Raster* raster : {&kNtsc, &kPal}) {
    if (format.width == raster->samples) return *raster;
  }
  const double rate = format.frame_rate.value();
  return rate == 25 || rate == 50 ? kPal : kNtsc;
}

}  // namespace testsignal

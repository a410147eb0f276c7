#include "common/patterns/bars/colour_bars.h"

#include "common/video/colour/transfer.h"

namespace testsignal {
namespace {

BarsPatches patches_of(const ColourBars& bars, const Format& format) {
  switch (bars.pattern) {
    case BarsPattern::eg1:
      return eg1_patches(format);
    case BarsPattern::ebu_75:
      return ebu_patches(75);
    case BarsPattern::ebu_100:
      return ebu_patches(100);
    case BarsPattern::bt2111:
      return bt2111_patches(format);
    case BarsPattern::pluge:
      return pluge_patches(format);
    default:
      return rp219_patches(bars.rp219, format);
  }
}

GstVideoColorimetry ycbcr_colorimetry(BarsPattern pattern) {
  constexpr auto kNarrow = GST_VIDEO_COLOR_RANGE_16_235;
  switch (pattern) {
    case BarsPattern::eg1:
      return {kNarrow, GST_VIDEO_COLOR_MATRIX_BT601, GST_VIDEO_TRANSFER_BT601,
              GST_VIDEO_COLOR_PRIMARIES_SMPTE170M};
    case BarsPattern::ebu_75:
    case BarsPattern::ebu_100:
      return {kNarrow, GST_VIDEO_COLOR_MATRIX_BT601, GST_VIDEO_TRANSFER_BT601,
              GST_VIDEO_COLOR_PRIMARIES_BT470BG};
    case BarsPattern::bt2111:
      return {kNarrow, GST_VIDEO_COLOR_MATRIX_BT2020, GST_VIDEO_TRANSFER_ARIB_STD_B67,
              GST_VIDEO_COLOR_PRIMARIES_BT2020};
    default:
      return {kNarrow, GST_VIDEO_COLOR_MATRIX_BT709, GST_VIDEO_TRANSFER_BT709,
              GST_VIDEO_COLOR_PRIMARIES_BT709};
  }
}

}  // namespace

void paint_colour_bars(const ColourBars& bars, const Frame& frame, bool odd_frame) {
  if (bars.pattern == BarsPattern::checkfield) return paint_checkfield(frame, odd_frame);
  BarsIdent ident = {bars.label};
  if (dynamic_range_of(frame.format.transfer) == DynamicRange::pq) {
    ident.percent = 100 * pq_signal(kReferenceWhiteNits);
  }
  paint_patches(patches_of(bars, frame.format), ident, frame);
}

GstVideoColorimetry standard_colorimetry(BarsPattern pattern, const GstVideoFormatInfo& layout) {
  GstVideoColorimetry colorimetry = ycbcr_colorimetry(pattern);
  if (GST_VIDEO_FORMAT_INFO_IS_RGB(&layout)) colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_RGB;
  if (!GST_VIDEO_FORMAT_INFO_IS_YUV(&layout) && pattern != BarsPattern::bt2111 &&
      pattern != BarsPattern::pluge) {
    colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  }
  return colorimetry;
}

}  // namespace testsignal

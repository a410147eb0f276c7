// SMPTE RP 198: the words that make a serial link's scrambler give its hardest runs of bits.

#include <cstring>

#include "common/error.h"
#include "common/patterns/bars/colour_bars.h"
#include "common/text.h"
#include "common/video/wide_row.h"

namespace testsignal {
namespace {

struct Words {
  int luma, chroma;
};
constexpr Words kEqualizer = {0x198, 0x300};
constexpr Words kPhaseLockedLoop = {0x110, 0x200};
// The first luma word of every other frame, so that the link sees both polarities.
constexpr int kPolarityWord = 0x190;

// Rows `first` to `end` - 1 become copies of the one before them.
void repeat_row(const Frame& frame, int first, int end) {
  for (unsigned plane = 0; plane < frame.format.layout->n_planes; ++plane) {
    auto* start = static_cast<uint8_t*>(frame.planes[plane]);
    const ptrdiff_t stride = frame.strides[plane];
    for (int y = first; y < end; ++y) {
      std::memcpy(start + y * stride, start + (first - 1) * stride, std::abs(stride));
    }
  }
}

bool can_hold_checkfield(const GstVideoFormatInfo& layout) {
  return GST_VIDEO_FORMAT_INFO_IS_YUV(&layout) && layout.depth[0] == 10 && layout.w_sub[1] == 1 &&
         layout.h_sub[1] == 0;
}

}  // namespace

void paint_checkfield(const Frame& frame, bool odd_frame) {
  const Format& format = frame.format;
  if (!can_hold_checkfield(*format.layout)) {
    throw Error(Error::Cause::format,
                text("the RP 198 checkfield is exact words of 10-bit 4:2:2, which %s cannot hold: "
                     "ask for v210, UYVP or I422_10LE",
                     format.layout->name));
  }
  WideRow row(format);
  const auto fill = [&](const Words& words, int first, int end) {
    // A packer may take the pixel that completes the last pair.
    for (int x = 0; x <= format.width; ++x) {
      for (int i = 0; i < 3; ++i) row.set_code(x, i, i == 0 ? words.luma : words.chroma);
    }
    // The last row need not be as long as the stride, so it is never copied to.
    row.pack(frame, first);
    repeat_row(frame, first + 1, end - 1);
    row.pack(frame, end - 1);
  };
  fill(kPhaseLockedLoop, format.height / 2, format.height);
  fill(kEqualizer, 0, format.height / 2);
  if (odd_frame) return;
  row.set_code(0, 0, kPolarityWord);
  row.pack(frame, format.scan == Scan::bottom_field_first ? 1 : 0);
}

}  // namespace testsignal

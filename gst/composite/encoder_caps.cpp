#include "gst/composite/encoder_caps.h"

#include "common/composite/picture_lines.h"
#include "common/text.h"
#include "gst/base/video_buffer.h"

namespace testsignal {
namespace {

constexpr const char* kDeepFormat = "Y444_16LE";

}  // namespace

std::string composite_caps(const Raster& raster) {
  return text(
      "video/x-raw, format=GRAY16_LE, width=%d, height=%d, framerate=(fraction)[0, max], "
      "interlace-mode=progressive, pixel-aspect-ratio=1/1",
      raster.samples, raster.lines);
}

std::string picture_caps(const Raster& raster) {
  const PictureWindow window(raster);
  const std::string size =
      text(", width=%d, height=%d, pixel-aspect-ratio=%d/%d", window.width, window.height,
           window.pixel_aspect.numerator, window.pixel_aspect.denominator);
  const std::string rate =
      text(", framerate=%d/%d", raster.frame_rate.numerator, raster.frame_rate.denominator);
  const std::string fields =
      text(", interlace-mode=interleaved, field-order=%s-field-first",
           raster.field_of_line(window.line_of_row(0)) == 0 ? "top" : "bottom");
  // 8 bits come first because videotestsrc widens its 8-bit levels inexactly.
  const std::array<std::string, 3> formats = {", format=Y444", text(", format=%s", kDeepFormat),
                                              ""};
  std::string wanted;
  const std::string frames = size + rate;
  for (const std::string& shape : {frames + fields, frames, size}) {
    for (const std::string& format : formats)
      wanted += text("video/x-raw%s%s; ", format.c_str(), shape.c_str());
  }
  wanted += "video/x-raw" + rate + "; ";
  return wanted + any_video_caps();
}

CapsPtr deepest_for_encoder(CapsPtr caps) {
  int width = 0;
  gst_structure_get_int(gst_caps_get_structure(caps.get(), 0), "width", &width);
  if (width != PictureWindow(kNtsc).width && width != PictureWindow(kPal).width) return caps;
  const CapsPtr wanted(gst_caps_new_simple("video/x-raw", "format", G_TYPE_STRING, kDeepFormat,
                                           "width", G_TYPE_INT, width, nullptr));
  CapsPtr deep(gst_caps_intersect_full(caps.get(), wanted.get(), GST_CAPS_INTERSECT_FIRST));
  return gst_caps_is_empty(deep.get()) ? std::move(caps) : std::move(deep);
}

}  // namespace testsignal

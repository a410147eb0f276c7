#include "gst/composite/signal_caps.h"

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr const char* kStandardField = "composite-standard";

const Raster& raster_named(const char* name) {
  for (const Raster* raster : {&kNtsc, &kPal, &kPalM}) {
    if (g_ascii_strcasecmp(name, raster->name) == 0) return *raster;
  }
  throw Error(Error::Cause::format,
              text("the caps have %s=%s, which is not ntsc, pal or pal-m", kStandardField, name));
}

// 0 if there is none. Caps that were typed have integers.
double code_in(const GstStructure* fields, const char* name) {
  int whole = 0;
  gst_structure_get_int(fields, name, &whole);
  double code = whole;
  gst_structure_get_double(fields, name, &code);
  if (!(code >= 0 && code <= UINT16_MAX)) {
    throw Error(Error::Cause::format, text("the caps have %s=%g, outside 16 bits", name, code));
  }
  return code;
}

}  // namespace

CapsPtr field_caps(const Raster& raster, int width, const Calibration& calibration) {
  const CharsPtr standard(g_ascii_strdown(raster.name, -1));
  const Fraction rate = raster.field_rate();
  const std::string caps = text(
      "video/x-raw, format=GRAY16_LE, width=%d, height=%d, framerate=%d/%d, "
      "interlace-mode=progressive, pixel-aspect-ratio=1/1, %s=%s, blanking-code=(double)%.10g, "
      "white-code=(double)%.10g",
      width, raster.first_field_lines(), rate.numerator, rate.denominator, kStandardField,
      standard.get(), calibration.blanking, calibration.white);
  return CapsPtr(gst_caps_from_string(caps.c_str()));
}

void follow_caps(GstElement* element, CompositeSettings& settings) {
  const ObjectPtr<GstPad> pad(gst_element_get_static_pad(element, "sink"));
  const CapsPtr caps(gst_pad_get_current_caps(pad.get()));
  if (!caps) return;
  const GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  const char* standard = gst_structure_get_string(fields, kStandardField);
  if (standard == nullptr) return;
  if (!settings.signal_is_set) settings.signal = SignalKind::composite;
  if (settings.standard == Standard::automatic) settings.standard = raster_named(standard).standard;

  // videoconvert hands the fields on unchanged. They stay true of full-range grey.
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps.get()) || !GST_VIDEO_INFO_IS_GRAY(&info) ||
      info.colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235) {
    return;
  }
  const int shift = static_cast<int>(GST_VIDEO_INFO_COMP_DEPTH(&info, 0)) - 16;
  for (const auto& [code, name] : {std::pair{&settings.blanking_code, "blanking-code"},
                                   {&settings.white_code, "white-code"}}) {
    if (*code == 0) *code = std::ldexp(code_in(fields, name), shift);
  }
}

}  // namespace testsignal

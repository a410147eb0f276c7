#include "gst/base/source/source_caps.h"

#include "common/error.h"
#include "common/text.h"
#include "gst/base/video_buffer.h"

namespace testsignal {
namespace {

void prefer(GstStructure* fields, const char* name, const char* value) {
  if (gst_structure_has_field(fields, name)) {
    gst_structure_fixate_field_string(fields, name, value);
  } else {
    gst_structure_set(fields, name, G_TYPE_STRING, value, nullptr);
  }
}

// GStreamer's defaults for the format and size. Those for grey name no primaries, and SMPTE RP 37
// wants D65 white.
GstVideoInfo usual_info(const GstStructure* fields) {
  int width = 0;
  int height = 0;
  gst_structure_get(fields, "width", G_TYPE_INT, &width, "height", G_TYPE_INT, &height, nullptr);
  GstVideoInfo info;
  gst_video_info_set_format(
      &info, gst_video_format_from_string(gst_structure_get_string(fields, "format")), width,
      height);
  if (GST_VIDEO_INFO_IS_GRAY(&info)) {
    info.colorimetry.primaries = GST_VIDEO_COLOR_PRIMARIES_BT709;
    info.colorimetry.transfer = GST_VIDEO_TRANSFER_SRGB;
  }
  return info;
}

void fixate_colour(GstStructure* fields, const ColorimetryChoice& choose) {
  const GstVideoInfo info = usual_info(fields);
  const Format format = format_of(info);
  if (const std::string chosen = choose ? choose(format) : ""; !chosen.empty()) {
    prefer(fields, "colorimetry", chosen.c_str());
  }
  if (const CharsPtr usual{gst_video_colorimetry_to_string(&info.colorimetry)}) {
    prefer(fields, "colorimetry", usual.get());
  }
  // Level with the first luma sample, as in ITU-R BT.601 and BT.709. Left unnamed, SD chroma would
  // be taken for centred.
  if (format.has_subsampled_chroma()) prefer(fields, "chroma-site", "mpeg2");
}

}  // namespace

std::string source_caps() {
  return raw_video_caps(kMinSourceSize, kMaxSize) +
         ", interlace-mode=(string){progressive, interleaved, mixed}, "
         "multiview-mode=(string)mono; " +
         field_video_caps(kMinSourceSize, kMaxSize) + ", multiview-mode=(string)mono";
}

CapsPtr frames_if_possible(CapsPtr caps) {
  CapsPtr frames(gst_caps_new_empty());
  for (guint i = 0; i < gst_caps_get_size(caps.get()); ++i) {
    if (!has_field_feature(caps.get(), i))
      gst_caps_append(frames.get(), gst_caps_copy_nth(caps.get(), i));
  }
  return gst_caps_is_empty(frames.get()) ? std::move(caps) : std::move(frames);
}

CapsPtr narrow_if_possible(CapsPtr caps, const std::string& fields) {
  if (gst_caps_get_size(caps.get()) == 0) return caps;
  const std::string media = gst_structure_get_name(gst_caps_get_structure(caps.get(), 0));
  CapsPtr wanted(gst_caps_from_string((media + ", " + fields).c_str()));
  if (!wanted) throw Error(Error::Cause::format, "these are not caps fields: " + fields);
  gst_caps_set_features_simple(wanted.get(), gst_caps_features_new_any());
  // Downstream's order decides among its structures, and ours among the values within one.
  for (guint i = 0; i < gst_caps_get_size(caps.get()); ++i) {
    const CapsPtr one(gst_caps_copy_nth(caps.get(), i));
    CapsPtr both(gst_caps_intersect_full(wanted.get(), one.get(), GST_CAPS_INTERSECT_FIRST));
    if (!gst_caps_is_empty(both.get())) return both;
  }
  return caps;
}

CapsPtr fixate_source_caps(CapsPtr caps, const ColorimetryChoice& choose) {
  caps.reset(gst_caps_make_writable(gst_caps_truncate(caps.release())));
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  gst_structure_fixate_field(fields, "format");
  gst_structure_fixate_field_nearest_int(fields, "width", 1920);
  gst_structure_fixate_field_nearest_int(fields, "height", 1080);
  gst_structure_fixate_field_nearest_fraction(fields, "framerate", 30, 1);
  if (gst_structure_has_field(fields, "pixel-aspect-ratio")) {
    gst_structure_fixate_field_nearest_fraction(fields, "pixel-aspect-ratio", 1, 1);
  } else {
    gst_structure_set(fields, "pixel-aspect-ratio", GST_TYPE_FRACTION, 1, 1, nullptr);
  }
  prefer(fields, "interlace-mode", "progressive");
  // Single fields get no field-order: with one, GStreamer 1.22 maps each as a whole frame.
  if (g_strcmp0(gst_structure_get_string(fields, "interlace-mode"), "interleaved") == 0) {
    prefer(fields, "field-order", "top-field-first");
  }
  fixate_colour(fields, choose);
  return CapsPtr(gst_caps_fixate(caps.release()));
}

void explain_refusal(GstPad* pad) {
  const CapsPtr offered(gst_pad_get_pad_template_caps(pad));
  const CapsPtr wanted(gst_pad_peer_query_caps(pad, nullptr));
  if (gst_caps_can_intersect(offered.get(), wanted.get())) return;
  const CapsPtr featureless(gst_caps_from_string("video/x-raw, interlace-mode=alternate"));
  if (!gst_caps_is_empty(wanted.get()) && gst_caps_is_subset(wanted.get(), featureless.get())) {
    throw Error(Error::Cause::format, kFieldFeatureAdvice);
  }
  throw Error(Error::Cause::format,
              text("this source makes raw video from %dx%d to %dx%d, but downstream wants %.300s",
                   kMinSourceSize, kMinSourceSize, kMaxSize, kMaxSize,
                   CharsPtr(gst_caps_to_string(wanted.get())).get()));
}

}  // namespace testsignal

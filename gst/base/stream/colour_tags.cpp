#include "gst/base/stream/colour_tags.h"

namespace testsignal {
namespace {

constexpr int kTallestSd = 576;

// GstVideoInfo drops the matrix of RGB caps, and all the colorimetry of Y'CbCr caps that name no
// matrix. Decoders give such caps for full-range video, which would then be read as limited.
GstVideoColorimetry named_colorimetry(const GstVideoInfo& info, const GstStructure& fields) {
  const char* spelling = gst_structure_get_string(&fields, "colorimetry");
  GstVideoColorimetry named{};
  if (spelling == nullptr || !gst_video_colorimetry_from_string(&named, spelling)) return {};
  if (named.matrix == GST_VIDEO_COLOR_MATRIX_RGB) {
    // Such as sRGB on Y'CbCr: it describes other pixels, and GStreamer ignores all of it.
    if (!GST_VIDEO_INFO_IS_RGB(&info)) return {};
    named.matrix = GST_VIDEO_COLOR_MATRIX_UNKNOWN;
  }
  return named;
}

GstVideoChromaSite named_site(const GstStructure& fields) {
  const char* spelling = gst_structure_get_string(&fields, "chroma-site");
  return spelling != nullptr ? gst_video_chroma_site_from_string(spelling)
                             : GST_VIDEO_CHROMA_SITE_UNKNOWN;
}

// GStreamer's default centres all SD chroma, but no television standard centres that of 4:2:2.
GstVideoChromaSite usual_site(const GstVideoInfo& info) {
  if (!GST_VIDEO_INFO_IS_YUV(&info)) return GST_VIDEO_CHROMA_SITE_UNKNOWN;
  const bool centred = info.finfo->h_sub[1] > 0 && info.height <= kTallestSd;
  return centred ? GST_VIDEO_CHROMA_SITE_JPEG : GST_VIDEO_CHROMA_SITE_MPEG2;
}

// Each of GStreamer's colour enums has 0 for unknown.
template <class Tag>
bool fill_in(Tag& tag, Tag usual) {
  const bool open = tag == Tag{};
  if (open) tag = usual;
  return open;
}

}  // namespace

Format tagged_format(GstVideoInfo info, const GstStructure& fields) {
  const bool subsampled = format_of(info).has_subsampled_chroma();
  const bool yuv = GST_VIDEO_INFO_IS_YUV(&info);
  GstVideoInfo usual;
  gst_video_info_set_format(&usual, GST_VIDEO_INFO_FORMAT(&info), info.width, info.height);

  GstVideoColorimetry& tags = info.colorimetry;
  tags = named_colorimetry(info, fields);
  info.chroma_site = named_site(fields);
  const Assumed assumed = {
      .range = fill_in(tags.range, usual.colorimetry.range),
      .matrix = fill_in(tags.matrix, usual.colorimetry.matrix) && yuv,
      .transfer = fill_in(tags.transfer, usual.colorimetry.transfer),
      .primaries = fill_in(tags.primaries, usual.colorimetry.primaries),
      .chroma_site = fill_in(info.chroma_site, usual_site(info)) && subsampled};
  Format format = format_of(info);
  format.assumed = assumed;
  return format;
}

}  // namespace testsignal

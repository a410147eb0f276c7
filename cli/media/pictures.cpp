#include "cli/media/pictures.h"

extern "C" {
#include <libavutil/mastering_display_metadata.h>
}

#include <array>
#include <cmath>

#include "common/text.h"

namespace testsignal::cli {
namespace {

constexpr std::pair<AVChromaLocation, GstVideoChromaSite> kSitings[] = {
    {AVCHROMA_LOC_LEFT, GST_VIDEO_CHROMA_SITE_MPEG2},
    {AVCHROMA_LOC_CENTER, GST_VIDEO_CHROMA_SITE_JPEG},
    {AVCHROMA_LOC_TOPLEFT, GST_VIDEO_CHROMA_SITE_COSITED},
    {AVCHROMA_LOC_TOP, GST_VIDEO_CHROMA_SITE_V_COSITED},
};

// In these, a frame that is not flagged as interlaced is said to be progressive.
bool states_its_scan(AVCodecID codec) {
  return codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_MPEG2VIDEO ||
         codec == AV_CODEC_ID_PRORES || codec == AV_CODEC_ID_DNXHD || codec == AV_CODEC_ID_VC1;
}

std::string name_of(AVColorRange range) { return range == AVCOL_RANGE_JPEG ? "full" : "limited"; }
std::string name_of(AVFieldOrder scan) {
  return scan == AV_FIELD_TT   ? "top-field-first"
         : scan == AV_FIELD_BB ? "bottom-field-first"
                               : "progressive";
}
std::string or_reserved(const char* name) { return name != nullptr ? name : "reserved"; }
// Several codes mean the same, and are no disagreement.
std::string name_of(AVColorSpace matrix) {
  const bool is_601 = matrix == AVCOL_SPC_BT470BG || matrix == AVCOL_SPC_SMPTE170M;
  return is_601 ? "bt601" : or_reserved(av_color_space_name(matrix));
}
std::string name_of(AVColorTransferCharacteristic transfer) {
  const bool is_709 = transfer == AVCOL_TRC_SMPTE170M || transfer == AVCOL_TRC_BT2020_10 ||
                      transfer == AVCOL_TRC_BT2020_12;
  return is_709 ? "bt709" : or_reserved(av_color_transfer_name(transfer));
}
std::string name_of(AVColorPrimaries primaries) {
  return or_reserved(av_color_primaries_name(primaries));
}

std::string disagreement(const char* tag, const std::string& outer, const std::string& inner,
                         const char* believed) {
  return text("the container says that the %s is %s, and the bitstream %s; the %s was believed",
              tag, outer.c_str(), inner.c_str(), believed);
}

std::string colorimetry_text(const Tags& tags, const GstVideoFormatInfo& layout) {
  GstVideoColorimetry colours = {tags.range == AVCOL_RANGE_UNSPECIFIED
                                     ? GST_VIDEO_COLOR_RANGE_UNKNOWN
                                 : tags.range == AVCOL_RANGE_JPEG ? GST_VIDEO_COLOR_RANGE_0_255
                                                                  : GST_VIDEO_COLOR_RANGE_16_235,
                                 gst_video_color_matrix_from_iso(tags.matrix),
                                 gst_video_transfer_function_from_iso(tags.transfer),
                                 gst_video_color_primaries_from_iso(tags.primaries)};
  const bool is_yuv = GST_VIDEO_FORMAT_INFO_IS_YUV(&layout);
  if (!is_yuv || colours.matrix == GST_VIDEO_COLOR_MATRIX_RGB) {
    colours.matrix = GST_VIDEO_FORMAT_INFO_IS_RGB(&layout) ? GST_VIDEO_COLOR_MATRIX_RGB
                                                           : GST_VIDEO_COLOR_MATRIX_UNKNOWN;
  }
  const CharsPtr name(gst_video_colorimetry_to_string(&colours));
  return name ? text(", colorimetry=(string)%s", name.get()) : "";
}

}  // namespace

AVChromaLocation siting_of(GstVideoChromaSite site) {
  for (const auto& [ffmpeg, gstreamer] : kSitings) {
    if (gstreamer == site) return ffmpeg;
  }
  return AVCHROMA_LOC_UNSPECIFIED;
}

Tags tags_of(const AVStream& stream) {
  const AVCodecParameters& given = *stream.codecpar;
  // FFmpeg's decoders go by the first letter, whatever its header says of TB and BT.
  const AVFieldOrder scan = given.field_order == AV_FIELD_TB   ? AV_FIELD_TT
                            : given.field_order == AV_FIELD_BT ? AV_FIELD_BB
                                                               : given.field_order;
  return {given.color_range,         given.color_space,     given.color_trc,
          given.color_primaries,     given.chroma_location, scan,
          stream.sample_aspect_ratio};
}

PictureMaker::PictureMaker(const AVStream& stream, const Tags& container, AVRational rate,
                           Input::Account& account)
    : stream_(stream), container_(container), rate_(rate), account_(account) {}

// As FFmpeg's own programs settle them.
Tags PictureMaker::settled_tags(const AVFrame& frame) {
  const auto settle = [&](const char* tag, auto outer, auto inner, auto unsaid) {
    if (inner == unsaid) return outer;
    if (outer != unsaid && name_of(outer) != name_of(inner)) {
      account_.note(disagreement(tag, name_of(outer), name_of(inner), "bitstream"));
    }
    return inner;
  };
  AVFieldOrder scan = field_order_of(frame);
  if (scan == AV_FIELD_PROGRESSIVE && !states_its_scan(stream_.codecpar->codec_id)) {
    scan = AV_FIELD_UNKNOWN;
  }
  Tags tags = {
      settle("range", container_.range, frame.color_range, AVCOL_RANGE_UNSPECIFIED),
      settle("matrix", container_.matrix, frame.colorspace, AVCOL_SPC_UNSPECIFIED),
      settle("transfer", container_.transfer, frame.color_trc, AVCOL_TRC_UNSPECIFIED),
      settle("set of primaries", container_.primaries, frame.color_primaries,
             AVCOL_PRI_UNSPECIFIED),
      frame.chroma_location != AVCHROMA_LOC_UNSPECIFIED ? frame.chroma_location : container_.siting,
      settle("scan", container_.scan, scan, AV_FIELD_UNKNOWN),
      container_.aspect.num > 0 ? container_.aspect : frame.sample_aspect_ratio};
  if (tags.scan == AV_FIELD_UNKNOWN) tags.scan = AV_FIELD_PROGRESSIVE;

  const AVRational inner = frame.sample_aspect_ratio;
  constexpr double kRoundedSize = 0.005;
  if (inner.num > 0 && std::abs(av_q2d(inner) / av_q2d(tags.aspect) - 1) > kRoundedSize) {
    account_.note(disagreement("pixel aspect ratio",
                               text("%d:%d", tags.aspect.num, tags.aspect.den),
                               text("%d:%d", inner.num, inner.den), "container"));
  }
  // Grey is full range unless it says otherwise, also where it gains neutral chroma here.
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format));
  if (tags.range == AVCOL_RANGE_UNSPECIFIED &&
      (layout.nb_components < 3 || std::string_view(layout.name).starts_with("yuvj"))) {
    tags.range = AVCOL_RANGE_JPEG;
  }
  return tags;
}

// The matrix takes a stored (x, y) to a shown (a x + c y, b x + d y).
Orientation PictureMaker::orientation_of(const AVFrame& frame) {
  std::array<int32_t, 9> matrix{};
  const void* given = side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX, sizeof matrix);
  if (given == nullptr) given = side_data(stream_, AV_PKT_DATA_DISPLAYMATRIX, sizeof matrix);
  if (given == nullptr) return {};
  std::memcpy(matrix.data(), given, sizeof matrix);
  const int32_t a = matrix[0], b = matrix[1], c = matrix[3], d = matrix[4];
  Orientation turn;
  if (b == 0 && c == 0) {
    turn = {false, a < 0, d < 0};
  } else if (a == 0 && d == 0) {
    turn = {true, c < 0, b < 0};
  } else {
    account_.note("the rotation tag is no multiple of 90°, and was not applied");
  }
  if (turn != Orientation()) account_.note("the picture was turned as its rotation tag says");
  return turn;
}

std::string PictureMaker::caps_text(const AVFrame& frame, const GstVideoMeta& stored,
                                    const Tags& tags, bool transposed) {
  const GstVideoFormatInfo& layout = *gst_video_format_get_info(stored.format);
  std::string caps = text("video/x-raw, format=%s, width=%u, height=%u, framerate=%d/%d",
                          layout.name, stored.width, stored.height, rate_.num, rate_.den);
  if (tags.aspect.num > 0 && tags.aspect.den > 0) {
    const AVRational aspect = transposed ? av_inv_q(tags.aspect) : tags.aspect;
    caps += text(", pixel-aspect-ratio=%d/%d", aspect.num, aspect.den);
  }
  caps += is_mixed_ ? ", interlace-mode=mixed"
          : tags.scan == AV_FIELD_PROGRESSIVE
              ? ", interlace-mode=progressive"
              : ", interlace-mode=interleaved, field-order=" + name_of(tags.scan);
  caps += colorimetry_text(tags, layout);
  for (const auto& [ffmpeg, gstreamer] : kSitings) {
    if (ffmpeg != tags.siting || layout.w_sub[1] == 0) continue;
    caps += text(", chroma-site=%s", CharsPtr(gst_video_chroma_site_to_string(gstreamer)).get());
  }

  // A bitstream states it only now and then.
  AVContentLightMetadata light;
  const void* given = side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, sizeof light);
  if (given == nullptr && light_level_.empty()) {
    given = side_data(stream_, AV_PKT_DATA_CONTENT_LIGHT_LEVEL, sizeof light);
  }
  if (given != nullptr) {
    std::memcpy(&light, given, sizeof light);
    light_level_ = text(", content-light-level=(string)%u:%u", light.MaxCLL, light.MaxFALL);
  }
  return caps + light_level_;
}

Piece PictureMaker::make(const AVFrame& decoded, int64_t time_ns, int64_t duration_ns) {
  const auto format = static_cast<AVPixelFormat>(decoded.format);
  const AvFramePtr converted = needs_rgb(format) ? as_rgb(decoded) : nullptr;
  if (converted && av_pix_fmt_desc_get(format)->comp[0].depth > 8) {
    account_.note(text("the pixels, %s, were converted to 16-bit codes from 0 to 100 %%",
                       av_get_pix_fmt_name(format)));
  }
  const AVFrame& frame = converted ? *converted : decoded;
  const Orientation turn = orientation_of(frame);
  Tags tags = settled_tags(frame);
  if (turn.transposed) tags.scan = AV_FIELD_PROGRESSIVE;
  if (turn.mirrored_y && tags.scan != AV_FIELD_PROGRESSIVE && frame.height % 2 == 0) {
    tags.scan = tags.scan == AV_FIELD_TT ? AV_FIELD_BB : AV_FIELD_TT;
  }
  if (first_scan_ == AV_FIELD_UNKNOWN) first_scan_ = tags.scan;
  is_mixed_ = is_mixed_ || tags.scan != first_scan_;

  const bool is_rgb = (av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame.format))->flags &
                       AV_PIX_FMT_FLAG_RGB) != 0;
  BufferPtr buffer = buffer_of(
      frame, tags.range == AVCOL_RANGE_JPEG || (is_rgb && tags.range != AVCOL_RANGE_MPEG), turn);
  buffer->pts = time_ns;
  if (duration_ns > 0) buffer->duration = duration_ns;
  if (tags.scan != AV_FIELD_PROGRESSIVE) {
    GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
  }
  if (tags.scan == AV_FIELD_TT) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
  if (frame.repeat_pict == 1) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_RFF);

  std::string caps =
      caps_text(frame, *gst_buffer_get_video_meta(buffer.get()), tags, turn.transposed);
  if (caps != caps_text_) {
    caps_ = parse_caps(caps);
    caps_text_ = std::move(caps);
  }
  return {.caps = caps_, .buffer = std::move(buffer)};
}

}  // namespace testsignal::cli

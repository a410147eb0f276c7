#include "gst/timecode/timecode_meta.h"

#include <gst/video/video.h>

#include "common/timecode/word.h"
#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

constexpr const char* kUserBitsMeta = "GstTestSignalUserBitsMeta";
constexpr const char* kUserBitsField = "user-bits";

// Without tags, so that filters which change the picture pass it on.
const GstMetaInfo* user_bits_info() {
  static const GstMetaInfo* const info = [] {
    const gchar* tags[] = {nullptr};
    return gst_meta_register_custom(kUserBitsMeta, tags, nullptr, nullptr, nullptr);
  }();
  return info;
}

GstStructure* user_bits_of(GstBuffer* buffer) {
  GstMeta* meta = gst_buffer_get_meta(buffer, user_bits_info()->api);
  return meta != nullptr ? gst_custom_meta_get_structure(reinterpret_cast<GstCustomMeta*>(meta))
                         : nullptr;
}

FrameRate rate_for_gstreamer(FrameRate rate) {
  const FrameRate exact = standard_rate(rate);
  GstVideoTimeCode midnight{};
  midnight.config.fps_n = exact.numerator;
  midnight.config.fps_d = exact.denominator;
  return gst_video_time_code_is_valid(&midnight) ? exact : FrameRate{rate.nominal(), 1};
}

}  // namespace

std::optional<TimecodeMeta> get_timecode_meta(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* found = gst_buffer_get_video_time_code_meta(buffer);
  if (found == nullptr) return std::nullopt;
  const GstVideoTimeCode& code = found->tc;
  TimecodeMeta meta{.timecode = from_gstreamer(code),
                    .rate = rate_of(code),
                    .interlaced = (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_INTERLACED) != 0,
                    .field_count = code.field_count};
  if (meta.rate.nominal() > kMaxTimecodeRate || !exists(meta.timecode, meta.rate)) {
    return std::nullopt;
  }
  if (const GstStructure* bits = user_bits_of(buffer)) {
    gst_structure_get_uint(bits, kUserBitsField, &meta.user_bits);
  }
  return meta;
}

void set_timecode_meta(GstBuffer* buffer, const TimecodeMeta& meta) {
  const Timecode& time = meta.timecode;
  check_exists(time, meta.rate);
  remove_timecode_metas(buffer);
  const FrameRate rate = rate_for_gstreamer(meta.rate);
  const unsigned flags = (time.drop_frame ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : 0) |
                         (meta.interlaced ? GST_VIDEO_TIME_CODE_FLAGS_INTERLACED : 0);
  gst_buffer_add_video_time_code_meta_full(
      buffer, rate.numerator, rate.denominator, nullptr, static_cast<GstVideoTimeCodeFlags>(flags),
      time.hours, time.minutes, time.seconds, time.frames, meta.field_count);
  set_user_bits_meta(buffer, meta.user_bits);
}

void set_user_bits_meta(GstBuffer* buffer, uint32_t user_bits) {
  if (user_bits_of(buffer) == nullptr) {
    if (user_bits == 0) return;
    gst_buffer_add_custom_meta(buffer, kUserBitsMeta);
  }
  gst_structure_set(user_bits_of(buffer), kUserBitsField, G_TYPE_UINT, user_bits, nullptr);
}

FrameRate word_rate_or_none(FrameRate rate) {
  if (rate.numerator != 0) check_word_rate(rate);
  return rate;
}

void remove_timecode_metas(GstBuffer* buffer) {
  gst_buffer_foreach_meta(
      buffer,
      [](GstBuffer*, GstMeta** meta, gpointer) -> gboolean {
        const GstMetaInfo* info = (*meta)->info;
        if ((info->api == GST_VIDEO_TIME_CODE_META_API_TYPE || info == user_bits_info()) &&
            !GST_META_FLAG_IS_SET(*meta, GST_META_FLAG_LOCKED)) {
          *meta = nullptr;
        }
        return TRUE;
      },
      nullptr);
}

}  // namespace testsignal

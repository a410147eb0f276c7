#include "gst/base/fields/field_sequence.h"

#include "common/error.h"

namespace testsignal {
namespace {

// A field whose partner was lost, and the partner of the next one lost, are three fields apart.
bool are_neighbours(GstClockTime a, GstClockTime b, Fraction rate) {
  if (!GST_CLOCK_TIME_IS_VALID(a) || !GST_CLOCK_TIME_IS_VALID(b) || rate.numerator <= 0)
    return true;
  return std::max(a, b) - std::min(a, b) <
         gst_util_uint64_scale(GST_SECOND, rate.denominator, rate.numerator);
}

int first_parity(const VideoCaps& caps, GstBuffer* field, int parity, bool reverse) {
  if (GST_VIDEO_INFO_FIELD_ORDER(&caps.info) != GST_VIDEO_FIELD_ORDER_UNKNOWN) {
    return caps.format.field_of_row(0);
  }
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(field);
  const bool later =
      meta != nullptr && meta->tc.field_count > 0 ? meta->tc.field_count > 1 : reverse;
  return later ? 1 - parity : parity;
}

}  // namespace

FieldSequence::Place FieldSequence::next(const VideoCaps& caps, GstBuffer* field,
                                         const GstSegment& segment) {
  if (!GST_BUFFER_FLAG_IS_SET(field, GST_VIDEO_BUFFER_FLAG_ONEFIELD)) {
    throw Error(Error::Cause::format,
                "the caps say interlace-mode=alternate, but the buffer is flagged as neither the "
                "top field nor the bottom one");
  }
  const bool reverse = segment.rate < 0;
  const int parity = GST_BUFFER_FLAG_IS_SET(field, GST_VIDEO_BUFFER_FLAG_TFF) ? 0 : 1;
  if (!first_parity_) first_parity_ = first_parity(caps, field, parity, reverse);
  const int number = parity ^ *first_parity_;
  const bool opens = (number == 1) == reverse;
  const bool completes =
      !opens && opened_at_ && are_neighbours(*opened_at_, field->pts, caps.format.frame_rate);
  opened_at_ = opens ? std::optional(field->pts) : std::nullopt;
  return {parity, number, opens, completes};
}

guint field_flags(int parity) {
  return GST_VIDEO_BUFFER_FLAG_INTERLACED |
         (parity == 0 ? GST_VIDEO_BUFFER_FLAG_TOP_FIELD : GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
}

void set_field_count(GstBuffer* buffer, guint count) {
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_TIME_CODE_META_API_TYPE)) {
    GstVideoTimeCode& code = reinterpret_cast<GstVideoTimeCodeMeta*>(meta)->tc;
    if ((code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_INTERLACED) != 0) code.field_count = count;
  }
}

}  // namespace testsignal

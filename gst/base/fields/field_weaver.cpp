#include "gst/base/fields/field_weaver.h"

namespace testsignal {
namespace {

BufferPtr without_memory(GstBuffer* field) {
  BufferPtr bare(gst_buffer_new());
  gst_buffer_copy_into(bare.get(), field, GST_BUFFER_COPY_METADATA, 0, -1);
  GST_BUFFER_FLAG_UNSET(bare.get(), GST_BUFFER_FLAG_GAP);
  GST_BUFFER_FLAG_UNSET(bare.get(), GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  set_field_count(bare.get(), 0);
  return bare;
}

// Some elements stamp both fields with the whole frame's times.
void join_times(GstBuffer* frame, const GstBuffer* partner) {
  const auto is_timed = [](const GstBuffer* field) {
    return GST_BUFFER_PTS_IS_VALID(field) && GST_BUFFER_DURATION_IS_VALID(field);
  };
  const GstClockTime start = std::min(frame->pts, partner->pts);
  frame->duration =
      is_timed(frame) && is_timed(partner)
          ? std::max(frame->pts + frame->duration, partner->pts + partner->duration) - start
          : GST_CLOCK_TIME_NONE;
  frame->pts = start;
}

}  // namespace

FieldSequence::Place FieldWeaver::add(const VideoCaps& caps, GstBuffer* field,
                                      const GstSegment& segment, const Take& take) {
  const FieldSequence::Place place = sequence_.next(caps, field, segment);
  {
    const MappedFrame mapped(caps, field, GST_MAP_READ);
    const Frame& rows = mapped.frame();
    const std::array crop = {rows.left, rows.top, rows.format.width, rows.format.height};
    if (!place.completes || crop != waiting_crop_) give_up(take);
    Format format = caps.format;
    format.scan = place.scan();
    woven_.fit(format, rows);
    woven_.weave_in(rows, place.parity);
    waiting_crop_ = crop;
  }
  if (const BufferPtr first = std::move(waiting_)) {
    join_times(first.get(), field);
    take({woven_.frame(), first.get(), true});
  } else {
    waiting_ = without_memory(field);
    waiting_parity_ = place.parity;
    if (!place.opens) give_up(take);
  }
  return place;
}

void FieldWeaver::give_up(const Take& take) {
  const BufferPtr lone = std::move(waiting_);
  if (!lone) return;
  woven_.repeat(waiting_parity_);
  take({woven_.frame(), lone.get(), false});
}

void FieldWeaver::reset() {
  sequence_ = {};
  waiting_.reset();
}

}  // namespace testsignal

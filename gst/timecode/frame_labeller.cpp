#include "gst/timecode/frame_labeller.h"

#include <cmath>

#include "gst/base/handles.h"

namespace testsignal {
namespace {

std::optional<int64_t> stream_time_of(const GstSegment& segment, GstClockTime timestamp) {
  if (segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(timestamp)) return std::nullopt;
  guint64 time = 0;
  const int sign = gst_segment_to_stream_time_full(&segment, GST_FORMAT_TIME, timestamp, &time);
  if (sign == 0 || time > G_MAXINT64) return std::nullopt;
  return sign * static_cast<int64_t>(time);
}

double frame_seconds(FrameRate rate) { return 1.0 * rate.denominator / rate.numerator; }

bool is_live(GstPad* sink) {
  const MiniObjectPtr<GstQuery> query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(sink, query.get()))
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != FALSE;
}

}  // namespace

void FrameLabeller::follow(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) jam_.reset();
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEGMENT) return;
  const GstSegment* segment = nullptr;
  gst_event_parse_segment(event, &segment);
  counter_.restart(stream_time_of(*segment, segment->start).value_or(0));
}

Timecode FrameLabeller::next(GstPad* sink, const GstSegment& segment, const GstBuffer* frame,
                             const Rule& rule) {
  check_exists(rule.start.timecode, rule.rate);
  FrameCounter::Timing timing;
  timing.stream_time_ns = stream_time_of(segment, frame->pts);
  if (frame->duration <= G_MAXINT64) timing.duration_ns = frame->duration;
  timing.reverse = segment.rate * segment.applied_rate < 0;
  int64_t number = counter_.next(timing, rule.rate);
  if (!first_frame_) first_frame_ = {number, rule.rate};

  if (rule.start.clock != StartTime::Clock::none) {
    const GstClockTime running_time =
        segment.format == GST_FORMAT_TIME
            ? gst_segment_to_running_time(&segment, GST_FORMAT_TIME, frame->pts)
            : GST_CLOCK_TIME_NONE;
    return advance(start_by_clock(sink, running_time, number, rule), number, rule.rate);
  }
  if (rule.count_from == CountFrom::first_frame) {
    number -= std::llround(static_cast<double>(first_frame_->number) *
                           frame_seconds(first_frame_->rate) / frame_seconds(rule.rate));
  }
  return advance(rule.start.timecode, number, rule.rate);
}

Timecode FrameLabeller::start_by_clock(GstPad* sink, GstClockTime running_time, int64_t number,
                                       const Rule& rule) {
  if (!jam_) jam_ = Jam{is_live(sink)};
  const int64_t running_ns =
      running_time < G_MAXINT64 / 2 ? running_time : jam_->next_running_time_ns;
  const int64_t frame_ns = std::llround(frame_seconds(rule.rate) * GST_SECOND);
  jam_->next_running_time_ns = running_ns + frame_ns;
  const int64_t time_ns =
      jam_->wall.time_at(GST_PAD_PARENT(sink), running_ns, jam_->live, rule.start.clock);
  return jam_->count.start(number, time_ns + frame_ns / 2, rule.rate);
}

}  // namespace testsignal

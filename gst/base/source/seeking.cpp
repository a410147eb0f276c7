#include "gst/base/source/seeking.h"

#include <algorithm>

#include "gst/base/element.h"
#include "gst/base/handles.h"

namespace testsignal {
namespace {

bool segment_has_stop(GstBaseSrc* source) {
  GST_OBJECT_LOCK(source);
  const bool has_stop = GST_CLOCK_TIME_IS_VALID(source->segment.stop);
  GST_OBJECT_UNLOCK(source);
  return has_stop;
}

// The event, with a stop if it is a reverse seek. Null if it needs one and none is known.
EventPtr with_stop(GstBaseSrc* source, EventPtr event) {
  if (GST_EVENT_TYPE(event.get()) != GST_EVENT_SEEK) return event;
  double rate = 0;
  GstFormat unit = GST_FORMAT_UNDEFINED;
  GstSeekFlags flags = GST_SEEK_FLAG_NONE;
  GstSeekType start_type = GST_SEEK_TYPE_NONE;
  GstSeekType stop_type = GST_SEEK_TYPE_NONE;
  gint64 start = 0;
  gint64 stop = 0;
  gst_event_parse_seek(event.get(), &rate, &unit, &flags, &start_type, &start, &stop_type, &stop);
  if (rate > 0 || (stop_type == GST_SEEK_TYPE_SET && stop >= 0) ||
      (stop_type == GST_SEEK_TYPE_NONE && segment_has_stop(source))) {
    return event;
  }

  gint64 end = -1;
  if (!gst_pad_query_duration(source->srcpad, unit, &end) || end < 0) return nullptr;
  if (stop_type == GST_SEEK_TYPE_END) end += std::min<gint64>(stop, 0);
  if (end < (start_type == GST_SEEK_TYPE_SET ? std::max<gint64>(start, 0) : 0)) return nullptr;
  EventPtr stopped(
      gst_event_new_seek(rate, unit, flags, start_type, start, GST_SEEK_TYPE_SET, end));
  gst_event_set_seqnum(stopped.get(), gst_event_get_seqnum(event.get()));
  return stopped;
}

}  // namespace

void make_seekable(GstElementClass* klass) {
  GstBaseSrcClass* source = GST_BASE_SRC_CLASS(klass);
  source->is_seekable = [](GstBaseSrc*) -> gboolean { return TRUE; };
  source->event = [](GstBaseSrc* src, GstEvent* event) -> gboolean {
    const EventPtr served = with_stop(src, EventPtr(gst_event_ref(event)));
    return served && class_of<GstBaseSrcClass>(GST_TYPE_BASE_SRC)->event(src, served.get());
  };
  klass->send_event = [](GstElement* element, GstEvent* event) -> gboolean {
    EventPtr served = with_stop(GST_BASE_SRC_CAST(element), EventPtr(event));
    return served &&
           class_of<GstElementClass>(GST_TYPE_BASE_SRC)->send_event(element, served.release());
  };
}

bool begin_source_seek(GstBaseSrc* source, GstSegment& segment) {
  if (segment.rate < 0) {
    if (!GST_CLOCK_TIME_IS_VALID(segment.stop)) return false;
    // The buffers given so far would otherwise be missing from the start of the stream.
    source->num_buffers_left = source->num_buffers;
  }
  segment.time = segment.start;
  return true;
}

}  // namespace testsignal

// A filter that is being stopped has its source pad flush a moment before its sink pad. GStreamer
// takes an event that is refused in between for a fault, and the source posts a stream error.
#pragma once

#include <gst/gst.h>

#include "gst/base/handles.h"

namespace testsignal {

// Makes `filter` answer such an event with GST_FLOW_FLUSHING. Other answers stay as they were.
// Sources and sinks are left alone. Call it once, before the element starts.
inline void stop_without_error(GstElement* filter) {
  const ObjectPtr<GstPad> sink(gst_element_get_static_pad(filter, "sink"));
  if (!sink || filter->numsrcpads == 0) return;
  const GstPadEventFullFunction answer = [](GstPad* pad, GstObject* parent, GstEvent* event) {
    const bool caps = GST_EVENT_TYPE(event) == GST_EVENT_CAPS;
    if (reinterpret_cast<GstPadEventFunction>(pad->eventdata)(pad, parent, event)) {
      return GST_FLOW_OK;
    }
    const ObjectPtr<GstPad> source(gst_element_get_static_pad(GST_ELEMENT(parent), "src"));
    GST_OBJECT_LOCK(source.get());
    const bool flushing = GST_PAD_IS_FLUSHING(source.get());
    GST_OBJECT_UNLOCK(source.get());
    if (flushing) return GST_FLOW_FLUSHING;
    return caps ? GST_FLOW_NOT_NEGOTIATED : GST_FLOW_ERROR;
  };
  gst_pad_set_event_full_function_full(
      sink.get(), answer, reinterpret_cast<gpointer>(GST_PAD_EVENTFUNC(sink.get())), nullptr);
}

}  // namespace testsignal

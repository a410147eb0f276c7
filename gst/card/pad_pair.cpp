#include "gst/card/pad_pair.h"

#include "gst/base/handles.h"

namespace testsignal {

void PadPair::add_templates(GstElementClass* klass, const std::string& name,
                            const std::string& caps) {
  const CapsPtr parsed(gst_caps_from_string(caps.c_str()));
  for (const GstPadDirection direction : {GST_PAD_SINK, GST_PAD_SRC}) {
    const std::string whole = name + (direction == GST_PAD_SINK ? "_sink" : "_src");
    gst_element_class_add_pad_template(
        klass, gst_pad_template_new(whole.c_str(), direction, GST_PAD_ALWAYS, parsed.get()));
  }
}

PadPair::PadPair(GstElement* element, const std::string& name, Watchers watchers)
    : watchers_(std::move(watchers)),
      sink_(add_pad(element, name + "_sink")),
      source_(add_pad(element, name + "_src")) {
  gst_pad_set_chain_function(
      sink_, [](GstPad* pad, GstObject*, GstBuffer* buffer) { return of(pad).pass(buffer); });
  gst_pad_set_event_full_function(
      sink_, [](GstPad* pad, GstObject*, GstEvent* event) { return of(pad).pass(event); });
}

GstPad* PadPair::add_pad(GstElement* element, const std::string& name) {
  GstPad* pad =
      gst_pad_new_from_template(gst_element_get_pad_template(element, name.c_str()), name.c_str());
  gst_pad_set_element_private(pad, this);
  GST_PAD_SET_PROXY_CAPS(pad);
  GST_PAD_SET_PROXY_ALLOCATION(pad);
  const GstPadIterIntLinkFunction links = [](GstPad* from, GstObject*) {
    const PadPair& pair = of(from);
    GValue other = G_VALUE_INIT;
    g_value_set_object(g_value_init(&other, GST_TYPE_PAD),
                       from == pair.sink_ ? pair.source_ : pair.sink_);
    const Owned<GValue, g_value_unset> held(&other);
    return gst_iterator_new_single(GST_TYPE_PAD, &other);
  };
  gst_pad_set_iterate_internal_links_function(pad, links);
  gst_element_add_pad(element, pad);
  return pad;
}

bool PadPair::is_live() const {
  const MiniObjectPtr<GstQuery> query(gst_query_new_latency());
  gboolean live = FALSE;
  if (gst_pad_peer_query(sink_, query.get()))
    gst_query_parse_latency(query.get(), &live, nullptr, nullptr);
  return live != FALSE;
}

GstFlowReturn PadPair::pass(GstBuffer* buffer) {
  BufferPtr owned(buffer);
  if (!watchers_.buffer(buffer)) return GST_FLOW_ERROR;
  const GstFlowReturn flow = gst_pad_push(source_, owned.release());
  if (watchers_.pushed) watchers_.pushed();
  return flow == GST_FLOW_NOT_LINKED ? GST_FLOW_OK : flow;
}

GstFlowReturn PadPair::pass(GstEvent* event) {
  MiniObjectPtr<GstEvent> owned(event);
  const GstFlowReturn refusal =
      GST_EVENT_TYPE(event) == GST_EVENT_CAPS ? GST_FLOW_NOT_NEGOTIATED : GST_FLOW_ERROR;
  if (!watchers_.event(event)) return refusal;
  if (gst_pad_push_event(source_, owned.release()) || !gst_pad_is_linked(source_))
    return GST_FLOW_OK;
  // As stop_without_error() does.
  GST_OBJECT_LOCK(source_);
  const bool flushing = GST_PAD_IS_FLUSHING(source_);
  GST_OBJECT_UNLOCK(source_);
  return flushing ? GST_FLOW_FLUSHING : refusal;
}

}  // namespace testsignal

#include "cli/drive/outlet.h"

namespace testsignal::cli {

Outlet::Outlet(GstElement* element, const char* pad, Handlers handlers, SharedCaps wanted)
    : handlers_(std::move(handlers)) {
  if (!wanted) wanted = CapsPtr(gst_caps_new_any());
  const ObjectPtr<GstPadTemplate> model(GST_PAD_TEMPLATE(gst_object_ref_sink(
      gst_pad_template_new("outlet", GST_PAD_SINK, GST_PAD_ALWAYS, wanted.get()))));
  pad_.reset(GST_PAD(gst_object_ref_sink(gst_pad_new_from_template(model.get(), "outlet"))));
  gst_pad_set_element_private(pad_.get(), this);
  const GstPadChainFunction chain = [](GstPad* own, GstObject*, GstBuffer* given) {
    Outlet& outlet = of(own);
    BufferPtr buffer(given);
    if (!outlet.handlers_.take) return GST_FLOW_OK;
    const bool goes_on = outlet.handlers_.take({.caps = outlet.caps_, .buffer = std::move(buffer)});
    return goes_on ? GST_FLOW_OK : GST_FLOW_FLUSHING;
  };
  const GstPadEventFunction event = [](GstPad* own, GstObject*, GstEvent* given) -> gboolean {
    of(own).handle(MiniObjectPtr<GstEvent>(given).get());
    return TRUE;
  };
  gst_pad_set_chain_function(pad_.get(), chain);
  gst_pad_set_event_function(pad_.get(), event);
  gst_pad_set_active(pad_.get(), TRUE);
  const ObjectPtr<GstPad> source(gst_element_get_static_pad(element, pad));
  gst_pad_link_full(source.get(), pad_.get(), GST_PAD_LINK_CHECK_NOTHING);
}

Outlet::~Outlet() {
  gst_pad_set_active(pad_.get(), FALSE);
  const ObjectPtr<GstPad> source(gst_pad_get_peer(pad_.get()));
  if (source) gst_pad_unlink(source.get(), pad_.get());
}

void Outlet::handle(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    caps_ = CapsPtr(gst_caps_ref(caps));
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_EOS && handlers_.end) {
    handlers_.end();
  }
}

}  // namespace testsignal::cli

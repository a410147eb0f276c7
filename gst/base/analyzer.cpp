#include "gst/base/analyzer.h"

#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

Analyzer& self(GstBaseTransform* transform) { return Element::of<Analyzer>(transform); }

}  // namespace

Analyzer::Analyzer(GstElement* element, const Traits& traits)
    : Reporter(element, traits.message, traits.fields) {
  GstBaseTransform* transform = GST_BASE_TRANSFORM_CAST(element);
  gst_base_transform_set_in_place(transform, TRUE);
  gst_base_transform_set_passthrough(transform, !traits.attaches_meta);
  gst_base_transform_set_gap_aware(transform, TRUE);
}

void Analyzer::class_init(GstElementClass* klass) {
  add_pad(klass, GST_PAD_SINK, raw_video_caps());
  add_pad(klass, GST_PAD_SRC, raw_video_caps());
  Reporter::class_init(klass);

  GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = [](GstBaseTransform* trans) -> gboolean {
    return self(trans).attempt([&] { self(trans).start(); });
  };
  transform->stop = [](GstBaseTransform* trans) -> gboolean {
    self(trans).stop_reporting();
    return TRUE;
  };
  transform->set_caps = [](GstBaseTransform* trans, GstCaps* caps, GstCaps*) -> gboolean {
    Analyzer& analyzer = self(trans);
    analyzer.caps_.reset();
    return analyzer.attempt([&] {
      const VideoCaps parsed(caps);
      analyzer.set_format(parsed.format);
      analyzer.caps_ = parsed;
    });
  };
  transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
    if (!self(trans).attempt([&] { self(trans).handle_event(event); })) {
      gst_event_unref(event);
      return FALSE;
    }
    return class_of<GstBaseTransformClass>(GST_TYPE_BASE_TRANSFORM)->sink_event(trans, event);
  };
  transform->transform_ip = [](GstBaseTransform* trans, GstBuffer* buffer) {
    Analyzer& analyzer = self(trans);
    if (!analyzer.caps_) return GST_FLOW_NOT_NEGOTIATED;
    analyzer.failed_ = analyzer.failed_ || !analyzer.attempt([&] { analyzer.analyze(buffer); });
    return analyzer.failed_ ? GST_FLOW_ERROR : GST_FLOW_OK;
  };
}

void Analyzer::start() {
  failed_ = false;
  caps_.reset();
  start_reporting();
  restart();
}

void Analyzer::handle_event(const GstEvent* event) {
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_FLUSH_STOP:
      failed_ = false;
      [[fallthrough]];
    case GST_EVENT_SEGMENT:
      close_interval();
      restart();
      break;
    case GST_EVENT_EOS:
      // A source sends EOS after an error too, and then the stream was not measured to its end.
      if (!failed_) end_stream();
      break;
    default:
      break;
  }
}

void Analyzer::analyze(GstBuffer* buffer) {
  if (is_empty_gap(buffer)) return;
  check_properties();
  Reading reading = measure(MappedFrame(*caps_, buffer, GST_MAP_READ).frame(), buffer);
  report(std::move(reading), moment_of(buffer, segment(), caps_->format.frame_rate));
}

}  // namespace testsignal

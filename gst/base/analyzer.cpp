#include "gst/base/analyzer.h"

#include <utility>

#include "gst/base/stream/times.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

Analyzer& self(GstBaseTransform* transform) { return Element::of<Analyzer>(transform); }

GstBaseTransformClass* parent() { return class_of<GstBaseTransformClass>(GST_TYPE_BASE_TRANSFORM); }

void copy_timecodes(GstBuffer* frame, GstBuffer* field, guint field_count) {
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(frame, &state, GST_VIDEO_TIME_CODE_META_API_TYPE)) {
    gst_buffer_add_video_time_code_meta(field, &reinterpret_cast<GstVideoTimeCodeMeta*>(meta)->tc);
  }
  set_field_count(field, field_count);
  if (const auto meta = get_timecode_meta(frame)) set_user_bits_meta(field, meta->user_bits);
}

void add_latency(GstQuery* query, GstClockTime more) {
  gboolean live = FALSE;
  GstClockTime least = 0;
  GstClockTime most = 0;
  gst_query_parse_latency(query, &live, &least, &most);
  gst_query_set_latency(query, live, least + more,
                        GST_CLOCK_TIME_IS_VALID(most) ? most + more : most);
}

}  // namespace

Analyzer::Analyzer(GstElement* element, const Traits& traits)
    : Reporter(element, traits.message, traits.fields), traits_(traits) {
  GstBaseTransform* transform = GST_BASE_TRANSFORM_CAST(element);
  gst_base_transform_set_in_place(transform, TRUE);
  gst_base_transform_set_passthrough(transform, !traits.attaches_meta);
  gst_base_transform_set_gap_aware(transform, TRUE);
}

void Analyzer::class_init(GstElementClass* klass) {
  add_pad(klass, GST_PAD_SINK, any_video_caps());
  add_pad(klass, GST_PAD_SRC, any_video_caps());
  Reporter::class_init(klass);

  GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = [](GstBaseTransform* trans) -> gboolean {
    return self(trans).attempt([&] { self(trans).start(); });
  };
  transform->stop = [](GstBaseTransform* trans) -> gboolean {
    self(trans).stop_reporting();
    self(trans).weaver_ = {};
    self(trans).measured_.reset();
    self(trans).fields_.clear();
    return TRUE;
  };
  transform->set_caps = [](GstBaseTransform* trans, GstCaps* caps, GstCaps*) -> gboolean {
    return self(trans).attempt([&] { self(trans).set_caps(caps); });
  };
  transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
    if (!self(trans).attempt([&] { self(trans).handle_event(event); })) {
      gst_event_unref(event);
      return FALSE;
    }
    return parent()->sink_event(trans, event);
  };
  transform->query = [](GstBaseTransform* trans, GstPadDirection direction,
                        GstQuery* query) -> gboolean {
    if (!parent()->query(trans, direction, query)) return FALSE;
    if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) add_latency(query, self(trans).latency_);
    return TRUE;
  };
  transform->generate_output = [](GstBaseTransform* trans, GstBuffer** out) {
    return self(trans).guard(GST_FLOW_ERROR, [&] { return self(trans).generate_output(out); });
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

void Analyzer::set_caps(const GstCaps* caps) {
  caps_.reset();
  weaver_.reset();
  const VideoCaps parsed(caps);
  set_format(parsed.format);
  caps_ = parsed;
  const Fraction rate = parsed.format.frame_rate;
  const GstClockTime latency =
      holds_fields() && rate.numerator > 0
          ? gst_util_uint64_scale_ceil(GST_SECOND / 2, rate.denominator, rate.numerator)
          : 0;
  if (latency_.exchange(latency) != latency) {
    gst_element_post_message(element(), gst_message_new_latency(GST_OBJECT(element())));
  }
}

void Analyzer::handle_event(const GstEvent* event) {
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_FLUSH_STOP:
      failed_ = false;
      weaver_.reset();
      fields_.clear();
      [[fallthrough]];
    case GST_EVENT_SEGMENT:
      finish_fields();
      weaver_.reset();
      close_interval();
      restart();
      break;
    case GST_EVENT_CAPS:
    case GST_EVENT_GAP:
    case GST_EVENT_SEGMENT_DONE:
      finish_fields();
      break;
    case GST_EVENT_EOS:
      finish_fields();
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
  if (caps_->has_single_fields()) {
    place_ =
        weaver_.add(*caps_, buffer, segment(), [this](const auto& woven) { analyze_woven(woven); });
  } else {
    analyze_frame(MappedFrame(*caps_, buffer, GST_MAP_READ).frame(), buffer);
  }
}

void Analyzer::analyze_frame(const Frame& frame, GstBuffer* buffer) {
  Reading reading = measure(frame, buffer);
  report(std::move(reading), moment_of(buffer, segment(), caps_->format.frame_rate));
}

void Analyzer::analyze_woven(const FieldWeaver::Woven& woven) {
  if (!woven.whole && (traits_.needs_both_fields || traits_.attaches_meta)) return;
  analyze_frame(woven.frame, woven.buffer);
  if (holds_fields()) measured_.reset(gst_buffer_ref(woven.buffer));
}

void Analyzer::finish_fields() {
  if (failed_) weaver_.reset();
  failed_ = failed_ ||
            !attempt([&] { weaver_.give_up([this](const auto& woven) { analyze_woven(woven); }); });
  for (BufferPtr& field : std::exchange(fields_, {})) {
    gst_pad_push(GST_BASE_TRANSFORM_SRC_PAD(element()), field.release());
  }
}

// GstBaseTransform asks until it gets no buffer.
GstFlowReturn Analyzer::generate_output(GstBuffer** out) {
  const GstFlowReturn flow = parent()->generate_output(GST_BASE_TRANSFORM_CAST(element()), out);
  if (flow != GST_FLOW_OK || !holds_fields()) return flow;
  if (*out != nullptr) {
    BufferPtr field(std::exchange(*out, nullptr));
    if (is_empty_gap(field.get())) {
      weaver_.give_up([](const auto&) {});
    } else {
      // Until it is measured, a timecode from upstream would pass for one that was read.
      remove_timecode_metas(field.get());
    }
    fields_.push_back(std::move(field));
  }
  if (const BufferPtr frame = std::move(measured_)) {
    const std::array pair = {fields_.back().get(), fields_.at(fields_.size() - 2).get()};
    copy_timecodes(frame.get(), pair[place_.number], 1);
    copy_timecodes(frame.get(), pair[1 - place_.number], 2);
  }
  if (fields_.size() > (weaver_.is_waiting() ? 1 : 0)) {
    *out = fields_.front().release();
    fields_.pop_front();
  }
  return GST_FLOW_OK;
}

}  // namespace testsignal

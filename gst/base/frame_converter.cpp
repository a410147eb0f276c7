#include "gst/base/frame_converter.h"

#include <utility>

#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

FrameConverter& self(GstBaseTransform* trans) { return Element::of<FrameConverter>(trans); }

CapsPtr rates_of(const GstCaps* caps) {
  CapsPtr rates(gst_caps_is_any(caps) ? gst_caps_new_any() : gst_caps_new_empty());
  for (guint i = 0; i < gst_caps_get_size(caps); ++i) {
    GstStructure* fields = gst_structure_new_empty("video/x-raw");
    if (const GValue* rate =
            gst_structure_get_value(gst_caps_get_structure(caps, i), "framerate")) {
      gst_structure_set_value(fields, "framerate", rate);
    }
    rates.reset(
        gst_caps_merge_structure_full(rates.release(), fields, gst_caps_features_new_any()));
  }
  return rates;
}

CapsPtr narrowed(const CapsPtr& caps, GstCaps* filter) {
  return CapsPtr(gst_caps_intersect_full(caps.get(), filter, GST_CAPS_INTERSECT_FIRST));
}

}  // namespace

void FrameConverter::class_init(GstElementClass* klass) {
  add_pad(klass, GST_PAD_SINK, any_video_caps());
  GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->transform_ip = nullptr;
  transform->transform_caps = [](GstBaseTransform* trans, GstPadDirection direction, GstCaps* caps,
                                 GstCaps* filter) noexcept {
    GstPad* pad = direction == GST_PAD_SINK ? trans->srcpad : trans->sinkpad;
    return self(trans).caps_for(pad, caps, filter).release();
  };
  transform->query = [](GstBaseTransform* trans, GstPadDirection direction,
                        GstQuery* query) noexcept -> gboolean {
    if (GST_QUERY_TYPE(query) != GST_QUERY_CAPS) {
      return class_of<GstBaseTransformClass>(parent_type())->query(trans, direction, query);
    }
    self(trans).answer_caps_query(direction, query);
    return TRUE;
  };
  transform->set_caps = [](GstBaseTransform* trans, GstCaps* in, GstCaps* out) -> gboolean {
    FrameConverter& converter = self(trans);
    converter.out_.reset();
    converter.weaver_.reset();
    return converter.attempt([&] {
      const VideoCaps output(out);
      converter.set_caps(converter.in_.emplace(in), output);
      converter.out_ = output;
    });
  };
  transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) self(trans).weaver_.reset();
    return class_of<GstBaseTransformClass>(parent_type())->sink_event(trans, event);
  };
  transform->generate_output = [](GstBaseTransform* trans, GstBuffer** out) {
    if (!self(trans).attempt([&] { self(trans).weave_queued_field(); })) return GST_FLOW_ERROR;
    return class_of<GstBaseTransformClass>(parent_type())->generate_output(trans, out);
  };
  transform->transform = [](GstBaseTransform* trans, GstBuffer* in, GstBuffer* out) {
    return self(trans).guard(GST_FLOW_ERROR, [&] { return self(trans).transform(in, out); });
  };
  transform->stop = [](GstBaseTransform* trans) -> gboolean {
    self(trans).out_.reset();
    self(trans).weaver_ = {};
    return self(trans).attempt([&] { self(trans).stop(); });
  };
}

CapsPtr FrameConverter::possible_caps(GstPad* pad) const {
  return CapsPtr(gst_pad_get_pad_template_caps(pad));
}

CapsPtr FrameConverter::caps_for(GstPad* pad, const GstCaps* other_side, GstCaps* filter) const {
  CapsPtr caps = narrowed(possible_caps(pad), rates_of(other_side).get());
  return filter != nullptr ? narrowed(caps, filter) : std::move(caps);
}

// GstBaseTransform would put the far peer's own caps first, as if they could pass through, and a
// source would then make its pictures in the size and format of our output.
void FrameConverter::answer_caps_query(GstPadDirection direction, GstQuery* query) const {
  GstPad* near = direction == GST_PAD_SINK ? base()->sinkpad : base()->srcpad;
  GstPad* far = direction == GST_PAD_SINK ? base()->srcpad : base()->sinkpad;
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  const CapsPtr possible(gst_pad_get_pad_template_caps(far));
  const CapsPtr wanted(gst_pad_peer_query_caps(far, possible.get()));
  gst_query_set_caps_result(query, caps_for(near, wanted.get(), filter).get());
}

// Takes a field from GstBaseTransform's queue, and puts back the frame that it completes.
void FrameConverter::weave_queued_field() {
  GstBuffer*& queued = base()->queued_buf;
  if (queued == nullptr || !in_ || !in_->has_single_fields() || is_empty_gap(queued)) return;
  const BufferPtr field(std::exchange(queued, nullptr));
  weaver_.add(*in_, field.get(), base()->segment, [&](const FieldWeaver::Woven& woven) {
    if (woven.whole) queued = gst_buffer_ref(woven.buffer);
  });
}

GstFlowReturn FrameConverter::transform(GstBuffer* in, GstBuffer* out) {
  if (!out_) return GST_FLOW_NOT_NEGOTIATED;
  if (is_empty_gap(in)) return GST_BASE_TRANSFORM_FLOW_DROPPED;
  const GstClockTime time = stream_time(base()->segment, GST_BUFFER_PTS(in));
  if (GST_CLOCK_TIME_IS_VALID(time)) gst_object_sync_values(GST_OBJECT(element()), time);
  check_properties();
  GST_BUFFER_FLAG_UNSET(out, GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF |
                                 GST_VIDEO_BUFFER_FLAG_RFF | GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  const MappedFrame output(*out_, out, GST_MAP_WRITE);
  if (in_->has_single_fields()) {
    convert(weaver_.frame(), in, output.frame());
  } else {
    convert(MappedFrame(*in_, in, GST_MAP_READ).frame(), in, output.frame());
  }
  return GST_FLOW_OK;
}

}  // namespace testsignal

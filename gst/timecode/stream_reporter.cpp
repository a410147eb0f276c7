#include "gst/timecode/stream_reporter.h"

#include "gst/base/stream/times.h"

#include <utility>

namespace testsignal {
namespace {

StreamReporter& self(GstBaseTransform* transform) { return Element::of<StreamReporter>(transform); }

}  // namespace

StreamReporter::StreamReporter(GstElement* element, const char* message,
                               std::span<const Field> fields)
    : Reporter(element, message, fields) {
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM_CAST(element), TRUE);
  gst_base_transform_set_gap_aware(GST_BASE_TRANSFORM_CAST(element), TRUE);
}

// After an error nothing more is measured, though a source still sends EOS.
template <class Body>
bool StreamReporter::unless_failed(const Body& body) {
  failed_ = failed_ || !attempt(body);
  return !failed_;
}

void StreamReporter::class_init(GstElementClass* klass, const std::string& caps) {
  add_pad(klass, GST_PAD_SINK, caps);
  add_pad(klass, GST_PAD_SRC, caps);
  Reporter::class_init(klass);

  GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = [](GstBaseTransform* trans) -> gboolean {
    self(trans).failed_ = false;
    return self(trans).attempt([&] { self(trans).start_reporting(); });
  };
  transform->stop = [](GstBaseTransform* trans) -> gboolean {
    self(trans).stop_reporting();
    self(trans).forget();
    return TRUE;
  };
  transform->set_caps = [](GstBaseTransform* trans, GstCaps* caps, GstCaps*) -> gboolean {
    return self(trans).unless_failed([&] { self(trans).set_caps(caps); });
  };
  transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
    StreamReporter& reporter = self(trans);
    if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) reporter.failed_ = false;
    if (is_serialized(event) && !reporter.failed_ &&
        !reporter.unless_failed([&] { reporter.handle_event(event); })) {
      gst_event_unref(event);
      return FALSE;
    }
    return class_of<GstBaseTransformClass>(GST_TYPE_BASE_TRANSFORM)->sink_event(trans, event);
  };
  transform->transform_ip = [](GstBaseTransform* trans, GstBuffer* buffer) {
    return self(trans).unless_failed([&] { self(trans).read(buffer); }) ? GST_FLOW_OK
                                                                        : GST_FLOW_ERROR;
  };
}

void StreamReporter::handle_event(GstEvent* event) {
  GstClockTime timestamp = GST_CLOCK_TIME_NONE;
  GstClockTime duration = GST_CLOCK_TIME_NONE;
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_FLUSH_STOP:
      forget();
      [[fallthrough]];
    case GST_EVENT_SEGMENT:
      end_part();
      close_interval();
      break;
    case GST_EVENT_GAP:
      gst_event_parse_gap(event, &timestamp, &duration);
      pass_gap(timestamp, duration);
      break;
    case GST_EVENT_EOS:
      end();
      break;
    default:
      break;
  }
}

Record StreamReporter::counts_of(const Continuity::Step& step) {
  Record counts;
  counts.set("dropped", step.dropped);
  counts.set("repeated", uint64_t{step.repeated});
  counts.set("jumps", uint64_t{step.jumped});
  return counts;
}

void StreamReporter::post(Record values, const std::string& fault, GstClockTime timestamp,
                          const std::string& timecode, GstClockTime duration) {
  if (totals_.first.empty()) totals_.first = timecode;
  if (!timecode.empty()) totals_.last = timecode;
  totals_.violations += !fault.empty();
  report({std::move(values), fault}, {segment(), timestamp, duration, timecode});
}

void StreamReporter::end() {
  end_part();
  totals_.ending = ending();
  end_stream();
}

void StreamReporter::summarise(Record& summary) {
  const Totals totals = std::exchange(totals_, {});
  for (const auto& [name, count] : totals.ending.counts.entries()) {
    const auto* so_far = std::get_if<uint64_t>(summary.find(name));
    summary.set(name, (so_far != nullptr ? *so_far : 0) + std::get<uint64_t>(count));
  }
  if (!totals.ending.fault.empty()) {
    summary.set("passed", false);
    summary.set("violations", totals.violations + 1);
    if (totals.violations == 0) summary.set("violation", totals.ending.fault);
  }
  if (totals.first.empty()) return;
  summary.set("first-timecode", totals.first);
  summary.set("last-timecode", totals.last);
}

}  // namespace testsignal

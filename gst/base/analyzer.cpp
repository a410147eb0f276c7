#include "gst/base/analyzer.h"

#include <utility>

#include "gst/base/messages.h"
#include "gst/base/times.h"

namespace testsignal {
namespace {

Analyzer& self(GstBaseTransform* transform) { return Element::of<Analyzer>(transform); }

// GStreamer's own spelling marks a first field with a full stop, which reads as drop frame.
std::string timecode_of(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  return meta != nullptr ? to_string(from_gstreamer(meta->tc)) : "";
}

// "frame 12 at 0:00:00.400, timecode 10:00:00:12"
std::string place_of(uint64_t frame, GstBuffer* buffer) {
  std::string place = "frame " + std::to_string(frame);
  if (GST_BUFFER_PTS_IS_VALID(buffer)) place += " at " + to_milliseconds_text(buffer->pts);
  const std::string timecode = timecode_of(buffer);
  return timecode.empty() ? place : place + ", timecode " + timecode;
}

std::vector<std::string> report_columns(std::span<const Field> fields) {
  std::vector<std::string> columns = {"label",    "timestamp", "stream-time", "running-time",
                                      "duration", "timecode",  "frames",      "violations",
                                      "passed",   "violation"};
  for (const Field& field : fields) {
    if (std::find(columns.begin(), columns.end(), field.name) == columns.end()) {
      columns.emplace_back(field.name);
    }
  }
  return columns;
}

}  // namespace

Analyzer::Analyzer(GstElement* element, const Traits& traits) : Element(element), traits_(traits) {
  GstBaseTransform* transform = GST_BASE_TRANSFORM_CAST(element);
  gst_base_transform_set_in_place(transform, TRUE);
  gst_base_transform_set_passthrough(transform, !traits.attaches_meta);
  gst_base_transform_set_gap_aware(transform, TRUE);
}

void Analyzer::class_init(GstElementClass* klass) {
  add_pad(klass, GST_PAD_SINK, raw_video_caps());
  add_pad(klass, GST_PAD_SRC, raw_video_caps());
  Properties(klass, &Analyzer::settings_)
      .flag(&Settings::post_messages, "post-messages", "Post each reading and the summary")
      .number(&Settings::interval_ns, "interval",
              "Nanoseconds of video in each reading, with the worst values held (0 = every frame)",
              0, G_MAXUINT64)
      .string(&Settings::report_location, "report-location",
              "A .jsonl or .csv file to write the readings to; it is replaced")
      .string(&Settings::label, "label", "Text to put in each reading, such as the source's name")
      .choice(&Settings::on_violation, "on-violation", "What a frame outside the limits does",
              "GstTestSignalOnViolation",
              {{OnViolation::message, "message", "Count it and name it in the reading"},
               {OnViolation::error, "error", "Also stop the pipeline with an error"}});

  GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
  transform->start = [](GstBaseTransform* trans) -> gboolean {
    return self(trans).attempt([&] { self(trans).start(); });
  };
  transform->stop = [](GstBaseTransform* trans) -> gboolean {
    Analyzer& analyzer = self(trans);
    analyzer.attempt([&] { analyzer.close_interval(analyzer.settings_.get()); });
    analyzer.report_.reset();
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

Analyzer::Period Analyzer::new_period() const {
  Period period;
  period.values = HeldRecord(traits_.fields);
  return period;
}

void Analyzer::start() {
  interval_ = stream_ = new_period();
  failed_ = false;
  caps_.reset();
  Record abandoned;
  summarise(abandoned);
  restart();
  follow_report_location(settings_.get());
}

void Analyzer::handle_event(const GstEvent* event) {
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_FLUSH_STOP:
      failed_ = false;
      [[fallthrough]];
    case GST_EVENT_SEGMENT:
      close_interval(settings_.get());
      restart();
      break;
    case GST_EVENT_EOS:
      // A source sends EOS after an error too, and then the stream was not measured to its end.
      if (!failed_) {
        const Settings settings = settings_.get();
        const bool empty = stream_.frames == 0;
        close_stream(settings);
        if (empty && settings.on_violation == OnViolation::error) {
          throw Error(Error::Cause::violation, "the stream ended without a frame to measure");
        }
      }
      break;
    default:
      break;
  }
}

void Analyzer::analyze(GstBuffer* buffer) {
  if (is_empty_gap(buffer)) return;
  const Settings settings = settings_.get();
  check_properties();
  follow_report_location(settings);

  Reading reading = measure(MappedFrame(*caps_, buffer, GST_MAP_READ).frame(), buffer);
  const bool violates = !reading.violation.empty();
  if (violates) reading.violation = place_of(stream_.frames, buffer) + ": " + reading.violation;
  add(interval_, reading, buffer);
  add(stream_, reading, buffer);

  if (violates && settings.on_violation == OnViolation::error) {
    close_stream(settings);
    throw Error(Error::Cause::violation, reading.violation);
  }
  // Durations are rounded to nanoseconds, so 30 frames may fall just short of a second.
  constexpr GstClockTime kRounding = GST_USECOND;
  if (!interval_.duration || *interval_.duration + kRounding >= settings.interval_ns) {
    close_interval(settings);
  }
}

void Analyzer::add(Period& period, const Reading& reading, GstBuffer* buffer) const {
  if (period.frames++ == 0) {
    set_times(period.start, segment(), GST_BUFFER_PTS(buffer));
    if (std::string timecode = timecode_of(buffer); !timecode.empty()) {
      period.start.set("timecode", std::move(timecode));
    }
  }
  period.values.add(reading.values);
  if (!reading.violation.empty() && period.violations++ == 0) {
    period.first_violation = reading.violation;
  }

  // An interval is as long as its timestamps span; without them, as its frames' durations.
  const Fraction rate = caps_->format.frame_rate;
  GstClockTime length = GST_BUFFER_DURATION(buffer);
  if (!GST_CLOCK_TIME_IS_VALID(length) && rate.numerator > 0) {
    length = gst_util_uint64_scale(GST_SECOND, rate.denominator, rate.numerator);
  }
  const bool has_length = GST_CLOCK_TIME_IS_VALID(length);
  if (GST_BUFFER_PTS_IS_VALID(buffer)) {
    period.earliest = std::min(period.earliest, GST_BUFFER_PTS(buffer));
    period.latest = std::max(period.latest, GST_BUFFER_PTS(buffer) + (has_length ? length : 0));
    period.duration = period.latest - period.earliest;
  } else if (has_length) {
    period.duration = period.duration.value_or(0) + length;
  }
}

void Analyzer::follow_report_location(const Settings& settings) {
  if (settings.report_location.empty()) {
    report_.reset();
  } else if (!report_ || report_->path() != settings.report_location) {
    report_.emplace(settings.report_location, report_columns(traits_.fields));
  }
}

void Analyzer::close_interval(const Settings& settings) {
  if (interval_.frames == 0) return;
  const Period period = std::exchange(interval_, new_period());
  publish(traits_.message, period, period.values.record(), settings);
}

void Analyzer::close_stream(const Settings& settings) {
  close_interval(settings);
  const Period period = std::exchange(stream_, new_period());
  Record summary = period.values.record();
  summarise(summary);
  publish(std::string(traits_.message) + "-summary", period, summary, settings);
}

void Analyzer::publish(const std::string& name, const Period& period, const Record& values,
                       const Settings& settings) {
  if (!report_ && !settings.post_messages) return;
  Record record;
  if (!settings.label.empty()) record.set("label", settings.label);
  record.set_all(period.start);
  if (period.duration.value_or(0) > 0) record.set("duration", uint64_t{*period.duration});
  record.set("frames", period.frames);
  record.set("violations", period.violations);
  record.set("passed", period.frames > 0 && period.violations == 0);
  if (period.violations > 0) record.set("violation", period.first_violation);
  record.set_all(values);
  if (report_) report_->write(name, record);
  if (settings.post_messages) post_record(element(), name, record);
}

}  // namespace testsignal

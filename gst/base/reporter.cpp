#include "gst/base/reporter.h"

#include <utility>

#include "gst/base/stream/messages.h"
#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

// "frame 12 at 0:00:00.400, timecode 10:00:00:12"
std::string place_of(uint64_t frame, const Reporter::Moment& moment) {
  std::string place = "frame " + std::to_string(frame);
  if (GST_CLOCK_TIME_IS_VALID(moment.timestamp))
    place += " at " + to_milliseconds_text(moment.timestamp);
  return moment.timecode.empty() ? place : place + ", timecode " + moment.timecode;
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

Reporter::Moment moment_of(GstBuffer* buffer, const GstSegment& segment, Fraction rate) {
  Reporter::Moment moment = {segment, GST_BUFFER_PTS(buffer), GST_BUFFER_DURATION(buffer)};
  if (!GST_CLOCK_TIME_IS_VALID(moment.duration) && rate.numerator > 0) {
    moment.duration = gst_util_uint64_scale(GST_SECOND, rate.denominator, rate.numerator);
  }
  // GStreamer's own spelling marks a first field with a full stop, which reads as drop frame.
  if (const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer)) {
    moment.timecode = to_string(from_gstreamer(meta->tc));
  }
  return moment;
}

Reporter::Reporter(GstElement* element, const char* message, std::span<const Field> fields)
    : Element(element), message_(message), fields_(fields) {}

void Reporter::class_init(GstElementClass* klass) {
  Properties(klass, &Reporter::settings_)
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
}

Reporter::Period Reporter::new_period() const {
  Period period;
  period.values = HeldRecord(fields_);
  return period;
}

void Reporter::start_reporting() {
  interval_ = stream_ = new_period();
  Record abandoned;
  summarise(abandoned);
  follow_report_location(settings_.get());
}

void Reporter::stop_reporting() noexcept {
  attempt([&] { close_interval(); });
  report_.reset();
}

void Reporter::report(Reading reading, const Moment& moment) {
  const Settings settings = settings_.get();
  follow_report_location(settings);
  const bool violates = !reading.violation.empty();
  if (violates) reading.violation = place_of(stream_.frames, moment) + ": " + reading.violation;
  interval_.add(reading, moment);
  stream_.add(reading, moment);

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

void Reporter::close_interval() { close_interval(settings_.get()); }

void Reporter::end_stream() {
  const Settings settings = settings_.get();
  const bool empty = stream_.frames == 0;
  const Record summary = close_stream(settings);
  if (settings.on_violation != OnViolation::error) return;
  if (const auto* sentence = std::get_if<std::string>(summary.find("violation"))) {
    throw Error(Error::Cause::violation, *sentence);
  }
  if (empty) throw Error(Error::Cause::violation, "the stream ended without a frame to measure");
}

void Reporter::Period::add(const Reading& reading, const Moment& moment) {
  if (frames++ == 0) {
    set_times(start, moment.segment, moment.timestamp);
    if (!moment.timecode.empty()) start.set("timecode", moment.timecode);
  }
  values.add(reading.values);
  if (!reading.violation.empty() && violations++ == 0) first_violation = reading.violation;

  // An interval is as long as its timestamps span; without them, as its frames' durations.
  const bool has_length = GST_CLOCK_TIME_IS_VALID(moment.duration);
  if (GST_CLOCK_TIME_IS_VALID(moment.timestamp)) {
    earliest = std::min(earliest, moment.timestamp);
    latest = std::max(latest, moment.timestamp + (has_length ? moment.duration : 0));
    duration = latest - earliest;
  } else if (has_length) {
    duration = duration.value_or(0) + moment.duration;
  }
}

void Reporter::follow_report_location(const Settings& settings) {
  if (settings.report_location.empty()) {
    report_.reset();
  } else if (!report_ || report_->path() != settings.report_location) {
    report_.emplace(settings.report_location, report_columns(fields_));
  }
}

void Reporter::close_interval(const Settings& settings) {
  if (interval_.frames == 0) return;
  const Period period = std::exchange(interval_, new_period());
  publish(message_, period, period.values.record(), settings);
}

Record Reporter::close_stream(const Settings& settings) {
  close_interval(settings);
  const Period period = std::exchange(stream_, new_period());
  Record summary = period.values.record();
  summarise(summary);
  publish(std::string(message_) + "-summary", period, summary, settings);
  return summary;
}

void Reporter::publish(const std::string& name, const Period& period, const Record& values,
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
  arrange(record);
  if (report_) report_->write(name, record);
  if (settings.post_messages) post_record(element(), name, record);
}

}  // namespace testsignal

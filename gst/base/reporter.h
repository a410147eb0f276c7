// What every measuring element shares: intervals, messages, the summary, reports and violations.
#pragma once

#include <optional>

#include "common/report/record.h"
#include "common/report/report_file.h"
#include "common/video/format.h"
#include "gst/base/properties.h"

namespace testsignal {

// One thread at a time may call the protected functions, which may throw Error.
class Reporter : public Element {
 public:
  // One frame's result.
  struct Reading {
    Record values;
    std::string violation;  // Which limit broke, and by how much. Empty for a frame that passes.
  };

  // When a frame is.
  struct Moment {
    const GstSegment& segment;
    GstClockTime timestamp = GST_CLOCK_TIME_NONE;
    GstClockTime duration = GST_CLOCK_TIME_NONE;
    std::string timecode = {};
  };

  // The summary's name is `message` with "-summary". `fields` has all that readings and
  // summarise() may set.
  Reporter(GstElement* element, const char* message, std::span<const Field> fields);

  static void class_init(GstElementClass* klass);

 protected:
  // Adds to the summary, and forgets what it gathered for it. It may set `passed` and `violation`,
  // for a fault that only the whole stream shows.
  virtual void summarise(Record& /*summary*/) {}
  // The last word on each record before it goes out, such as the order of its fields.
  virtual void arrange(Record& /*record*/) const {}

  bool stops_at_violation() const { return settings_.get().on_violation == OnViolation::error; }
  void start_reporting();
  void stop_reporting() noexcept;
  // Under on-violation=error, a violation publishes the summary and throws.
  void report(Reading reading, const Moment& moment);
  void close_interval();
  // Publishes the summary. Under on-violation=error it throws if the stream did not pass.
  void end_stream();

 private:
  enum class OnViolation { message, error };
  struct Settings {
    bool post_messages = true;
    guint64 interval_ns = 0;
    std::string report_location;
    std::string label;
    OnViolation on_violation = OnViolation::message;
  };

  // The frames that one message stands for.
  struct Period {
    HeldRecord values;
    Record start;  // The first frame's times and timecode.
    uint64_t frames = 0;
    uint64_t violations = 0;
    std::string first_violation;
    std::optional<GstClockTime> duration;
    GstClockTime earliest = GST_CLOCK_TIME_NONE;
    GstClockTime latest = 0;

    void add(const Reading& reading, const Moment& moment);
  };

  void follow_report_location(const Settings& settings);
  void close_interval(const Settings& settings);
  Record close_stream(const Settings& settings);
  void publish(const std::string& name, const Period& period, const Record& values,
               const Settings& settings);
  Period new_period() const;

  const char* message_;
  std::span<const Field> fields_;
  Locked<Settings> settings_;

  std::optional<ReportFile> report_;
  Period interval_;
  Period stream_;
};

// The moment of a video buffer. Without a duration it lasts one frame at `rate`.
Reporter::Moment moment_of(GstBuffer* buffer, const GstSegment& segment, Fraction rate);

}  // namespace testsignal

// The base of every analyzer: intervals, messages, the summary, reports and violations.
#pragma once

#include <gst/base/gstbasetransform.h>

#include <optional>

#include "common/report/record.h"
#include "common/report/report_file.h"
#include "gst/base/properties.h"
#include "gst/base/video_buffer.h"

namespace testsignal {

class Analyzer : public Element {
 public:
  // One frame's result.
  struct Reading {
    Record values;
    std::string violation;  // Which limit broke, and by how much. Empty for a frame that passes.
  };

  struct Traits {
    const char* message;            // The messages' name; the summary's is "<name>-summary".
    std::span<const Field> fields;  // Everything that measure() and summarise() may set.
    bool attaches_meta = false;     // measure() gets a writable buffer, which shares the memory.
  };

  Analyzer(GstElement* element, const Traits& traits);

  static GType parent_type() { return GST_TYPE_BASE_TRANSFORM; }
  static void class_init(GstElementClass* klass);

 protected:
  // These run on the streaming thread, or while it is stopped, and may throw Error.
  // The caps have changed. A cropped frame can be smaller than `format`.
  virtual void set_format(const Format& format) = 0;
  virtual Reading measure(const Frame& frame, GstBuffer* buffer) = 0;
  // The next frame does not follow the last one: the start, a flush, or a new segment.
  virtual void restart() {}
  // Adds to the summary, and forgets what it gathered for it.
  virtual void summarise(Record& /*summary*/) {}

  const GstSegment& segment() const { return GST_BASE_TRANSFORM_CAST(element())->segment; }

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
  };

  void start();
  void handle_event(const GstEvent* event);
  void analyze(GstBuffer* buffer);
  void add(Period& period, const Reading& reading, GstBuffer* buffer) const;
  void follow_report_location(const Settings& settings);
  void close_interval(const Settings& settings);
  void close_stream(const Settings& settings);
  void publish(const std::string& name, const Period& period, const Record& values,
               const Settings& settings);
  Period new_period() const;

  Traits traits_;
  Locked<Settings> settings_;

  // The streaming thread's.
  std::optional<VideoCaps> caps_;
  std::optional<ReportFile> report_;
  Period interval_;
  Period stream_;
  bool failed_ = false;
};

}  // namespace testsignal

// The base of the readers whose stream is not video, and whose readings are not its buffers.
#pragma once

#include <gst/base/gstbasetransform.h>

#include "common/timecode/continuity.h"
#include "gst/base/reporter.h"

namespace testsignal {

// Buffers pass through untouched. The summary gains `first-timecode` and `last-timecode`.
class StreamReporter : public Reporter {
 public:
  StreamReporter(GstElement* element, const char* message, std::span<const Field> fields);

  static GType parent_type() { return GST_TYPE_BASE_TRANSFORM; }
  static void class_init(GstElementClass* klass, const std::string& caps);

 protected:
  // What only the end of the stream shows.
  struct Ending {
    Record counts;  // They are added to the summary's.
    std::string fault;
  };

  // These run on the streaming thread, or while it is stopped, and may throw Error.
  virtual void set_caps(const GstCaps* caps) = 0;
  virtual void read(GstBuffer* buffer) = 0;
  virtual void pass_gap(GstClockTime /*timestamp*/, GstClockTime /*duration*/) {}
  // What comes next does not follow on: the one posts what is held back, and the other drops it.
  virtual void end_part() = 0;
  virtual void forget() = 0;
  virtual Ending ending() = 0;

  const GstSegment& segment() const { return GST_BASE_TRANSFORM_CAST(element())->segment; }
  static Record counts_of(const Continuity::Step& step);
  void post(Record values, const std::string& fault, GstClockTime timestamp,
            const std::string& timecode, GstClockTime duration = GST_CLOCK_TIME_NONE);
  bool has_timecode() const { return !totals_.first.empty(); }
  // Publishes the summary, as at the end of the stream.
  void end();
  void summarise(Record& summary) override;

 private:
  struct Totals {
    uint64_t violations = 0;
    std::string first;
    std::string last;
    Ending ending;
  };

  template <class Body>
  bool unless_failed(const Body& body);
  void handle_event(GstEvent* event);

  // The streaming thread's.
  Totals totals_;
  bool failed_ = false;
};

}  // namespace testsignal

// The base of the analyzers that video passes through.
#pragma once

#include <gst/base/gstbasetransform.h>

#include <optional>

#include "gst/base/reporter.h"
#include "gst/base/video_buffer.h"

namespace testsignal {

class Analyzer : public Reporter {
 public:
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

  const GstSegment& segment() const { return GST_BASE_TRANSFORM_CAST(element())->segment; }

 private:
  void start();
  void handle_event(const GstEvent* event);
  void analyze(GstBuffer* buffer);

  // The streaming thread's.
  std::optional<VideoCaps> caps_;
  bool failed_ = false;
};

}  // namespace testsignal

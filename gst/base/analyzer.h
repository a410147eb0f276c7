// The base of the analyzers that video passes through.
#pragma once

#include <gst/base/gstbasetransform.h>

#include <atomic>
#include <deque>
#include <optional>

#include "gst/base/fields/field_weaver.h"
#include "gst/base/reporter.h"
#include "gst/base/video_buffer.h"

namespace testsignal {

// Single fields are woven into frames for measure(). Where it attaches a meta, a field is held
// until its partner comes, and both get the frame's timecode.
class Analyzer : public Reporter {
 public:
  struct Traits {
    const char* message;            // The messages' name; the summary's is "<name>-summary".
    std::span<const Field> fields;  // Everything that measure() and summarise() may set.
    bool attaches_meta = false;     // measure() gets a writable buffer, which shares the memory.
    // A single field without its partner is left out, as it is where a meta is attached. Otherwise
    // it is measured with each row doubled.
    bool needs_both_fields = false;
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
  void set_caps(const GstCaps* caps);
  void analyze(GstBuffer* buffer);
  void analyze_frame(const Frame& frame, GstBuffer* buffer);
  void analyze_woven(const FieldWeaver::Woven& woven);
  void finish_fields();
  GstFlowReturn generate_output(GstBuffer** out);
  bool holds_fields() const { return traits_.attaches_meta && caps_ && caps_->has_single_fields(); }

  const Traits traits_;
  std::atomic<GstClockTime> latency_ = 0;

  // The streaming thread's.
  std::optional<VideoCaps> caps_;
  bool failed_ = false;
  FieldWeaver weaver_;
  FieldSequence::Place place_{};  // The last field's.
  BufferPtr measured_;            // The woven frame that the last field completed, with its metas.
  std::deque<BufferPtr> fields_;  // Held, or due to leave. Only the last can be waiting.
};

}  // namespace testsignal

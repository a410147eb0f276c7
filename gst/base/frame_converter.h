// The base of an element that makes a new picture, of another size and format, from each frame.
#pragma once

#include <gst/video/gstvideofilter.h>

#include <optional>

#include "gst/base/element.h"
#include "gst/base/fields/field_weaver.h"
#include "gst/base/handles.h"
#include "gst/base/video_buffer.h"

namespace testsignal {

// Only the frame rate passes from one side to the other. Single fields are woven into frames
// first, and one without its partner is left out.
class FrameConverter : public Element {
 public:
  using Element::Element;

  static GType parent_type() { return GST_TYPE_VIDEO_FILTER; }
  static void class_init(GstElementClass* klass);

 protected:
  // What a pad can do, the best first. The default is its template.
  virtual CapsPtr possible_caps(GstPad* pad) const;

  // These run on the streaming thread, or while it is stopped, and may throw Error.
  virtual void set_caps(const VideoCaps& in, const VideoCaps& out) = 0;
  virtual void convert(const Frame& in, GstBuffer* buffer, const Frame& out) = 0;
  virtual void stop() = 0;

  GstBaseTransform* base() const { return GST_BASE_TRANSFORM_CAST(element()); }

 private:
  CapsPtr caps_for(GstPad* pad, const GstCaps* other_side, GstCaps* filter) const;
  void answer_caps_query(GstPadDirection direction, GstQuery* query) const;
  void weave_queued_field();
  GstFlowReturn transform(GstBuffer* in, GstBuffer* out);

  std::optional<VideoCaps> in_, out_;
  FieldWeaver weaver_;
};

}  // namespace testsignal

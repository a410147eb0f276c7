// From caps and buffers to the core's Format and Frame.
#pragma once

#include <gst/video/video.h>

#include <string>

#include "common/video/format.h"

namespace testsignal {

// Caps for every raw format, the tuned ones first.
std::string raw_video_caps(int min_size = 1, int max_size = G_MAXINT);
// The same for interlace-mode=alternate, where each buffer holds one field.
std::string field_video_caps(int min_size = 1, int max_size = G_MAXINT);
// Both, frames first.
std::string any_video_caps();

bool has_field_feature(const GstCaps* caps, guint index);
constexpr const char* kFieldFeatureAdvice =
    "interlace-mode=alternate needs caps that start with video/x-raw(format:Interlaced)";

// Negotiated caps. The constructor throws Error for caps that cannot be served.
struct VideoCaps {
  explicit VideoCaps(const GstCaps* caps);
  bool has_single_fields() const {
    return info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  }
  GstVideoInfo info{};
  Format format;  // Of a whole frame, also where the fields come singly.
};

// A buffer's picture, following its video meta, crop meta and field flags. Throws Error for a
// buffer that does not hold the picture which the caps promise. A single field is a progressive
// picture of half the height.
class MappedFrame {
 public:
  MappedFrame(const VideoCaps& caps, GstBuffer* buffer, GstMapFlags access);
  ~MappedFrame() { gst_video_frame_unmap(&mapped_); }
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;

  const Frame& frame() const { return frame_; }

 private:
  GstVideoFrame mapped_{};
  Frame frame_;
};

}  // namespace testsignal

// Pictures for tests, read and written through GStreamer's packers and not through ours.
#pragma once

#include <gst/video/video.h>

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "common/video/format.h"
#include "gst/base/handles.h"

namespace testsignal::test {

using Codes = std::array<int, 3>;

// "video/x-raw,format=I420,width=64,height=32,framerate=30/1" and then `more`, which may override.
std::string video_caps(const std::string& format, int width, int height,
                       const std::string& more = "");

class Picture {
 public:
  // A new picture, with every byte 0.
  explicit Picture(const std::string& caps);
  // A view of a buffer, which it keeps alive. Only for reading.
  Picture(const std::string& caps, GstBuffer* buffer);
  ~Picture() { gst_video_frame_unmap(&mapped_); }
  Picture(const Picture&) = delete;
  Picture& operator=(const Picture&) = delete;

  const Frame& frame() const { return frame_; }
  // Codes at each component's depth. Subsampled chroma repeats.
  std::vector<Codes> row(int y) const;
  void fill(const std::function<Codes(int x, int y)>& codes_at);
  // The first component, with neutral chroma or the same code in R, G and B.
  void fill_grey(const std::function<int(int x, int y)>& code_at);
  // Whether something has written past the end of a new picture.
  bool overrun() const;
  // A deep copy, to push.
  BufferPtr copy() const { return BufferPtr(gst_buffer_copy_deep(buffer_.get())); }

 private:
  void map(const std::string& caps, GstMapFlags access);

  BufferPtr buffer_;
  GstVideoFrame mapped_{};
  Frame frame_;
};

// The formats that have tuned paths, and all of them.
extern const std::vector<std::string> kTunedFormats;
std::vector<std::string> all_formats();
// False for the two that are refused when interlaced.
inline bool can_interlace(const std::string& format) { return !format.starts_with("MT2110"); }

}  // namespace testsignal::test

// One buffer of a stream, with its caps.
#pragma once

#include <memory>

#include "cli/report/history.h"
#include "gst/base/handles.h"

namespace testsignal::cli {

using SharedCaps = std::shared_ptr<GstCaps>;

inline SharedCaps parse_caps(const std::string& description) {
  return CapsPtr(gst_caps_from_string(description.c_str()));
}

struct Piece {
  enum class Kind { picture, sound, ancillary };

  Kind kind = Kind::picture;
  int track = 0;  // Of sound.
  SharedCaps caps;
  std::shared_ptr<GstBuffer> buffer;  // Its timestamp counts from the start of the input.

  TimeRange span() const {
    const double start = static_cast<double>(buffer->pts) / GST_SECOND;
    const GstClockTime length = GST_BUFFER_DURATION_IS_VALID(buffer.get()) ? buffer->duration : 0;
    return {start, start + static_cast<double>(length) / GST_SECOND};
  }
  const GstStructure* fields() const { return gst_caps_get_structure(caps.get(), 0); }
};

}  // namespace testsignal::cli

// A picture in memory of its own.
#pragma once

#include <vector>

#include "common/video/format.h"
#include "common/workers.h"

namespace testsignal {

class FrameStore {
 public:
  explicit FrameStore(const Format& format);
  FrameStore(const FrameStore&) = delete;
  FrameStore& operator=(const FrameStore&) = delete;

  const Frame& frame() const { return frame_; }
  // `to` has the same format, and is no crop.
  void copy_to(const Frame& to, const Team& team) const;

 private:
  GstVideoInfo info_{};
  std::vector<uint8_t> bytes_;
  Frame frame_;
};

}  // namespace testsignal

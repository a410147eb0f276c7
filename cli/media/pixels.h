// FFmpeg's pictures as GStreamer's buffers, and back. Codes keep their levels.
#pragma once

#include <gst/video/video.h>

#include "cli/drive/piece.h"
#include "cli/media/av.h"

namespace testsignal::cli {

// The format with the same bytes, or UNKNOWN and NONE.
GstVideoFormat gstreamer_twin(AVPixelFormat format);
AVPixelFormat ffmpeg_twin(GstVideoFormat format);

// How a player turns the stored picture. The mirrors are of the picture that it shows.
struct Orientation {
  bool transposed = false;
  bool mirrored_x = false;
  bool mirrored_y = false;

  bool operator==(const Orientation&) const = default;
};

// Palette, one-bit, Bayer, XYZ and floating-point pictures, which as_rgb() has to convert.
bool needs_rgb(AVPixelFormat format);
AvFramePtr as_rgb(const AVFrame& frame);

// The buffer has a video meta. It shares the frame's memory where GStreamer has the format, and
// is otherwise repacked into the nearest format that holds every code.
BufferPtr buffer_of(const AVFrame& frame, bool full_range, Orientation orientation);

// A copy of a picture whose format has a twin.
AvFramePtr frame_of(const Piece& picture);

}  // namespace testsignal::cli

// Which frames an RTP packet holds, as a header extension can tell it.
#pragma once

#include <span>

#include "gst/timecode/timecode_meta.h"

namespace testsignal {

// In video, the marker is on a frame's last packet.
bool has_marker(GstBuffer* packet);

// `input` has the metas and times of the buffer that the payloader is handling. That need not be
// the packet's frame: some payloaders send a frame only when the next one comes. Nothing if in
// doubt.
std::optional<TimecodeMeta> timecode_of_packet(GstBuffer* packet, const GstBuffer* input);

// Theora's packets may hold several frames. The first one's timecode, if the others count on from
// it; throws Error if they do not.
std::optional<TimecodeMeta> timecode_of_packed_frames(GstBuffer* packet);

// Picks the Theora packets that carry timecode: those that end a frame. GStreamer 1.22's
// depayloader hangs on an extension in the packet that makes it send the stream's headers, so that
// one has none.
class TheoraPackets {
 public:
  bool carries_timecode(GstBuffer* packet);

 private:
  std::optional<uint32_t> configuration_;  // That the last packet of frames named.
};

// Theora's depayloader has the extension read once for each frame in a packet, and for the headers.
class UnpackedFrames {
 public:
  // The place of `output` among the frames of the packet that has `extension`. Nothing for a
  // header.
  std::optional<int> next(std::span<const uint8_t> extension, GstBuffer* output);

 private:
  bool is_theora_ = false;
  const uint8_t* address_ = nullptr;  // Only compared.
  std::vector<uint8_t> extension_;
  int place_ = 0;
};

}  // namespace testsignal

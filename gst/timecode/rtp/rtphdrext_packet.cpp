#include "gst/timecode/rtp/rtphdrext_packet.h"

#include <gst/video/video.h>

#include <algorithm>

#include "gst/base/stream/times.h"

namespace testsignal {
namespace {

bool may_be_cut_from(const GstBuffer* packet, const GstBuffer* input) {
  if (!GST_BUFFER_PTS_IS_VALID(packet) || !GST_BUFFER_PTS_IS_VALID(input)) return true;
  const GstClockTime duration = GST_BUFFER_DURATION_IS_VALID(input) ? input->duration : 0;
  return packet->pts == input->pts ||
         (packet->pts > input->pts && packet->pts - input->pts < duration);
}

// Most payloaders copy to a packet the metas of all that went into it, old headers included.
std::vector<Timecode> timecodes_in(GstBuffer* packet) {
  std::vector<Timecode> timecodes;
  gpointer state = nullptr;
  while (const GstMeta* meta =
             gst_buffer_iterate_meta_filtered(packet, &state, GST_VIDEO_TIME_CODE_META_API_TYPE)) {
    timecodes.push_back(from_gstreamer(reinterpret_cast<const GstVideoTimeCodeMeta*>(meta)->tc));
  }
  return timecodes;
}

bool is_theora_header(GstBuffer* buffer) {
  constexpr std::string_view kName = "theora";  // After a byte of 0x80 to 0x82.
  guint8 type = 0;
  return gst_buffer_extract(buffer, 0, &type, 1) == 1 && type >= 0x80 && type <= 0x82 &&
         gst_buffer_get_size(buffer) > kName.size() &&
         gst_buffer_memcmp(buffer, 1, kName.data(), kName.size()) == 0;
}

}  // namespace

bool has_marker(GstBuffer* packet) {
  constexpr guint8 kMarkerBit = 0x80;  // Of the second byte.
  guint8 byte = 0;
  return gst_buffer_extract(packet, 1, &byte, 1) == 1 && (byte & kMarkerBit) != 0;
}

std::optional<TimecodeMeta> timecode_of_packet(GstBuffer* packet, const GstBuffer* input) {
  const bool from_input = may_be_cut_from(packet, input);
  const std::optional<TimecodeMeta> meta =
      get_timecode_meta(from_input ? const_cast<GstBuffer*>(input) : packet);
  if (!meta) return std::nullopt;
  const std::vector<Timecode> all = timecodes_in(packet);
  const auto agree = std::count(all.begin(), all.end(), meta->timecode);
  return agree == std::ssize(all) || (from_input && agree > 0) ? meta : std::nullopt;
}

std::optional<TimecodeMeta> timecode_of_packed_frames(GstBuffer* packet) {
  const std::optional<TimecodeMeta> first = get_timecode_meta(packet);
  if (!first) return std::nullopt;
  int64_t place = 0;
  for (const Timecode& timecode : timecodes_in(packet)) {
    if (timecode == advance(first->timecode, place++, first->rate)) continue;
    throw Error(Error::Cause::format,
                text("Timecode %s is not sent: it shares a packet with %s, and does not count on "
                     "from it. Set max-ptime=0 on the payloader.",
                     to_string(timecode).c_str(), to_string(first->timecode).c_str()));
  }
  return first;
}

bool TheoraPackets::carries_timecode(GstBuffer* packet) {
  const auto word_at = [&](size_t offset) {
    guint32 word = 0;
    gst_buffer_extract(packet, offset, &word, sizeof word);
    return GUINT32_FROM_BE(word);
  };
  constexpr uint32_t kHasExtension = 1 << 28;
  size_t payload = 12 + 4 * (word_at(0) >> 24 & 0xf);
  if ((word_at(0) & kHasExtension) != 0) payload += 4 + 4 * (word_at(payload) & 0xffff);
  // 24 bits name the configuration. Then two give the kind of fragment, and two the kind of data.
  const uint32_t header = word_at(payload);
  const bool has_frames = (header >> 4 & 3) == 0;
  const bool ends_frame = (header >> 6 & 3) == 0 || (header >> 6 & 3) == 3;
  const bool goes_on = configuration_ == header >> 8;
  configuration_ = has_frames ? std::optional(header >> 8) : std::nullopt;
  return has_frames && ends_frame && goes_on;
}

// Only a packet's first frame gets its timestamp.
std::optional<int> UnpackedFrames::next(std::span<const uint8_t> extension, GstBuffer* output) {
  if (is_theora_header(output)) {
    is_theora_ = true;
    return std::nullopt;
  }
  if (!is_theora_) return 0;
  const bool same_packet =
      !GST_BUFFER_PTS_IS_VALID(output) && extension.data() == address_ &&
      std::equal(extension.begin(), extension.end(), extension_.begin(), extension_.end());
  address_ = extension.data();
  extension_.assign(extension.begin(), extension.end());
  return place_ = same_packet ? place_ + 1 : 0;
}

}  // namespace testsignal

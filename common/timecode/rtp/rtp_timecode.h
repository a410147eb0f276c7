// RFC 5484: timecode in an RTP header extension, and its attributes in SDP.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "common/timecode/timecode.h"

namespace testsignal {

constexpr const char* kRtpTimecodeUri = "urn:ietf:params:rtp-hdrext:smpte-tc";
constexpr int kVideoClockRate = 90000;

// Each form's value is its length in bytes.
enum class RtpForm {
  compact = 3,  // §6.1
  word = 8,     // §6.2 alone, as NMOS senders write it.
  full = 12,    // §6.4: the word, and its offset from the packet's timestamp.
};

// §5: what the two ends agree beforehand.
struct RtpSetup {
  int frame_ticks = 0;
  int ticks_per_second = 0;
  FrameRate rate;
  bool drop_frame = false;
};

// Counts in ticks of `clock_rate` where a frame is a whole number of them. Throws Error for a rate
// that has no timecode, or no drop frame.
RtpSetup rtp_setup(FrameRate rate, bool drop_frame, int clock_rate);
// "3003@90000/30/drop". Parsing throws Error.
std::string to_string(const RtpSetup& setup);
RtpSetup parse_rtp_setup(std::string_view attributes);

// Writes a timecode that exists at `rate`, and gives the number of bytes: 0 if a receiver that
// knows only `setup` would misread every form. The compact form has no drop-frame flag, so it gives
// way to the full one unless `setup` says the right thing. `bytes` has room for the full form.
size_t write_rtp_timecode(const Timecode& timecode, FrameRate rate, RtpForm form,
                          const std::optional<RtpSetup>& setup, std::span<uint8_t> bytes);

// §6.3: the timecode holds from the packet's timestamp plus the offset.
struct RtpMapping {
  Timecode timecode;
  int32_t offset = 0;
};

// Nothing unless `bytes` give a time that exists.
std::optional<RtpMapping> read_rtp_mapping(std::span<const uint8_t> bytes, const RtpSetup& setup);
// The timecode `ticks` after the start of the frame that has `timecode`.
Timecode count_on(const Timecode& timecode, int64_t ticks, int clock_rate, FrameRate rate);

}  // namespace testsignal

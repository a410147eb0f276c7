// SMPTE 12M time addresses: counting them, checking them, and spelling them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace testsignal {

// Frames a second, as a fraction.
struct FrameRate {
  int numerator = 30;
  int denominator = 1;

  // The frames that a timecode second counts: 30 at 29.97. It is 0 for a variable rate (0/1).
  int nominal() const;
  // 1000/1001 of the nominal rate.
  bool is_slowed() const;
  // 29.97 and 59.94, in whichever fraction they are written.
  bool has_drop_frame() const;
  bool operator==(const FrameRate&) const = default;
};

constexpr int kMaxTimecodeRate = 1000;

// The whole rate, or 1000/1001 of it, that counts like `rate`: 24000/1001 for 2997/125. The rate
// must pass check_rate().
FrameRate standard_rate(FrameRate rate);
// Throws Error unless frames can be counted at `rate`: 1 to kMaxTimecodeRate a second.
void check_rate(FrameRate rate);
// "25", "29.97" or "23.976".
std::string to_string(FrameRate rate);

// A frame's label. `frames` counts every frame, so it reaches 59 at 60 frames a second.
struct Timecode {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int frames = 0;
  bool drop_frame = false;

  bool operator==(const Timecode&) const = default;
};

// Whether the label occurs in a day at `rate`.
bool exists(const Timecode& timecode, FrameRate rate);
// Throws Error, with the reason, if it does not.
void check_exists(const Timecode& timecode, FrameRate rate);

// These four need a rate that passes check_rate(), and timecodes that exist at it.
int64_t frames_per_day(FrameRate rate, bool drop_frame);
// Frames since midnight.
int64_t frame_number(const Timecode& timecode, FrameRate rate);
// The inverse. Any number will do: it wraps at midnight, in both directions.
Timecode timecode_at(int64_t number, FrameRate rate, bool drop_frame);
// How many frames `to` is after `from`, the short way round midnight. Both count alike.
int64_t frames_between(const Timecode& from, const Timecode& to, FrameRate rate);

// `count` frames later, or earlier if it is negative.
Timecode advance(const Timecode& timecode, int64_t count, FrameRate rate);

// Reads "H:MM:SS:FF", where ';', '.' or ',' before the frames means drop frame. Throws Error for
// other text, and for a time that exists at no rate; check_exists() does the rest.
Timecode parse_timecode(std::string_view spelling);
// "01:02:03:04", or "01:02:03;04" for drop frame.
std::string to_string(const Timecode& timecode);

}  // namespace testsignal

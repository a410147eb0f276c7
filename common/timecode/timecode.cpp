#include "common/timecode/timecode.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr int64_t kMinutesPerDay = 1440;
// 12M 5.2.2: every tenth minute keeps all its frame numbers.
constexpr int kDropCycleMinutes = 10;

// The frame numbers that a minute leaves out: two at 29.97, four at 59.94.
int dropped_per_minute(FrameRate rate, bool drop_frame) {
  return drop_frame ? rate.nominal() / 15 : 0;
}

int64_t frames_before_minute(int64_t minute, FrameRate rate, bool drop_frame) {
  return minute * 60 * rate.nominal() -
         (minute - minute / kDropCycleMinutes) * dropped_per_minute(rate, drop_frame);
}

int64_t wrap(int64_t number, int64_t period) { return (number % period + period) % period; }

enum class Fault { none, hours, minutes, seconds, frames, no_drop_frame, dropped };

Fault find_fault(const Timecode& timecode, FrameRate rate) {
  if (timecode.hours < 0 || timecode.hours > 23) return Fault::hours;
  if (timecode.minutes < 0 || timecode.minutes > 59) return Fault::minutes;
  if (timecode.seconds < 0 || timecode.seconds > 59) return Fault::seconds;
  if (timecode.frames < 0 || timecode.frames >= rate.nominal()) return Fault::frames;
  if (timecode.drop_frame && !rate.has_drop_frame()) return Fault::no_drop_frame;
  const bool dropped = timecode.seconds == 0 && timecode.minutes % kDropCycleMinutes != 0 &&
                       timecode.frames < dropped_per_minute(rate, timecode.drop_frame);
  return dropped ? Fault::dropped : Fault::none;
}

std::string explain(Fault fault, FrameRate rate) {
  switch (fault) {
    case Fault::hours:
      return "hours run from 0 to 23";
    case Fault::minutes:
      return "minutes run from 0 to 59";
    case Fault::seconds:
      return "seconds run from 0 to 59";
    case Fault::frames:
      return text("frames run from 0 to %d at %s frames a second", rate.nominal() - 1,
                  to_string(rate).c_str());
    case Fault::no_drop_frame:
      return text("drop frame is for 29.97 and 59.94 frames a second, not %s",
                  to_string(rate).c_str());
    default:
      return text("drop frame leaves out the first %d frame numbers of every minute but each tenth",
                  dropped_per_minute(rate, true));
  }
}

[[noreturn]] void refuse(const Timecode& timecode, Fault fault, FrameRate rate) {
  throw Error(Error::Cause::settings,
              text("The timecode %s does not exist: %s", to_string(timecode).c_str(),
                   explain(fault, rate).c_str()));
}

std::optional<Timecode> read_fields(std::string_view spelling) {
  constexpr std::string_view kSeparators = ":;.,";
  std::array<int, 4> fields{};
  size_t field = 0;
  size_t digits = 0;
  char separator = ':';
  for (const char character : spelling) {
    if (character >= '0' && character <= '9' && digits < (field == 3 ? 3 : 2)) {
      fields.at(field) = fields.at(field) * 10 + (character - '0');
      ++digits;
    } else if (kSeparators.find(character) != std::string_view::npos && digits > 0 && field < 3) {
      separator = character;
      ++field;
      digits = 0;
    } else {
      return std::nullopt;
    }
  }
  if (field != 3 || digits == 0) return std::nullopt;
  return Timecode{fields[0], fields[1], fields[2], fields[3], separator != ':'};
}

// Short and plain ASCII, so that it is safe in any message.
std::string quotable(std::string_view spelling) {
  constexpr size_t kLongest = 32;
  std::string shown(spelling.substr(0, kLongest));
  std::replace_if(
      shown.begin(), shown.end(), [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return spelling.size() > kLongest ? shown + "..." : shown;
}

}  // namespace

int FrameRate::nominal() const {
  if (numerator <= 0 || denominator <= 0) return 0;
  return static_cast<int>((int64_t{numerator} + denominator / 2) / denominator);
}

bool FrameRate::has_drop_frame() const {
  return (nominal() == 30 || nominal() == 60) && is_slowed();
}

bool FrameRate::is_slowed() const {
  // Containers round 30000/1001 to 2997/100, and people 23.976 to 23.98.
  constexpr double kTolerance = 3e-4;
  return std::abs(1.001 * numerator / denominator / nominal() - 1) < kTolerance;
}

FrameRate standard_rate(FrameRate rate) {
  return rate.is_slowed() ? FrameRate{rate.nominal() * 1000, 1001} : FrameRate{rate.nominal(), 1};
}

void check_rate(FrameRate rate) {
  if (rate.nominal() >= 1 && rate.nominal() <= kMaxTimecodeRate) return;
  throw Error(Error::Cause::format,
              text("Timecode needs a fixed rate of 1 to %d frames a second, not %d/%d",
                   kMaxTimecodeRate, rate.numerator, rate.denominator));
}

std::string to_string(FrameRate rate) {
  const double value = rate.denominator > 0 ? 1.0 * rate.numerator / rate.denominator : 0;
  return text(rate.nominal() == 24 ? "%.5g" : "%.4g", value);
}

bool exists(const Timecode& timecode, FrameRate rate) {
  return find_fault(timecode, rate) == Fault::none;
}

void check_exists(const Timecode& timecode, FrameRate rate) {
  check_rate(rate);
  const Fault fault = find_fault(timecode, rate);
  if (fault != Fault::none) refuse(timecode, fault, rate);
}

int64_t frames_per_day(FrameRate rate, bool drop_frame) {
  return frames_before_minute(kMinutesPerDay, rate, drop_frame);
}

int64_t frame_number(const Timecode& timecode, FrameRate rate) {
  return frames_before_minute(timecode.hours * 60 + timecode.minutes, rate, timecode.drop_frame) +
         int64_t{timecode.seconds} * rate.nominal() + timecode.frames;
}

Timecode timecode_at(int64_t number, FrameRate rate, bool drop_frame) {
  const int64_t nominal = rate.nominal();
  int64_t label = wrap(number, frames_per_day(rate, drop_frame));
  if (drop_frame) {
    // Put back the numbers that were left out, and the rest is plain counting.
    const int64_t dropped = dropped_per_minute(rate, true);
    const int64_t cycle = frames_before_minute(kDropCycleMinutes, rate, true);
    const int64_t short_minutes =
        std::max<int64_t>(label % cycle - dropped, 0) / (60 * nominal - dropped);
    label += dropped * (label / cycle * (kDropCycleMinutes - 1) + short_minutes);
  }
  const auto seconds = static_cast<int>(label / nominal);
  return {seconds / 3600, seconds / 60 % 60, seconds % 60, static_cast<int>(label % nominal),
          drop_frame};
}

int64_t frames_between(const Timecode& from, const Timecode& to, FrameRate rate) {
  const int64_t day = frames_per_day(rate, to.drop_frame);
  return wrap(frame_number(to, rate) - frame_number(from, rate) + day / 2, day) - day / 2;
}

Timecode advance(const Timecode& timecode, int64_t count, FrameRate rate) {
  const int64_t within_day = count % frames_per_day(rate, timecode.drop_frame);
  return timecode_at(frame_number(timecode, rate) + within_day, rate, timecode.drop_frame);
}

Timecode parse_timecode(std::string_view spelling) {
  const std::optional<Timecode> timecode = read_fields(spelling);
  if (!timecode) {
    throw Error(Error::Cause::settings,
                text("\"%s\" is not a timecode: write HH:MM:SS:FF, or HH:MM:SS;FF for drop frame",
                     quotable(spelling).c_str()));
  }
  // Of the two drop-frame rates, this one leaves out only numbers that the other does too.
  constexpr FrameRate kNtsc{30000, 1001};
  const Fault fault = find_fault(*timecode, kNtsc);
  if (fault != Fault::none && fault != Fault::frames) refuse(*timecode, fault, kNtsc);
  return *timecode;
}

std::string to_string(const Timecode& timecode) {
  return text("%02d:%02d:%02d%c%02d", timecode.hours, timecode.minutes, timecode.seconds,
              timecode.drop_frame ? ';' : ':', timecode.frames);
}

}  // namespace testsignal

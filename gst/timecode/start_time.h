// The `start` property, and the wall clock behind start=now.
#pragma once

#include <optional>

#include "common/timecode/timecode.h"
#include "gst/base/properties.h"

namespace testsignal {

struct StartTime {
  enum class Clock { none, local, utc };
  Timecode timecode;
  Clock clock = Clock::none;
};

// Throws Error for text that is no timecode, "now" or "now-utc".
StartTime parse_start(std::string_view spelling);
std::string to_string(const StartTime& start);

// Declares `start` for settings with a member `StartTime start`. The element calls check_exists()
// once it knows the rate.
template <class Owner, class Settings>
Properties<Owner, Settings>& start_property(Properties<Owner, Settings>& properties) {
  return properties.custom(
      g_param_spec_string("start", "start",
                          "The timecode at stream time 0: HH:MM:SS:FF, or HH:MM:SS;FF for drop "
                          "frame; or now or now-utc for the time of day",
                          "00:00:00:00", detail::kPropertyFlags),
      [](Settings& settings, const GValue* value) {
        const char* spelling = g_value_get_string(value);
        settings.start = spelling != nullptr ? parse_start(spelling) : StartTime{};
      },
      [](const Settings& settings, GValue* value) {
        g_value_set_string(value, to_string(settings.start).c_str());
      });
}

// Nothing until the element plays.
std::optional<int64_t> current_running_time(GstElement* element);

// The time of day of each running time.
class WallClock {
 public:
  // Nanoseconds since 1970 in `zone`. A live stream follows the system's clock. Any other, which
  // may run at any speed, takes it once: the first running time that is asked for is now.
  int64_t time_at(GstElement* element, int64_t running_time_ns, bool live, StartTime::Clock zone);

 private:
  std::optional<int64_t> origin_ns_;  // Of running time 0, in UTC.
};

}  // namespace testsignal

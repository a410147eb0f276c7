#include "gst/timecode/start_time.h"

#include <algorithm>
#include <ctime>

#include "gst/base/handles.h"

namespace testsignal {
namespace {

constexpr const char* kLocalNow = "now";
constexpr const char* kUtcNow = "now-utc";
constexpr int64_t kSecondNs = 1'000'000'000;
constexpr int64_t kLongestRunNs = G_MAXINT64 / 4;  // So that sums of times cannot overflow.
// Two clocks are read one after the other, and the thread may be put aside in between.
constexpr int64_t kLongestReadingNs = 1'000'000;

int64_t wall_time_ns() { return g_get_real_time() * 1000; }

}  // namespace

StartTime parse_start(std::string_view spelling) {
  if (spelling == kLocalNow) return {{}, StartTime::Clock::local};
  if (spelling == kUtcNow) return {{}, StartTime::Clock::utc};
  return {parse_timecode(spelling)};
}

std::string to_string(const StartTime& start) {
  if (start.clock == StartTime::Clock::none) return to_string(start.timecode);
  return start.clock == StartTime::Clock::local ? kLocalNow : kUtcNow;
}

std::optional<int64_t> current_running_time(GstElement* element) {
  GST_OBJECT_LOCK(element);
  const bool playing =
      GST_STATE(element) == GST_STATE_PLAYING || GST_STATE_NEXT(element) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK(element);
  const GstClockTime time = gst_element_get_current_running_time(element);
  if (!playing || time > kLongestRunNs) return std::nullopt;
  return time;
}

int64_t WallClock::time_at(GstElement* element, int64_t running_time_ns, bool live,
                           StartTime::Clock zone) {
  running_time_ns = std::clamp(running_time_ns, -kLongestRunNs, kLongestRunNs);
  const int64_t before = wall_time_ns();
  const std::optional<int64_t> running = live ? current_running_time(element) : std::nullopt;
  const int64_t now = wall_time_ns();
  if (running && (!origin_ns_ || now - before < kLongestReadingNs)) origin_ns_ = now - *running;
  if (!origin_ns_) origin_ns_ = now - running_time_ns;

  const int64_t utc = *origin_ns_ + running_time_ns;
  const std::time_t seconds = utc / kSecondNs;
  std::tm local{};
  if (zone != StartTime::Clock::local || localtime_r(&seconds, &local) == nullptr) return utc;
  return utc + local.tm_gmtoff * kSecondNs;
}

}  // namespace testsignal

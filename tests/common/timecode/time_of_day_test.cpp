#include "common/timecode/time_of_day.h"

#include <vector>

#include "tests/support/check.h"

using namespace testsignal;

namespace {

constexpr int64_t kSecondNs = 1'000'000'000;
constexpr int64_t kMidnightNs = int64_t{20000} * 86400 * kSecondNs;

struct Course {
  std::vector<std::string> breaks;  // The labels on each side of them.
  double worst_seconds = 0;         // Between a label, read as a time, and the clock.
};

// The frames come `pace` times as far apart as they should.
Course follow(FrameRate rate, double from_seconds, double seconds, double pace = 1) {
  const double frame_seconds = pace * rate.denominator / rate.numerator;
  TimeOfDay count;
  Course course;
  std::optional<Timecode> last;
  for (int64_t frame = 0; frame * frame_seconds < seconds; ++frame) {
    const double time = from_seconds + frame * frame_seconds;
    const int64_t middle_ns = kMidnightNs + std::llround((time + frame_seconds / 2) * kSecondNs);
    const Timecode label = advance(count.start(frame, middle_ns, rate), frame, rate);
    if (last && advance(*last, 1, rate) != label)
      course.breaks.push_back(to_string(*last) + " " + to_string(label));
    last = label;
    const double told = label.hours * 3600 + label.minutes * 60 + label.seconds +
                        1.0 * label.frames / rate.nominal();
    course.worst_seconds =
        std::max(course.worst_seconds, std::abs(std::remainder(told - time, 86400)));
  }
  return course;
}

}  // namespace

// A drop-frame day is 2.6 frames short, and within ten minutes the count swings by 1.8 either way.
TEST(time_of_day_in_drop_frame_is_jammed_once_a_day) {
  const Course course = follow({30000, 1001}, 43200, 86400);
  CHECK_EQUAL(course.breaks.size(), 1);
  CHECK_CONTAINS(course.breaks[0], " 00:00:00;00");
  CHECK(course.breaks[0].starts_with("00:00:00;0"));
  CHECK(course.worst_seconds < (2.6 + 1.8 + 0.5) / 29.97);
}

TEST(time_of_day_at_a_whole_rate_passes_midnight_without_a_break) {
  const Course course = follow({25, 1}, 86000.013, 800);
  CHECK(course.breaks.empty());
  CHECK(course.worst_seconds <= 0.02);
}

// 100 parts in a million are 9 frames in an hour.
TEST(time_of_day_follows_the_clock_and_not_the_frames) {
  for (const double pace : {0.9999, 1.0001}) {
    const Course course = follow({25, 1}, 36000, 3600, pace);
    CHECK_EQUAL(course.breaks.size(), 8);
    CHECK(course.worst_seconds <= 1.25 / 25);
  }
}

TEST(time_of_day_at_23_976_is_set_at_the_start_and_at_midnight) {
  const Course course = follow({24000, 1001}, 85400, 1010);
  CHECK_EQUAL(course.breaks.size(), 1);
  CHECK_EQUAL(course.breaks[0], "23:59:58:23 00:00:00:00");
}

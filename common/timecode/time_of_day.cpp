#include "common/timecode/time_of_day.h"

#include <cmath>

namespace testsignal {
namespace {

constexpr int64_t kDayNs = int64_t{86400} * 1'000'000'000;
// A jam leaves up to half a frame, and the rest is room for timestamps that jitter.
constexpr double kMaxErrorFrames = 1.25;

}  // namespace

double TimeOfDay::position(int64_t time_ns, FrameRate rate) {
  const int64_t within_day = (time_ns % kDayNs + kDayNs) % kDayNs;
  const int64_t day = (time_ns - within_day) / kDayNs;
  const double seconds = static_cast<double>(within_day) * 1e-9;
  if (rate != rate_) start_.reset();
  const double speed =
      rate.has_drop_frame() ? rate.nominal() / 1.001 : 1.0 * rate.numerator / rate.denominator;
  if (rate != rate_ || day != day_) {
    lead_ = rate.has_drop_frame() ? 0 : seconds * (rate.nominal() - speed);
  }
  rate_ = rate;
  day_ = day;
  return seconds * speed + lead_;
}

Timecode TimeOfDay::start(int64_t frame, int64_t time_ns, FrameRate rate) {
  const double due = position(time_ns, rate) - static_cast<double>(frame);
  const auto day = static_cast<double>(frames_per_day(rate, rate.has_drop_frame()));
  if (!start_ ||
      std::abs(std::remainder(static_cast<double>(*start_) + 0.5 - due, day)) > kMaxErrorFrames) {
    start_ = static_cast<int64_t>(std::floor(due));
  }
  return timecode_at(*start_, rate, rate.has_drop_frame());
}

}  // namespace testsignal

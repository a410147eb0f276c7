#include "gst/base/source/frame_clock.h"

namespace testsignal {

GstClockTime FrameClock::time_of(guint64 frames) const {
  return gst_util_uint64_scale(frames, rate_.denominator * GST_SECOND, rate_.numerator);
}

// time_of() rounds down, so a frame's own timestamp lies just before its exact start.
guint64 FrameClock::frame_at(GstClockTime time) const {
  return gst_util_uint64_scale_ceil(time + 1, rate_.numerator, rate_.denominator * GST_SECOND) - 1;
}

void FrameClock::set_rate(Fraction rate) {
  if (gint64{rate.numerator} * rate_.denominator == gint64{rate_.numerator} * rate.denominator) {
    return;
  }
  if (!sought_ && reverse_ && rate_.numerator > 0) {
    sought_ = time_of(index_ + 1);
  } else if (!sought_) {
    if (rate_.numerator > 0) origin_time_ += time_of(index_);
    origin_number_ += index_;
    index_ = 0;
  }
  rate_ = rate;
}

void FrameClock::seek(const GstSegment& segment) {
  origin_time_ = 0;
  origin_number_ = 0;
  reverse_ = segment.rate < 0;
  segment_start_ = segment.start;
  sought_ = segment.position;
}

std::optional<FrameClock::Tick> FrameClock::next() {
  const bool still = rate_.numerator == 0;
  if (sought_) {
    if (still) {
      origin_time_ = *sought_;
      index_ = 0;
    } else if (reverse_) {
      index_ = *sought_ > 0 ? static_cast<gint64>(frame_at(*sought_ - 1)) : -1;
    } else {
      index_ = static_cast<gint64>(frame_at(*sought_));
    }
    sought_.reset();
  }

  const long double origin_seconds = static_cast<long double>(origin_time_) / GST_SECOND;
  if (still) {
    if (index_++ != 0) return std::nullopt;
    return Tick{origin_number_, origin_time_, GST_CLOCK_TIME_NONE, origin_seconds};
  }
  if (index_ < 0) return std::nullopt;
  const GstClockTime start = origin_time_ + time_of(index_);
  const GstClockTime end = origin_time_ + time_of(index_ + 1);
  if (reverse_ && end <= segment_start_) return std::nullopt;
  const Tick tick = {
      origin_number_ + index_, start, end - start,
      origin_seconds + static_cast<long double>(index_) * rate_.denominator / rate_.numerator};
  index_ += reverse_ ? -1 : 1;
  return tick;
}

}  // namespace testsignal

#include "gst/base/source/frame_clock.h"

#include "common/error.h"

namespace testsignal {

GstClockTime FrameClock::time_of(guint64 ticks) const {
  return gst_util_uint64_scale(ticks, rate_.denominator * GST_SECOND, ticks_numerator());
}

// time_of() rounds down, so a tick's own timestamp lies just before its exact start.
guint64 FrameClock::frame_at(GstClockTime time) const {
  return gst_util_uint64_scale_ceil(time + 1, ticks_numerator(), rate_.denominator * GST_SECOND) -
         1;
}

void FrameClock::set_rate(Fraction rate, int ticks_per_frame) {
  if (ticks_per_frame > 1 && rate.numerator == 0) {
    throw Error(Error::Cause::format, "single fields need a framerate above 0/1");
  }
  if (gint64{rate.numerator} * rate_.denominator == gint64{rate_.numerator} * rate.denominator &&
      ticks_per_frame == ticks_per_frame_) {
    return;
  }
  if (!sought_ && reverse_ && rate_.numerator > 0) {
    sought_ = time_of(index_ + 1);
  } else if (!sought_) {
    if (rate_.numerator > 0) origin_time_ += time_of(index_);
    origin_number_ += (index_ + ticks_per_frame_ - 1) / ticks_per_frame_;
    index_ = 0;
  }
  rate_ = rate;
  ticks_per_frame_ = ticks_per_frame;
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
    return Tick{origin_number_, origin_time_, GST_CLOCK_TIME_NONE, origin_time_, origin_seconds};
  }
  if (index_ < 0) return std::nullopt;
  const GstClockTime start = origin_time_ + time_of(index_);
  const GstClockTime end = origin_time_ + time_of(index_ + 1);
  if (reverse_ && end <= segment_start_) return std::nullopt;
  const gint64 frame = index_ / ticks_per_frame_;
  const Tick tick = {.number = origin_number_ + frame,
                     .start = start,
                     .duration = end - start,
                     .frame_start = origin_time_ + time_of(frame * ticks_per_frame_),
                     .seconds = origin_seconds + static_cast<long double>(frame) *
                                                     rate_.denominator / rate_.numerator,
                     .field = static_cast<int>(index_ % ticks_per_frame_)};
  index_ += reverse_ ? -1 : 1;
  return tick;
}

}  // namespace testsignal

#include "common/card/verdict/sound/lip_sync.h"

#include "common/card/sound/sound_code.h"

namespace testsignal {
namespace {

// The mean of a second is free of a cadence's pattern, and of a container's rounding.
constexpr double kBlockSeconds = 0.995;
constexpr size_t kMostWaiting = 4096;
constexpr size_t kMostRecords = 1024;
constexpr double kRecordStep = 0.001;
constexpr double kStepSeconds = 0.1;  // In one second; more is no drift.

// Where one stream has stalled, the other's past is kept ever more coarsely.
template <class Points>
void thin(Points& points) {
  if (points.size() <= kMostWaiting) return;
  size_t index = 0;
  std::erase_if(points, [&](const auto&) { return index++ % 2 == 1; });
}

}  // namespace

void LipSync::add_picture(double time, double offset) {
  picture_trend_.add(time, offset);
  if (block_ && time - block_start_ >= kBlockSeconds) {
    close_block();
    block_follows_ = true;
  }
  if (!block_) {
    block_ = {time, offset};
    block_start_ = time;
    return;
  }
  block_->count += 1;
  block_->time += (time - block_->time) / block_->count;
  block_->offset += (offset - block_->offset) / block_->count;
}

void LipSync::close_block() {
  if (!block_) return;
  // The few pictures at the end of a stretch tell less than the second before them.
  const bool scant =
      block_follows_ && !pictures_.empty() && block_->count < 0.9 * pictures_.back().count;
  if (!scant) pictures_.push_back(*block_);
  opening_picture_ = opening_picture_.value_or(block_->offset);
  block_.reset();
  thin(pictures_);
  match(false);
}

void LipSync::forget_pictures() {
  block_.reset();
  picture_trend_ = {};
}

void LipSync::step_pictures() {
  close_block();
  block_follows_ = false;
  picture_trend_.step();
}

void LipSync::add_sound(double time, double offset, bool leads) {
  if (leads) {
    const double change =
        std::remainder(offset - sound_offset_.value_or(offset), kSoundWrapSeconds);
    if (std::abs(change) > kStepSeconds) sound_trend_.step();
    sound_offset_ = sound_offset_.value_or(offset) + change;
    sound_trend_.add(time, *sound_offset_);
  }
  sounds_.push_back({time, offset, 1, leads});
  thin(sounds_);
  match(false);
}

void LipSync::finish() {
  step_pictures();
  match(true);
  pictures_.clear();
  sounds_.clear();
  opening_picture_.reset();
  sound_offset_.reset();
  sound_trend_.step();
}

void LipSync::match(bool all) {
  while (!sounds_.empty() && !pictures_.empty() &&
         (all || pictures_.back().time >= sounds_.front().time)) {
    const Point sound = sounds_.front();
    sounds_.pop_front();
    while (pictures_.size() > 1 && pictures_[1].time - sound.time < sound.time - pictures_[0].time)
      pictures_.pop_front();
    take(sound, pictures_.front());
  }
}

void LipSync::take(const Point& sound, const Point& picture) {
  const Reading reading = {sound.time,
                           std::remainder(sound.offset - picture.offset, kSoundWrapSeconds)};
  if (!first_) {
    first_ = earliest_ = most_late_ = reading;
    opening_ = std::remainder(sound.offset - *opening_picture_, kSoundWrapSeconds);
  }
  if (reading.early > earliest_.early) earliest_ = reading;
  if (reading.early < most_late_.early) most_late_ = reading;
  const auto goes_past = [&](double sign) {
    return std::all_of(records_.begin(), records_.end(), [&](const Reading& old) {
      return sign * (reading.early - old.early) > kRecordStep;
    });
  };
  if (records_.size() < kMostRecords && (goes_past(1) || goes_past(-1)))
    records_.push_back(reading);
  if (!sound.leads && count_ > 0) return;
  latest_ = reading;
  sum_ += reading.early;
  ++count_;
}

double LipSync::first_time_past(double early, double late) const {
  for (const Reading& record : records_) {
    if (record.early > early || record.early < -late) return record.time;
  }
  return earliest_.early > early ? earliest_.time : most_late_.time;
}

}  // namespace testsignal

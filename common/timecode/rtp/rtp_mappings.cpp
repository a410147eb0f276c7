#include "common/timecode/rtp/rtp_mappings.h"

#include <algorithm>

namespace testsignal {
namespace {

constexpr size_t kMostMappings =
    128;  // For frames that are sent out of order, and for those ahead.

std::optional<int64_t> distance(const std::optional<Timecode>& from, const Timecode& to,
                                FrameRate rate) {
  if (!from || from->drop_frame != to.drop_frame || !exists(*from, rate)) return std::nullopt;
  return frames_between(*from, to, rate);
}

}  // namespace

std::optional<Timecode> RtpMappings::next(uint32_t timestamp, std::span<const uint8_t> extension) {
  const int64_t time =
      time_ ? *time_ + static_cast<int32_t>(timestamp - static_cast<uint32_t>(*time_)) : timestamp;
  time_ = time;
  if (!extension.empty()) {
    const std::optional<RtpMapping> mapping = read_rtp_mapping(extension, setup_);
    const Entry entry =
        mapping ? Entry{time + mapping->offset, mapping->timecode} : Entry{time, {}};
    std::erase_if(entries_, [&](const Entry& other) { return other.time == entry.time; });
    if (entries_.size() == kMostMappings) entries_.pop_front();
    entries_.push_back(entry);
  }
  if (entries_.empty()) return std::nullopt;

  // An offset is in whole ticks, and a frame need not be.
  const int64_t slack =
      whole_frames_ ? int64_t{clock_rate_} * setup_.rate.denominator / setup_.rate.numerator / 2
                    : 0;
  const auto remoteness = [&](const Entry& entry) {
    return std::pair(entry.time > time + slack, std::abs(time - entry.time));
  };
  const Entry& entry = *std::min_element(
      entries_.begin(), entries_.end(),
      [&](const Entry& a, const Entry& b) { return remoteness(a) < remoteness(b); });
  if (!entry.timecode) return std::nullopt;
  return count_on(*entry.timecode, time - entry.time + slack, clock_rate_, setup_.rate);
}

std::optional<Timecode> RtpFrameReader::next(std::span<const uint8_t> extension,
                                             const RtpSetup& setup) {
  const std::optional<RtpMapping> mapping = read_rtp_mapping(extension, setup);
  // The offset is in the stream's ticks, which are surely the attributes' only at the video rate.
  if (!mapping || (mapping->offset != 0 && setup.ticks_per_second != kVideoClockRate))
    return std::nullopt;
  const Timecode counted =
      count_on(mapping->timecode, -int64_t{mapping->offset}, kVideoClockRate, setup.rate);
  if (mapping->offset > 0 && last_) {
    const int64_t step = distance(last_, counted, setup.rate).value_or(-1);
    const bool goes_on =
        announced_ ? distance(announced_, counted, setup.rate) >= 0 : step == 0 || step == 1;
    if (!goes_on) {
      if (!announced_ || distance(announced_, mapping->timecode, setup.rate) < 0)
        announced_ = mapping->timecode;
      return std::nullopt;
    }
  }
  announced_.reset();
  return last_ = counted;
}

}  // namespace testsignal

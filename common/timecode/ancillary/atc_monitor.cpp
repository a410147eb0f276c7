#include "common/timecode/ancillary/atc_monitor.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/text.h"

namespace testsignal {
namespace {

constexpr size_t kMostHeldPackets = 512;
constexpr int kMostLatePackets = 100;  // One from further back is of a sender that has restarted.
constexpr int kFastestWordRate = 30;
// A stream may end anywhere among a frame's packets, and its timecode may come on every other.
constexpr int kTrailingWords = 3;

FrameRate word_rate_of(int nominal) {
  return nominal == kFastestWordRate ? FrameRate{30000, 1001} : FrameRate{nominal, 1};
}

std::string losses(uint64_t packets) {
  return std::to_string(packets) +
         (packets == 1 ? " RTP packet was lost" : " RTP packets were lost");
}

}  // namespace

std::vector<AtcEvent> AtcMonitor::add(const RtpPlace& place, AncPayload payload) {
  std::vector<AtcEvent> events;
  int ahead = newest_ ? static_cast<int16_t>(place.sequence - newest_->sequence) : 1;
  if (newest_ && (place.source != newest_->source || ahead < -kMostLatePackets)) {
    // Another sender has other timestamps. Its timecode may still go on from the last one's.
    events = finish();
    rate_ = {};
    timestamp_.reset();
    marks_mislead_ = false;
    ahead = 1;
  }
  const bool is_late = ahead <= 0;
  if (!is_late) {
    newest_ = place;
    if (payload.fault.empty()) rate_.add(place.timestamp, payload.field);
  }
  held_.push_back({place, std::move(payload), is_late ? 0U : ahead - 1U, is_late});
  note_marks(held_.back());
  if (stated_rate_.numerator > 0 || rate_.is_sure() || held_.size() >= kMostHeldPackets) {
    for (AtcEvent& event : finish()) events.push_back(std::move(event));
  }
  return events;
}

std::vector<AtcEvent> AtcMonitor::finish() {
  std::vector<AtcEvent> events;
  for (const Arrival& arrival : std::exchange(held_, {})) judge(arrival, events);
  return events;
}

AtcEvent AtcMonitor::ending() const {
  AtcEvent event{{}, {}, {}, lost_packets_};
  if (lost_packets_ > 0) event.step.fault = losses(lost_packets_) + " after the last timecode";
  const int64_t pictures = picture_ - last_event_picture_.value_or(picture_);
  if (cadence_ && pictures > kTrailingWords * cadence_->pictures_per_word) {
    event.step.dropped = pictures / cadence_->pictures_per_frame;
    event.step.fault =
        "the last " + std::to_string(event.step.dropped) + " frames have no timecode";
  }
  return event;
}

void AtcMonitor::note_marks(const Arrival& arrival) {
  for (const AncPacket& packet : arrival.payload.packets) {
    const std::optional<Atc> atc = read_atc(packet).atc;
    if (!atc || atc->kind == AtcKind::ltc) continue;
    vitc_timestamps_.at(atc->kind == AtcKind::vitc2) = arrival.place.timestamp;
    marks_mislead_ = marks_mislead_ || vitc_timestamps_[0] == vitc_timestamps_[1];
  }
}

void AtcMonitor::judge(const Arrival& arrival, std::vector<AtcEvent>& events) {
  lost_packets_ += arrival.lost_before;
  if (!arrival.is_late) keep_time(arrival.place.timestamp);
  const auto add_event = [&](AtcEvent event) {
    event.lost_packets = std::exchange(lost_packets_, 0);
    if (event.step.fault.empty() && event.lost_packets > 0) {
      event.step.fault = losses(event.lost_packets);
    }
    events.push_back(std::move(event));
    if (!arrival.is_late) last_event_picture_ = picture_;
  };
  if (!arrival.payload.fault.empty())
    add_event({arrival.place, {}, {.fault = arrival.payload.fault}});
  for (const AncPacket& packet : arrival.payload.packets) {
    const AtcReading reading = read_atc(packet);
    if (reading.atc || !reading.fault.empty()) add_event(read(arrival, packet, reading));
  }
}

void AtcMonitor::keep_time(uint32_t timestamp) {
  const std::optional<uint32_t> last = std::exchange(timestamp_, timestamp);
  const std::optional<double> frame_ticks =
      stated_rate_.numerator > 0
          ? 1.0 * clock_rate_ * stated_rate_.denominator / stated_rate_.numerator
          : rate_.frame_ticks();
  if (!frame_ticks) return;
  const int nominal = nominal_rate(clock_rate_ / *frame_ticks);
  const int frames_per_word = (nominal + kFastestWordRate - 1) / kFastestWordRate;
  const int fields = rate_.is_interlaced() ? 2 : 1;
  const Cadence cadence = {word_rate_of(nominal / frames_per_word), frames_per_word * fields,
                           fields};
  if (cadence != cadence_) {
    tracks_ = {};
    first_of_a_pair_.reset();
  }
  cadence_ = cadence;
  picture_ +=
      last ? std::llround(static_cast<int32_t>(timestamp - *last) / *frame_ticks * fields) : 1;
}

AtcEvent AtcMonitor::read(const Arrival& arrival, const AncPacket& packet,
                          const AtcReading& reading) {
  if (!reading.atc) return {arrival.place, {}, {.fault = reading.fault}};
  const FrameRate word_rate = cadence_ ? cadence_->word_rate : word_rate_of(kFastestWordRate);
  const std::optional<TimecodeWord> word = unpack_word(reading.atc->word, word_rate);
  if (!word) {
    return {
        arrival.place,
        {},
        {.fault = text("the timecode word %016llX is no time in a count to %d",
                       static_cast<unsigned long long>(reading.atc->word), word_rate.nominal())}};
  }
  AtcEvent::Time time = {*reading.atc, packet.field,         packet.line, packet.offset,
                         *word,        cadence_.has_value(), {}};
  Continuity::Step step;
  if (arrival.is_late) {
    step.fault = "its RTP packet came out of order, or twice";
  } else if (cadence_) {
    step = follow(time.atc.kind, word->timecode, *cadence_);
    time.frame = frame_of(time, *cadence_);
  }
  return {arrival.place, time, step};
}

// A word lasts one picture or several. While the count keeps step with the timestamps, the phase
// stays within that many values.
Continuity::Step AtcMonitor::follow(AtcKind kind, const Timecode& timecode,
                                    const Cadence& cadence) {
  std::optional<Track>& slot = tracks_.at(kind == AtcKind::ltc);
  if (!slot) slot = Track{timecode, picture_};
  Track& track = *slot;
  const Timecode before = std::exchange(track.timecode, timecode);
  const int64_t pictures = picture_ - std::exchange(track.picture, picture_);
  const int64_t words = frames_between(before, timecode, cadence.word_rate);
  track.phase += pictures - words * cadence.pictures_per_word;
  track.lowest = std::min(track.lowest, track.phase);
  track.highest = std::max(track.highest, track.phase);
  track.on_every_picture = track.on_every_picture || pictures == 1;

  Continuity::Step step;
  if (before.drop_frame != timecode.drop_frame ||
      track.highest - track.lowest >= cadence.pictures_per_word) {
    track.phase = track.lowest = track.highest = 0;
    track.broke_at = picture_;
    first_of_a_pair_.reset();
    // One break in both is told once.
    const std::optional<Track>& other = tracks_.at(kind != AtcKind::ltc);
    if (other && other->broke_at && picture_ - *other->broke_at < cadence.pictures_per_word)
      return step;
    step.repeated = before == timecode;
    step.jumped = !step.repeated;
    step.fault =
        step.repeated ? "the frame is a repeat" : "the timecode jumped from " + to_string(before);
    return step;
  }

  const int frames_per_word = cadence.pictures_per_word / cadence.pictures_per_frame;
  const int64_t own =
      track.on_every_picture && frames_per_word > 1 ? pictures - 1 : (words - 1) * frames_per_word;
  const int64_t without_any =
      (picture_ - last_event_picture_.value_or(picture_) - 1) / cadence.pictures_per_frame;
  step.dropped = std::max<int64_t>(std::min(own, without_any), 0);
  if (step.dropped > 0) {
    step.fault = std::to_string(step.dropped) + (step.dropped == 1 ? " frame" : " frames") +
                 " dropped after " + to_string(before);
  }
  return step;
}

std::optional<Timecode> AtcMonitor::frame_of(const AtcEvent::Time& time, const Cadence& cadence) {
  Timecode frame = time.word.timecode;
  if (cadence.pictures_per_word == cadence.pictures_per_frame) return frame;
  if (cadence.pictures_per_word != 2 || marks_mislead_) return std::nullopt;
  const Track& track = tracks_.at(time.atc.kind == AtcKind::ltc).value();
  if (time.atc.kind != AtcKind::ltc) first_of_a_pair_ = picture_ - time.word.field_mark;
  const bool has_seen_both = track.highest > track.lowest;
  if (!first_of_a_pair_ && !has_seen_both) return std::nullopt;
  const int64_t second =
      first_of_a_pair_ ? (picture_ - *first_of_a_pair_) & 1 : track.phase - track.lowest;
  frame.frames = 2 * frame.frames + static_cast<int>(second);
  return frame;
}

}  // namespace testsignal

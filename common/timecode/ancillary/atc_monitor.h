// Follows the timecode of an RFC 8331 stream, and holds it against the RTP timestamps.
#pragma once

#include "common/timecode/ancillary/atc.h"
#include "common/timecode/ancillary/picture_rate.h"
#include "common/timecode/ancillary/rfc8331.h"
#include "common/timecode/continuity.h"

namespace testsignal {

struct RtpPlace {
  uint32_t source = 0;
  uint16_t sequence = 0;
  uint32_t timestamp = 0;
  uint64_t arrival = 0;  // The caller's own.
};

// A timecode packet, or something that could not be read.
struct AtcEvent {
  struct Time {
    Atc atc;
    AncField field;
    uint16_t line;
    uint16_t offset;
    TimecodeWord word;              // As it was sent, so above 30 frames a second it counts pairs.
    bool has_rate;                  // Without one, the field mark's place is not known.
    std::optional<Timecode> frame;  // Counted at the full rate, if that can be told.
  };

  RtpPlace place;
  std::optional<Time> time;
  Continuity::Step step;      // Its sentence stands for the event's other faults too.
  uint64_t lost_packets = 0;  // Since the last event.
};

class AtcMonitor {
 public:
  // `rate` is that of the frames, or 0/1 to find it; the first few frames' events then come late.
  AtcMonitor(int clock_rate, FrameRate rate) : clock_rate_(clock_rate), stated_rate_(rate) {}

  std::vector<AtcEvent> add(const RtpPlace& place, AncPayload payload);
  // Gives the events that were held back.
  std::vector<AtcEvent> finish();
  // What has gone wrong since the last event; `time` is empty.
  AtcEvent ending() const;

 private:
  struct Arrival {
    RtpPlace place;
    AncPayload payload;
    uint64_t lost_before;
    bool is_late;
  };
  // A picture is a field, or a progressive frame.
  struct Cadence {
    FrameRate word_rate;
    int pictures_per_word;
    int pictures_per_frame;
    bool operator==(const Cadence&) const = default;
  };
  // VITC and LTC need not carry the same time, so each is followed by itself.
  struct Track {
    Timecode timecode;
    int64_t picture;
    // The picture's place in its word, but for a constant, and the least and most that it has been.
    int64_t phase = 0;
    int64_t lowest = 0;
    int64_t highest = 0;
    bool on_every_picture = false;
    std::optional<int64_t> broke_at = std::nullopt;
  };

  void judge(const Arrival& arrival, std::vector<AtcEvent>& events);
  void keep_time(uint32_t timestamp);
  AtcEvent read(const Arrival& arrival, const AncPacket& packet, const AtcReading& reading);
  Continuity::Step follow(AtcKind kind, const Timecode& timecode, const Cadence& cadence);
  std::optional<Timecode> frame_of(const AtcEvent::Time& time, const Cadence& cadence);
  void note_marks(const Arrival& arrival);

  int clock_rate_;
  FrameRate stated_rate_;
  PictureRate rate_;
  std::vector<Arrival> held_;
  std::optional<RtpPlace> newest_;
  uint64_t lost_packets_ = 0;

  std::optional<Cadence> cadence_;
  std::optional<uint32_t> timestamp_;
  int64_t picture_ = 0;
  std::optional<int64_t> last_event_picture_;
  std::array<std::optional<Track>, 2> tracks_;
  std::array<std::optional<uint32_t>, 2> vitc_timestamps_;  // The last of each kind.
  bool marks_mislead_ = false;              // A progressive frame has had both kinds of VITC.
  std::optional<int64_t> first_of_a_pair_;  // A picture that VITC has shown to be one.
};

}  // namespace testsignal

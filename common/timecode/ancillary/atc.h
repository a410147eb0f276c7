// ST 12-2 ancillary timecode: the 12M word in an ST 291 packet.
#pragma once

#include <optional>

#include "common/timecode/ancillary/anc_packet.h"
#include "common/timecode/word.h"

namespace testsignal {

// The values are those of the first distributed byte.
enum class AtcKind { ltc = 0, vitc1 = 1, vitc2 = 2 };
const char* to_string(AtcKind kind);

struct Atc {
  AtcKind kind;
  uint64_t word;
};

// Both are empty for a sound packet that holds something other than the time.
struct AtcReading {
  std::optional<Atc> atc;
  std::string fault;
};
AtcReading read_atc(const AncPacket& packet);

// What goes with one field, or with a progressive frame, of a picture of `height` rows. Throws
// Error for a rate that the word cannot count.
std::vector<AncPacket> atc_packets(TimecodeWord word, FrameRate rate, int height, AncField field);

}  // namespace testsignal

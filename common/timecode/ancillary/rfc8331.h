// RFC 8331 (ST 2110-40): ancillary packets as an RTP payload.
#pragma once

#include "common/timecode/ancillary/anc_packet.h"

namespace testsignal {

struct AncPayload {
  AncField field = AncField::none;
  std::vector<AncPacket> packets;  // Their own checksums have not been looked at.
  std::string fault;               // If the payload does not add up, and then it has no packets.
};

AncPayload read_anc_payload(std::span<const uint8_t> bytes);
// `sequence_high` is the upper half of a 32-bit sequence number. At most 255 packets.
std::vector<uint8_t> write_anc_payload(uint16_t sequence_high, AncField field,
                                       std::span<const AncPacket> packets);

}  // namespace testsignal

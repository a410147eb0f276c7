#include "common/timecode/ancillary/atc.h"

#include <algorithm>
#include <array>

#include "common/text.h"

namespace testsignal {
namespace {

constexpr uint8_t kAtcDid = 0x60;
constexpr uint8_t kAtcSdid = 0x60;
// Each data word has four bits of the 12M word on top, and one distributed bit below them.
constexpr size_t kAtcWords = 16;
constexpr int kNibbleShift = 4;
constexpr int kDistributedShift = 3;
constexpr size_t kKindBits = 8;
constexpr uint16_t kInHorizontalBlanking = 0xffe;

struct Lines {
  uint16_t first_field;  // LTC is on the next.
  uint16_t second_field;
};

Lines lines_for(int height) {
  if (height >= 480 && height <= 525) return {12, 275};
  if (height >= 576 && height <= 625) return {8, 321};
  return {9, 571};
}

AncPacket packet_of(const Atc& atc, AncField field, int line) {
  std::array<uint8_t, kAtcWords> bytes{};
  for (size_t i = 0; i < kAtcWords; ++i) {
    bytes[i] = (atc.word >> (4 * i) & 0xf) << kNibbleShift |
               (static_cast<unsigned>(atc.kind) >> i & 1) << kDistributedShift;
  }
  return {anc_words(kAtcDid, kAtcSdid, bytes), field, static_cast<uint16_t>(line),
          kInHorizontalBlanking};
}

}  // namespace

const char* to_string(AtcKind kind) {
  return std::array{"ltc", "vitc1", "vitc2"}.at(static_cast<size_t>(kind));
}

AtcReading read_atc(const AncPacket& packet) {
  if (std::string fault = anc_fault(packet); !fault.empty()) return {{}, std::move(fault)};
  if (packet.did() != kAtcDid || packet.sdid() != kAtcSdid) return {};
  const std::span data = packet.data();
  if (data.size() != kAtcWords) {
    return {{}, text("a timecode packet has a count of %zu, not %zu", data.size(), kAtcWords)};
  }
  if (!std::all_of(data.begin(), data.end(), has_parity)) {
    return {{}, "a word of a timecode packet has the wrong parity"};
  }
  uint64_t word = 0;
  unsigned kind = 0;
  for (size_t i = 0; i < kAtcWords; ++i) {
    word |= static_cast<uint64_t>(data[i] >> kNibbleShift & 0xf) << (4 * i);
    if (i < kKindBits) kind |= (data[i] >> kDistributedShift & 1) << i;
  }
  if (kind > static_cast<unsigned>(AtcKind::vitc2)) return {};
  return {Atc{static_cast<AtcKind>(kind), word}, ""};
}

// LTC comes once a frame, alike in both frames of a pair. Senders leave its polarity bit 0.
std::vector<AncPacket> atc_packets(TimecodeWord word, FrameRate rate, int height, AncField field) {
  check_word_rate(rate);
  const Lines lines = lines_for(height);
  word.field_mark = field == AncField::second;
  const uint64_t mark = uint64_t{1} << field_mark_bit(rate);
  const uint64_t bits = pack_word(word, rate);
  const Atc vitc = {(bits & mark) != 0 ? AtcKind::vitc2 : AtcKind::vitc1, bits};
  if (field == AncField::second) return {packet_of(vitc, field, lines.second_field)};
  return {packet_of(vitc, field, lines.first_field),
          packet_of({AtcKind::ltc, bits & ~mark}, field, lines.first_field + 1)};
}

}  // namespace testsignal

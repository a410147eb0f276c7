// An ST 291 ancillary data packet, and its place in the raster.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace testsignal {

enum class AncField { none, first, second };

constexpr uint16_t kAnyAncLine = 0x7ff;
constexpr uint16_t kAnyAncOffset = 0xfff;
constexpr size_t kAncHeaderWords = 3;  // DID, SDID and the count.

struct AncPacket {
  // Ten bits each: the header, the user data and the checksum, without the flag before them.
  std::vector<uint16_t> words;
  AncField field = AncField::none;
  uint16_t line = kAnyAncLine;
  uint16_t offset = kAnyAncOffset;

  // These need a packet without a fault.
  uint8_t did() const { return static_cast<uint8_t>(words[0]); }
  uint8_t sdid() const { return static_cast<uint8_t>(words[1]); }
  std::span<const uint16_t> data() const {
    return std::span(words).subspan(kAncHeaderWords, words.size() - kAncHeaderWords - 1);
  }
};

// A byte, with its parity in bit 8 and the inverse of that in bit 9.
uint16_t anc_word(uint8_t byte);
inline bool has_parity(uint16_t word) { return word == anc_word(static_cast<uint8_t>(word)); }
uint16_t anc_checksum(std::span<const uint16_t> words);
// All the words of a packet with this count in its header.
inline size_t anc_length(uint16_t count_word) { return kAncHeaderWords + (count_word & 0xff) + 1; }

// At most 255 bytes.
std::vector<uint16_t> anc_words(uint8_t did, uint8_t sdid, std::span<const uint8_t> bytes);
// What is wrong with the packet's length, header or checksum. Empty if nothing is.
std::string anc_fault(const AncPacket& packet);

}  // namespace testsignal

#include "common/timecode/ancillary/anc_packet.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "common/text.h"

namespace testsignal {
namespace {

uint16_t with_bit_9(unsigned nine_bits) { return nine_bits | ((nine_bits & 0x100) ^ 0x100) << 1; }

}  // namespace

uint16_t anc_word(uint8_t byte) { return with_bit_9(byte | (std::popcount(byte) & 1) << 8); }

uint16_t anc_checksum(std::span<const uint16_t> words) {
  return with_bit_9(std::accumulate(words.begin(), words.end(), 0U) & 0x1ff);
}

std::vector<uint16_t> anc_words(uint8_t did, uint8_t sdid, std::span<const uint8_t> bytes) {
  std::vector words = {anc_word(did), anc_word(sdid), anc_word(static_cast<uint8_t>(bytes.size()))};
  for (const uint8_t byte : bytes) words.push_back(anc_word(byte));
  words.push_back(anc_checksum(words));
  return words;
}

std::string anc_fault(const AncPacket& packet) {
  const std::span words = packet.words;
  if (words.size() <= kAncHeaderWords || words.size() != anc_length(words[2])) {
    return "an ancillary packet is not as long as its count says";
  }
  if (!std::all_of(words.begin(), words.begin() + kAncHeaderWords, has_parity)) {
    return text("an ancillary packet's header, %03X %03X %03X, has the wrong parity", words[0],
                words[1], words[2]);
  }
  const uint16_t checksum = anc_checksum(words.first(words.size() - 1));
  if (words.back() == checksum) return "";
  return text("the checksum of an ancillary packet (DID %02X, SDID %02X) is %03X, not %03X",
              packet.did(), packet.sdid(), words.back(), checksum);
}

}  // namespace testsignal

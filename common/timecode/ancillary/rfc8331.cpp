#include "common/timecode/ancillary/rfc8331.h"

#include <gst/base/gstbitreader.h>
#include <gst/base/gstbitwriter.h>

#include "common/text.h"

namespace testsignal {
namespace {

constexpr size_t kHeaderBytes = 8;
constexpr int kLineBits = 11;
constexpr int kOffsetBits = 12;
constexpr int kWordBits = 10;
constexpr size_t kPlaceBits = 32;  // The channel, line, offset and stream of each packet.

// The F bits.
constexpr unsigned kInvalidField = 0b01;
constexpr unsigned kFirstField = 0b10;
constexpr unsigned kSecondField = 0b11;

// Each packet is padded to a multiple of 32 bits.
size_t packet_bits(size_t words) { return (kPlaceBits + words * kWordBits + 31) / 32 * 32; }

AncPayload refuse(std::string fault) { return {AncField::none, {}, std::move(fault)}; }

}  // namespace

AncPayload read_anc_payload(std::span<const uint8_t> bytes) {
  if (bytes.size() < kHeaderBytes) {
    return refuse(text("a payload of %zu bytes is shorter than its header", bytes.size()));
  }
  const size_t length = bytes[2] << 8 | bytes[3];
  const unsigned count = bytes[4];
  const unsigned field = bytes[5] >> 6;
  bytes = bytes.subspan(kHeaderBytes);
  if (length > bytes.size()) {
    return refuse(
        text("a payload's length is given as %zu bytes, and %zu came", length, bytes.size()));
  }
  if (field == kInvalidField) return refuse("a payload has the field bits 01, which are not valid");

  AncPayload payload;
  if (field != 0) payload.field = field == kFirstField ? AncField::first : AncField::second;
  GstBitReader reader;
  gst_bit_reader_init(&reader, bytes.data(), length);
  const auto take = [&](int bits) {
    return gst_bit_reader_get_bits_uint16_unchecked(&reader, bits);
  };
  size_t start = 0;
  while (payload.packets.size() < count && start + packet_bits(kAncHeaderWords) <= 8 * length) {
    gst_bit_reader_set_pos(&reader, start + 1);  // Past the channel.
    AncPacket packet{{}, payload.field, take(kLineBits), take(kOffsetBits)};
    gst_bit_reader_set_pos(&reader, start + kPlaceBits);
    while (packet.words.size() < kAncHeaderWords) packet.words.push_back(take(kWordBits));
    const size_t words = anc_length(packet.words.back());
    start += packet_bits(words);
    if (start > 8 * length) break;
    while (packet.words.size() < words) packet.words.push_back(take(kWordBits));
    payload.packets.push_back(std::move(packet));
  }
  if (payload.packets.size() == count && start == 8 * length) return payload;
  return refuse(
      text("a payload's count, %u, and its packets' own counts do not fit its length of %zu bytes",
           count, length));
}

std::vector<uint8_t> write_anc_payload(uint16_t sequence_high, AncField field,
                                       std::span<const AncPacket> packets) {
  size_t bits = 0;
  for (const AncPacket& packet : packets) bits += packet_bits(packet.words.size());
  std::vector<uint8_t> bytes(kHeaderBytes + bits / 8);
  GstBitWriter writer;
  gst_bit_writer_init_with_data(&writer, bytes.data(), bytes.size(), FALSE);
  const auto put = [&](size_t value, size_t width) {
    gst_bit_writer_put_bits_uint32(&writer, value, width);
  };
  const auto pad = [&] {
    if (writer.bit_size % 32 != 0) put(0, 32 - writer.bit_size % 32);
  };
  put(sequence_high, 16);
  put(bits / 8, 16);
  put(packets.size(), 8);
  put(field == AncField::none ? 0 : field == AncField::first ? kFirstField : kSecondField, 2);
  pad();
  for (const AncPacket& packet : packets) {
    put(0, 1);  // The luma channel.
    put(packet.line, kLineBits);
    put(packet.offset, kOffsetBits);
    pad();  // No stream number.
    for (const uint16_t word : packet.words) put(word, kWordBits);
    pad();
  }
  return bytes;
}

}  // namespace testsignal

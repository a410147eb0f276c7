// Numbers in the message of a codeword, for every mark that is made of blocks.
#pragma once

#include "common/timecode/blocks/reed_solomon.h"

namespace testsignal {

// Each field's first bit and its length, most significant bit first.
struct BitField {
  int first;
  int length;
};

inline void put(Codeword& bytes, BitField field, uint64_t value) {
  for (int bit = field.first + field.length - 1; bit >= field.first; --bit, value >>= 1) {
    bytes[bit / 8] |= (value & 1) << (7 - bit % 8);
  }
}

template <class Number = int>
Number get(const Codeword& bytes, BitField field) {
  uint64_t value = 0;
  for (int bit = field.first; bit < field.first + field.length; ++bit) {
    value = value << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1);
  }
  return static_cast<Number>(value);
}

// The CRC-32 of Ethernet and zlib, over the bytes before `field`.
inline uint32_t checksum_before(const Codeword& bytes, BitField field) {
  uint32_t crc = UINT32_MAX;
  for (int byte = 0; byte < field.first / 8; ++byte) {
    crc ^= bytes[byte];
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0xedb88320;
  }
  return ~crc;
}

}  // namespace testsignal

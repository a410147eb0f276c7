#include "common/card/sound/sound_code.h"

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr int kLevelBits = 7;
constexpr int kMessageBits = 8 + kLevelBits;

// CRC-8 with the polynomial 0x2f, from all ones.
uint32_t checksum_of(uint32_t message) {
  uint32_t crc = 0xff;
  for (int bit = kMessageBits - 1; bit >= 0; --bit) {
    crc = (crc << 1 & 0xff) ^ ((crc >> 7 ^ message >> bit) & 1) * 0x2f;
  }
  return crc;
}

}  // namespace

uint32_t encode_sound_word(const SoundWord& word) {
  const uint32_t message =
      word.second << kLevelBits | nearest(-word.level_dbfs / kSoundLevelStepDb);
  return message << 8 | checksum_of(message);
}

std::optional<SoundWord> decode_sound_word(uint32_t bits) {
  const uint32_t message = bits >> 8 & ((1 << kMessageBits) - 1);
  const SoundWord word = {static_cast<int>(message >> kLevelBits),
                          -kSoundLevelStepDb * (message & ((1 << kLevelBits) - 1))};
  const bool valid = (bits & 0xff) == checksum_of(message) &&
                     word.level_dbfs >= kLowestSoundLevelDb &&
                     word.level_dbfs <= kHighestSoundLevelDb;
  return valid ? std::optional(word) : std::nullopt;
}

}  // namespace testsignal

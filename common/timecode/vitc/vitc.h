// VITC's 90 bits, and the rows that carry them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "common/timecode/word.h"
#include "common/video/patch_writer.h"

namespace testsignal {

// Nine groups, each the sync bits 1, 0 and a byte: the word's eight, and then the CRC.
constexpr int kVitcGroups = 9;
constexpr int kVitcGroupBits = 10;
constexpr int kVitcBits = kVitcGroups * kVitcGroupBits;
// The CRC's polynomial is x^8 + 1, so it is the parity of bits that lie this far apart.
constexpr int kVitcCrcBits = 8;

using VitcBits = std::array<bool, kVitcBits>;

VitcBits vitc_bits(uint64_t word);
bool has_vitc_sync(const VitcBits& bits);
// Nothing if the sync bits or the CRC are wrong.
std::optional<uint64_t> vitc_word(const VitcBits& bits);

// Any narrower, and a bit has too few pixels to be read back.
constexpr int kMinVitcWidth = 176;

// Draws on two neighbouring rows, one in each field.
class VitcWriter {
 public:
  // Throws Error for a picture that is too narrow.
  explicit VitcWriter(const Format& format);

  // Throws Error if the rows lie outside the frame, or the rate is too high for the word.
  void draw(const Frame& frame, int first_row, TimecodeWord word, FrameRate rate);

 private:
  // A row is put together from stretches that reach from the middle of one bit to the middle of
  // the next. Row 2 * before + after of `stretches_` has that step in every stretch.
  GreyPatch stretches_;
  std::array<int, kVitcBits + 2> stretch_starts_{};
  GreyPatch rows_;
  PatchWriter writer_;
};

}  // namespace testsignal

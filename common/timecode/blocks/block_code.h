// The bytes and cells of the block mark. docs/block-format.md defines them; recordings hold them,
// so nothing here may change for version 1.
#pragma once

#include <optional>

#include "common/timecode/blocks/reed_solomon.h"
#include "common/timecode/timecode.h"

namespace testsignal {

struct BlockMark {
  Timecode timecode;
  FrameRate rate;  // Kept as a whole number, or that divided by 1.001.
  uint32_t user_bits = 0;
  int64_t clock_us = 0;  // The sender's wall clock, since 1970 UTC; 0 if it has none.

  bool operator==(const BlockMark&) const = default;
};

constexpr int kBlockVersion = 1;

// The timecode must exist at the rate.
Codeword encode_blocks(const BlockMark& mark);

struct DecodedBlocks {
  int version = 0;
  int corrected_bytes = 0;
  std::optional<BlockMark> mark;  // Nothing for another version, or a time that does not exist.
};
// Nothing unless the checksum is right, after correction.
std::optional<DecodedBlocks> decode_blocks(Codeword bytes);

// The first and last rows are clock tracks, and the first and last columns hold no data.
constexpr int kBlockColumns = 66;
constexpr int kBlockRows = 6;

// The bit that a data cell holds. A byte is two columns wide, so that damage stays in few bytes.
struct CellBit {
  CellBit(int column, int row)
      : byte((column - 1) / 2), mask(0x80 >> ((column - 1) % 2 * 4 + row - 1)) {}
  int byte;
  int mask;
};

bool is_white_cell(const Codeword& codeword, int column, int row);

}  // namespace testsignal

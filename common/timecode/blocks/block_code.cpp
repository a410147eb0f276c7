#include "common/timecode/blocks/block_code.h"

#include <cmath>

#include "common/timecode/blocks/codeword_fields.h"

namespace testsignal {
namespace {

constexpr BitField kVersion{0, 4};
constexpr BitField kNominalRate{4, 10};
constexpr BitField kSlowed{14, 1};
constexpr BitField kDropFrame{15, 1};
constexpr BitField kUserBits{16, 32};
constexpr BitField kHours{48, 5};
constexpr BitField kMinutes{53, 6};
constexpr BitField kSeconds{59, 6};
constexpr BitField kFrames{65, 10};
constexpr BitField kClock{75, 53};
constexpr BitField kChecksum{128, 32};

}  // namespace

Codeword encode_blocks(const BlockMark& mark) {
  Codeword bytes{};
  put(bytes, kVersion, kBlockVersion);
  put(bytes, kNominalRate, mark.rate.nominal());
  put(bytes, kSlowed, mark.rate.is_slowed());
  put(bytes, kDropFrame, mark.timecode.drop_frame);
  put(bytes, kUserBits, mark.user_bits);
  put(bytes, kHours, mark.timecode.hours);
  put(bytes, kMinutes, mark.timecode.minutes);
  put(bytes, kSeconds, mark.timecode.seconds);
  put(bytes, kFrames, mark.timecode.frames);
  put(bytes, kClock, mark.clock_us >> kClock.length == 0 ? mark.clock_us : 0);
  put(bytes, kChecksum, checksum_before(bytes, kChecksum));
  add_parity(bytes);
  return bytes;
}

std::optional<DecodedBlocks> decode_blocks(Codeword bytes) {
  const std::optional<int> corrected = correct_errors(bytes);
  if (!corrected || get<uint32_t>(bytes, kChecksum) != checksum_before(bytes, kChecksum))
    return std::nullopt;
  DecodedBlocks decoded{get(bytes, kVersion), *corrected, std::nullopt};
  if (decoded.version != kBlockVersion) return decoded;

  const int nominal = get(bytes, kNominalRate);
  const BlockMark mark{
      .timecode = {get(bytes, kHours), get(bytes, kMinutes), get(bytes, kSeconds),
                   get(bytes, kFrames), get<bool>(bytes, kDropFrame)},
      .rate = get<bool>(bytes, kSlowed) ? FrameRate{nominal * 1000, 1001} : FrameRate{nominal, 1},
      .user_bits = get<uint32_t>(bytes, kUserBits),
      .clock_us = get<int64_t>(bytes, kClock)};
  if (nominal <= kMaxTimecodeRate && exists(mark.timecode, mark.rate)) decoded.mark = mark;
  return decoded;
}

bool is_white_cell(const Codeword& codeword, int column, int row) {
  if (row == 0) return column % 2 == 1;
  if (row == kBlockRows - 1) return column % 2 == 0;
  if (column == 0 || column == kBlockColumns - 1) return false;
  const CellBit bit(column, row);
  return (codeword[bit.byte] & bit.mask) != 0;
}

}  // namespace testsignal

// A block mark, a spoilt one or anything else. The reader must give only times that exist, must
// read a mark that is intact, and must mend any six bytes.

#include "common/timecode/blocks/block_reader.h"
#include "common/timecode/blocks/block_writer.h"
#include "tests/fuzz/fuzz_picture.h"

using namespace testsignal;

namespace {

void check_correction(FuzzedDataProvider& input, const BlockMark& mark) {
  Codeword codeword = encode_blocks(mark);
  const int errors = input.ConsumeIntegralInRange(0, kParityBytes);
  for (int error = 0; error < errors; ++error) {
    const int byte = input.ConsumeIntegralInRange(0, kCodewordBytes - 1);
    codeword[byte] ^= input.ConsumeIntegral<uint8_t>();
  }
  const std::optional<DecodedBlocks> decoded = decode_blocks(codeword);
  fuzz::require(decoded ? decoded->mark == mark : errors > kParityBytes / 2);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  fuzz::GreyPicture picture(input, 700, 40);
  const Frame& frame = picture.frame();
  const FrameRate rate = fuzz::any_rate(input);
  const BlockMark mark{fuzz::any_timecode(input, rate), rate, input.ConsumeIntegral<uint32_t>(),
                       input.ConsumeIntegralInRange<int64_t>(0, (int64_t{1} << 53) - 1)};
  check_correction(input, mark);

  const bool marked = frame.format.width >= 2 * kBlockColumns &&
                      frame.format.height >= 2 * kBlockRows && input.ConsumeBool();
  if (marked) {
    const auto fraction = [&] { return input.ConsumeIntegral<uint8_t>() / 255.0; };
    BlockWriter(frame.format, {fraction(), fraction(), 30 + 70 * fraction()}).draw(frame, mark);
  }
  const bool intact = !picture.spoil(input) && marked;
  BlockReader reader(frame.format);
  const std::optional<DecodedBlocks> found = reader.search(frame);
  fuzz::require(!found || !found->mark || exists(found->mark->timecode, found->mark->rate));
  fuzz::require(!intact || (found && found->mark == mark));
  picture.spoil(input);
  reader.read_again(frame);
  return 0;
}

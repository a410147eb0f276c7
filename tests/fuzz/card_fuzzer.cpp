// The card, a spoilt one or anything else, with any description. The reader must read a card that
// is intact, and the judge must give a verdict on whatever comes.

#include "common/card/chain_judge.h"
#include "common/timecode/blocks/codeword_fields.h"
#include "tests/fuzz/fuzz_picture.h"

using namespace testsignal;

namespace {

constexpr int kWidth = 384;
constexpr int kHeight = 360;

Format grey_format() {
  Format format;
  format.layout = gst_video_format_get_info(GST_VIDEO_FORMAT_GRAY8);
  format.width = kWidth;
  format.height = kHeight;
  format.frame_rate = {25, 1};
  return format;
}

// Any message, with a checksum and parity that are right.
Codeword forged(FuzzedDataProvider& input, const CardDescription& card) {
  constexpr BitField kChecksum{144, 16};
  Codeword bytes = encode_description(card);
  for (int edit = input.ConsumeIntegralInRange(0, 4); edit > 0; --edit) {
    bytes[input.ConsumeIntegralInRange(0, kChecksum.first / 8 - 1)] =
        input.ConsumeIntegral<uint8_t>();
  }
  bytes[kChecksum.first / 8] = bytes[kChecksum.first / 8 + 1] = 0;
  put(bytes, kChecksum, checksum_before(bytes, kChecksum));
  add_parity(bytes);
  return bytes;
}

void fill(const Frame& frame, const Rect& area, uint8_t code) {
  for (int y = area.top; y < std::min(area.bottom(), kHeight); ++y) {
    std::fill_n(frame.line(0, y) + area.left, std::min(area.width, kWidth - area.left), code);
  }
}

void spoil(FuzzedDataProvider& input, const Frame& frame, const CardDescription& card) {
  if (input.ConsumeBool()) {
    const Codeword bytes = forged(input, card);
    for (int cell = 0; cell < kBlockColumns * kBlockRows; ++cell) {
      const int column = cell % kBlockColumns;
      const int row = cell / kBlockColumns;
      fill(frame, CardLayout(card).mark_cell(column, row),
           is_white_cell(bytes, column, row) ? 160 : 16);
    }
  }
  for (int box = input.ConsumeIntegralInRange(0, 6); box > 0; --box) {
    const Rect area = {
        input.ConsumeIntegralInRange(0, kWidth - 1), input.ConsumeIntegralInRange(0, kHeight - 1),
        input.ConsumeIntegralInRange(1, kWidth), input.ConsumeIntegralInRange(1, 60)};
    fill(frame, area, input.ConsumeIntegral<uint8_t>());
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const Format format = grey_format();
  static const CardDescription card = describe_card(format, 0, 100);
  static CardPainter painter(card, format, "");
  static const FrameStore store(format);

  FuzzedDataProvider input(data, size);
  Frame frame = store.frame();
  const bool cropped = input.ConsumeBool();
  if (cropped) {
    frame.left = input.ConsumeIntegralInRange(0, 70);
    frame.top = input.ConsumeIntegralInRange(0, kHeight - 1);
    frame.format.width -= frame.left + input.ConsumeIntegralInRange(0, 70);
    frame.format.height = input.ConsumeIntegralInRange(1, kHeight - frame.top);
    frame.format.scan = input.PickValueInArray({Scan::progressive, Scan::top_field_first});
  }
  CardReader reader(frame.format);
  ChainJudge judge;
  ChainJudge::Circumstances now;
  now.expects_sound = input.ConsumeBool();
  now.live = input.ConsumeBool();
  bool all_intact = !cropped;
  int64_t number = input.ConsumeIntegralInRange<int64_t>(1000, int64_t{1} << 34);
  double time = 0;
  for (int count = input.ConsumeIntegralInRange(1, 40); count > 0; --count) {
    number += input.ConsumeIntegralInRange(-3, 4);
    time += input.PickValueInArray({0.04, 0.04, 0.04, 0.02, 0.0, -1.0, 1e6});
    painter.draw(store.frame(), number, 0);
    if (input.ConsumeBool()) {
      spoil(input, store.frame(), card);
      all_intact = false;
    }
    const std::optional<CardFrame> read = reader.read(frame);
    fuzz::require(!all_intact || (read && read->fields[0] && read->fields[0]->number == number));
    judge.add_frame(frame, read, time, 0, now);
  }
  const Verdict verdict = judge.final_verdict(now);
  for (const Diagnoses::Entry& entry : verdict.faults.entries())
    fuzz::require(verdict.first_times.contains(entry.fault));
  return 0;
}

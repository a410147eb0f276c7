// A few frames with VITC, spoilt VITC or anything else. The reader must give only times that exist,
// and must read a first frame that is intact.

#include "common/timecode/vitc/vitc.h"
#include "common/timecode/vitc/vitc_reader.h"
#include "tests/fuzz/fuzz_picture.h"

using namespace testsignal;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  fuzz::GreyPicture picture(input, 1200, 6);
  const Frame& frame = picture.frame();
  const FrameRate rate = fuzz::any_rate(input);
  const FrameRate stated = input.ConsumeBool() ? rate : FrameRate{0, 1};
  const bool single_fields = input.ConsumeBool();
  VitcReader reader(frame.format, single_fields);
  std::optional<VitcWriter> writer;
  if (frame.format.width >= kMinVitcWidth && frame.format.height >= 2) writer.emplace(frame.format);

  TimecodeWord word{fuzz::any_timecode(input, rate), input.ConsumeIntegral<uint32_t>()};
  for (int index = 0; index < 6 && input.remaining_bytes() > 0; ++index) {
    word.timecode = advance(word.timecode, input.ConsumeIntegralInRange(-1, 2), rate);
    const bool marked = writer && input.ConsumeBool();
    if (marked) {
      writer->draw(frame, input.ConsumeIntegralInRange(0, frame.format.height - 2), word, rate);
    }
    const bool intact =
        !picture.spoil(input) && marked && index == 0 && stated == rate && !single_fields;
    const auto reading = reader.read(frame, stated, input.ConsumeIntegral<uint32_t>());
    fuzz::require(!reading || exists(reading->word.timecode, reading->rate));
    fuzz::require(!intact || (reading && reading->word.timecode == word.timecode &&
                              reading->word.user_bits == word.user_bits));
  }
  return 0;
}

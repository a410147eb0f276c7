// The card's sound, spoilt or not, in buffers of any length and with any timestamps. What is intact
// must give its time, and the judge must give a verdict on whatever comes.

#include <cstring>

#include "common/card/sound/sound_signal.h"
#include "common/card/verdict/sound/sound_judge.h"
#include "tests/fuzz/fuzz_picture.h"

using namespace testsignal;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  const int rate = input.PickValueInArray({8000, 8001, 11025});
  const int channels = input.ConsumeIntegralInRange(1, 2);
  const auto first = input.ConsumeIntegralInRange<uint64_t>(0, uint64_t{100} * rate);
  std::vector<double> wave(static_cast<size_t>(2.1 * rate) * channels);
  render_card_sound(first, rate, channels, -18, wave);
  std::vector<float> samples(wave.begin(), wave.end());

  bool intact = true;
  for (int edit = input.ConsumeIntegralInRange(0, 5); edit > 0; --edit, intact = false) {
    const auto at = input.ConsumeIntegralInRange<size_t>(0, samples.size() - 1);
    const std::vector<uint8_t> bytes =
        input.ConsumeBytes<uint8_t>(input.ConsumeIntegralInRange(0, 64));
    const size_t end = std::min(samples.size(), at + input.ConsumeIntegral<uint16_t>());
    for (size_t i = at; i < end; ++i) {
      samples[i] = 0;
      if (bytes.size() > sizeof(float))
        std::memcpy(&samples[i], &bytes[i % (bytes.size() - sizeof(float))], sizeof(float));
    }
  }

  SoundJudge judge;
  LipSync sync;
  judge.set_format(rate, channels);
  const size_t frames = samples.size() / channels;
  double shift = 0;
  for (size_t done = 0; done < frames;) {
    const size_t count = std::min<size_t>(
        frames - done, input.remaining_bytes() > 0 ? input.ConsumeIntegral<uint16_t>() : 999);
    if (input.ConsumeBool()) {
      shift = input.ConsumeFloatingPointInRange(-1e3, 1e3);
      intact = false;
    }
    judge.add(std::span(samples).subspan(done * channels, count * channels),
              shift + static_cast<double>(done) / rate, sync);
    done += count;
  }
  const double offset = static_cast<double>(first) / rate;
  sync.add_picture(0, offset);
  sync.finish();
  judge.compare_channels(input.ConsumeIntegralInRange(0, 16), {});
  Verdict verdict;
  judge.judge({}, true, {{0, offset}, {2, offset + 2}, {}}, verdict);
  fuzz::require(!intact || (sync.first() && std::abs(sync.mean()) < 1e-4 &&
                            !verdict.faults.has(Fault::audio_gap)));
  return 0;
}

// The LTC reader, on any samples and on LTC that the input spoils.

#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "common/timecode/ltc/ltc_log.h"
#include "common/timecode/ltc/ltc_reader.h"
#include "common/timecode/ltc/ltc_signal.h"

using namespace testsignal;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

// Chance alone would never make a run of words, so the input edits a good signal.
void spoil(FuzzedDataProvider& input, std::vector<float>& samples) {
  const auto first = input.ConsumeIntegralInRange<size_t>(0, samples.size() - 1);
  const auto count = std::min<size_t>(input.ConsumeIntegral<uint16_t>(), samples.size() - first);
  const std::span part = std::span(samples).subspan(first, count);
  switch (input.ConsumeIntegralInRange(0, 3)) {
    case 0: {
      const float gain = input.ConsumeIntegral<int8_t>() / 32.0F;
      for (float& sample : part) sample *= gain;
      break;
    }
    case 1:
      std::rotate(part.begin(), part.begin() + input.ConsumeIntegralInRange<size_t>(0, count),
                  part.end());
      break;
    case 2:
      for (float& sample : part.first(count % 256))
        sample += input.ConsumeIntegral<int8_t>() / 64.0F;
      break;
    default:
      input.ConsumeData(part.data(), std::min<size_t>(part.size_bytes(), 64));  // NaN, too.
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  const int sample_rate = input.ConsumeIntegralInRange(kMinLtcSampleRate, 17000);
  const int channels = input.ConsumeIntegralInRange(1, 2);
  const FrameRate rate = input.PickValueInArray<FrameRate>({{24, 1}, {25, 1}, {30000, 1001}});
  const bool drop_frame = input.ConsumeBool() && rate.has_drop_frame();
  const LtcSignal signal(timecode_at(input.ConsumeIntegral<uint32_t>(), rate, drop_frame), rate,
                         input.ConsumeIntegral<uint32_t>(), sample_rate);

  std::vector<double> wave(signal.first_sample(input.ConsumeIntegralInRange(1, 12)));
  signal.render(input.ConsumeIntegral<uint32_t>(), wave);
  std::vector<float> samples(wave.size() * channels);
  for (size_t i = 0; i < samples.size(); ++i) samples[i] = static_cast<float>(wave[i / channels]);
  if (input.ConsumeBool()) std::reverse(samples.begin(), samples.end());
  const int heard_rate = sample_rate * input.ConsumeIntegralInRange(1, 8);  // A speed.
  const bool accept_lone_words = input.ConsumeBool();
  const size_t block = channels * input.ConsumeIntegralInRange<size_t>(16, 4096);
  for (int edits = 0; edits < 16 && input.remaining_bytes() > 0; ++edits) spoil(input, samples);

  double previous = -sample_rate;
  LtcLog log;
  const auto check = [&](const std::vector<LtcWord>& words) {
    for (const LtcWord& word : words) {
      require(exists(word.timecode, {30000, 1001}));
      require(word.channel >= 0 && word.channel < channels);
      require(word.start > previous && word.start < static_cast<double>(wave.size()));
      require(word.length > heard_rate / 300.0 && word.length < heard_rate / 1.5);
      require(std::isfinite(word.level));
      previous = word.start;
      log.add(word);
    }
  };
  LtcReader reader(heard_rate, channels, accept_lone_words);
  for (size_t done = 0; done < samples.size(); done += block) {
    check(reader.read(std::span(samples).subspan(done, std::min(block, samples.size() - done))));
  }
  check(reader.finish());
  if (const auto start = log.start()) require(start->fraction >= 0 && start->fraction <= 1);
  return 0;
}

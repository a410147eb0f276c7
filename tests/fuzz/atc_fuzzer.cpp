// The RFC 8331 parser and the monitor behind it, on any payloads and on good ones that the input
// spoils.

#include <fuzzer/FuzzedDataProvider.h>

#include <cstdlib>

#include "common/timecode/ancillary/atc_monitor.h"

using namespace testsignal;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

// Chance alone would seldom get past the parity bits.
std::vector<uint8_t> next_payload(FuzzedDataProvider& input) {
  if (input.ConsumeBool()) return input.ConsumeBytes<uint8_t>(input.ConsumeIntegral<uint8_t>());
  const FrameRate rate =
      input.PickValueInArray<FrameRate>({{24, 1}, {25, 1}, {30000, 1001}, {60000, 1001}});
  const bool drop_frame = input.ConsumeBool() && rate.has_drop_frame();
  const auto field = static_cast<AncField>(input.ConsumeIntegralInRange(0, 2));
  const std::vector sent = atc_packets(
      {timecode_at(input.ConsumeIntegral<int16_t>(), rate, drop_frame)}, rate, 1080, field);
  std::vector<uint8_t> bytes = write_anc_payload(0, field, sent);
  if (input.ConsumeBool()) return bytes;

  // One wrong bit never gives another time.
  const auto bit = input.ConsumeIntegralInRange<size_t>(0, 8 * bytes.size() - 1);
  bytes[bit / 8] ^= 1 << bit % 8;
  for (const AncPacket& packet : read_anc_payload(bytes).packets) {
    require(!read_atc(packet).atc || packet.words == sent.front().words ||
            packet.words == sent.back().words);
  }
  return bytes;
}

void check(const std::vector<AtcEvent>& events) {
  for (const AtcEvent& event : events) {
    require(event.time ? exists(event.time->word.timecode, {30000, 1001})
                       : !event.step.fault.empty());
    if (!event.time || !event.time->frame) continue;
    // A frame has its word's time, or is one of the pair that the word counts.
    Timecode pair = *event.time->frame;
    if (pair == event.time->word.timecode) continue;
    require(exists(pair, {60000, 1001}));
    pair.frames /= 2;
    require(pair == event.time->word.timecode);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  const int clock_rate = input.ConsumeBool() ? 90000 : input.ConsumeIntegralInRange(1, INT32_MAX);
  AtcMonitor monitor(clock_rate, {input.ConsumeIntegralInRange(0, kMaxTimecodeRate), 1});
  RtpPlace place;
  while (input.remaining_bytes() > 0) {
    place.source += input.ConsumeIntegral<uint8_t>() == 1;
    place.sequence += 1 + input.ConsumeIntegral<int8_t>();
    place.timestamp += input.ConsumeBool() ? input.ConsumeIntegral<uint32_t>()
                                           : 1501 * input.ConsumeIntegralInRange(0, 3);
    const AncPayload payload = read_anc_payload(next_payload(input));
    require(payload.fault.empty() || payload.packets.empty());
    check(monitor.add(place, payload));
  }
  check(monitor.finish());
  monitor.ending();
  return 0;
}

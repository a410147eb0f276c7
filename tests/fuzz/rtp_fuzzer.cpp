// The RTP timecode reader. The input is a length, that many bytes of extension, and attributes. It
// is also taken whole as an RTP header.

#include <algorithm>
#include <array>
#include <cstdlib>

#include "common/error.h"
#include "common/timecode/rtp/rtp_header.h"
#include "common/timecode/rtp/rtp_mappings.h"

using namespace testsignal;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

// What is read exists, and comes back the same from every form.
void check(std::span<const uint8_t> extension, const RtpSetup& setup) {
  const std::optional<Timecode> timecode = RtpFrameReader().next(extension, setup);
  RtpMappings mappings(setup, setup.ticks_per_second, true);
  mappings.next(0, extension);
  require(exists(mappings.next(INT32_MAX, {}).value_or(Timecode{}), setup.rate));
  if (!timecode) return;
  require(exists(*timecode, setup.rate));
  for (const RtpForm form : {RtpForm::compact, RtpForm::word, RtpForm::full}) {
    std::array<uint8_t, static_cast<size_t>(RtpForm::full)> bytes{};
    const size_t size = write_rtp_timecode(*timecode, setup.rate, form, setup, bytes);
    require(size == 0 || RtpFrameReader().next(std::span(bytes).first(size), setup) == timecode);
  }
}

// An extension that is put in comes out again, and leaves the others alone.
void check_header(std::span<const uint8_t> bytes, int id) {
  const std::optional<RtpHeader> header = RtpHeader::parse(bytes);
  if (!header) return;
  const std::span data = bytes.first(3);
  const std::vector filled = header->with_extension(id, data);
  const std::optional<RtpHeader> again = RtpHeader::parse(filled);
  for (int other = 1; other < 20; ++other) {
    require(again && std::ranges::equal(again->extension(other),
                                        other == id ? data : header->extension(other)));
  }
}

std::optional<RtpSetup> parse(std::string_view attributes) {
  try {
    return parse_rtp_setup(attributes);
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return 0;
  const std::span rest(data + 1, size - 1);
  check_header(rest, 1 + data[0] % 19);
  const std::span extension = rest.first(std::min<size_t>(data[0] % 17, rest.size()));
  for (const FrameRate rate : {FrameRate{24000, 1001}, {25, 1}, {50, 1}, {60000, 1001}}) {
    check(extension, rtp_setup(rate, rate.has_drop_frame(), kVideoClockRate));
  }
  if (const auto setup = parse(std::string(rest.begin() + std::ssize(extension), rest.end()))) {
    require(parse(to_string(*setup)).value().rate == setup->rate);
    check(extension, *setup);
  }
  return 0;
}

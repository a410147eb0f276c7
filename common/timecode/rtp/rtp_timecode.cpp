#include "common/timecode/rtp/rtp_timecode.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include "common/error.h"
#include "common/text.h"
#include "common/timecode/word.h"

namespace testsignal {
namespace {

// §6.1, from the top: a sign, five bits of hours, and six each of minutes, seconds and frames.
constexpr int kFieldBits = 6;
constexpr int kFieldValues = 1 << kFieldBits;
constexpr size_t kWordBytes = 8;

constexpr size_t kLongestAttributes = 64;  // That an error quotes.
constexpr double kMaxRounding = 0.005;     // Of a frame's duration.

uint32_t read_big_endian(std::span<const uint8_t> bytes) {
  uint32_t value = 0;
  for (const uint8_t byte : bytes) value = value << 8 | byte;
  return value;
}

// The sign is read as part of the hours, so a negative time is one that does not exist.
std::optional<Timecode> read_compact(std::span<const uint8_t> bytes, const RtpSetup& setup) {
  const auto field = [bits = read_big_endian(bytes)](int place) {
    return static_cast<int>(bits >> (place * kFieldBits)) % kFieldValues;
  };
  const Timecode timecode = {field(3), field(2), field(1), field(0), setup.drop_frame};
  return exists(timecode, setup.rate) ? std::optional(timecode) : std::nullopt;
}

// The RFC numbers the word's bits without placing them in bytes. NMOS senders put bits 0 to 7 in
// the first byte, with bit 0 the least significant.
std::optional<Timecode> read_word(std::span<const uint8_t> bytes, FrameRate rate) {
  if (rate.nominal() > kMaxWordRate) return std::nullopt;
  uint64_t bits = 0;
  for (size_t byte = 0; byte < kWordBytes; ++byte) bits |= uint64_t{bytes[byte]} << (8 * byte);
  const std::optional<TimecodeWord> word = unpack_word(bits, rate);
  return word ? std::optional(word->timecode) : std::nullopt;
}

bool take(std::string_view& rest, std::string_view mark) {
  if (!rest.starts_with(mark)) return false;
  rest.remove_prefix(mark.size());
  return true;
}

bool take(std::string_view& rest, int& number) {
  const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), number);
  rest.remove_prefix(end - rest.data());
  return error == std::errc() && number > 0;
}

// Senders round a frame to whole ticks: 1501 or 1502 at 59.94, and 20@600 in the RFC's own example
// of drop frame. So the rate is the nearer of the two that count to `nominal`.
FrameRate rate_of(const RtpSetup& setup, int nominal) {
  const FrameRate whole = {nominal, 1};
  const FrameRate slow = {nominal * 1000, 1001};
  const auto miss = [&](FrameRate rate) {
    return std::abs(static_cast<double>(setup.ticks_per_second) * rate.denominator /
                        rate.numerator -
                    setup.frame_ticks);
  };
  const double slack = std::min(1.0, kMaxRounding * setup.frame_ticks);
  const bool may_be_slow = nominal % 24 == 0 || nominal % 30 == 0;
  if (may_be_slow && miss(slow) < slack && (setup.drop_frame || miss(slow) < miss(whole)))
    return slow;
  if (miss(whole) < slack) return whole;
  const int common = std::gcd(setup.ticks_per_second, setup.frame_ticks);
  return {setup.ticks_per_second / common, setup.frame_ticks / common};
}

}  // namespace

RtpSetup rtp_setup(FrameRate rate, bool drop_frame, int clock_rate) {
  check_rate(rate);
  check_exists({.drop_frame = drop_frame}, rate);
  const int64_t ticks = int64_t{clock_rate} * rate.denominator;
  if (clock_rate <= 0 || ticks % rate.numerator != 0) {
    return {rate.denominator, rate.numerator, rate, drop_frame};
  }
  return {static_cast<int>(ticks / rate.numerator), clock_rate, rate, drop_frame};
}

std::string to_string(const RtpSetup& setup) {
  return text("%d@%d/%d%s", setup.frame_ticks, setup.ticks_per_second, setup.rate.nominal(),
              setup.drop_frame ? "/drop" : "");
}

RtpSetup parse_rtp_setup(std::string_view attributes) {
  const auto refusal = [&](const char* reason) {
    return Error(Error::Cause::format,
                 text("The RTP timecode attributes \"%s\" %s",
                      std::string(attributes.substr(0, kLongestAttributes)).c_str(), reason));
  };
  RtpSetup setup;
  int nominal = 0;
  std::string_view rest = attributes;
  const bool begins_well = take(rest, setup.frame_ticks) && take(rest, "@") &&
                           take(rest, setup.ticks_per_second) && take(rest, "/") &&
                           take(rest, nominal) && nominal <= kMaxTimecodeRate;
  // Outside the grammar, but NMOS senders write 29.97.
  if (int decimals = 0; begins_well && take(rest, ".") && take(rest, decimals)) ++nominal;
  setup.drop_frame = take(rest, "/drop");
  if (!begins_well || !rest.empty()) {
    throw refusal("are not of the form 3600@90000/25 or 3003@90000/30/drop");
  }

  setup.rate = rate_of(setup, nominal);
  if (setup.rate.nominal() != nominal) {
    throw refusal("give a frame's duration that does not suit their frames a second");
  }
  check_rate(setup.rate);
  if (setup.drop_frame && !setup.rate.has_drop_frame()) {
    throw refusal("ask for drop frame, which only 29.97 and 59.94 frames a second have");
  }
  return setup;
}

size_t write_rtp_timecode(const Timecode& timecode, FrameRate rate, RtpForm form,
                          const std::optional<RtpSetup>& setup, std::span<uint8_t> bytes) {
  if (rate.nominal() > kMaxWordRate) return 0;
  if (setup && !(setup->rate.nominal() == rate.nominal() && exists(timecode, setup->rate)))
    return 0;
  if (form == RtpForm::compact && !(setup && setup->drop_frame == timecode.drop_frame)) {
    form = RtpForm::full;
  }

  const auto size = static_cast<size_t>(form);
  if (form == RtpForm::compact) {
    uint32_t bits = 0;
    for (const int field : {timecode.hours, timecode.minutes, timecode.seconds, timecode.frames}) {
      bits = bits << kFieldBits | field;
    }
    for (size_t byte = 0; byte < size; ++byte) bytes[byte] = bits >> (8 * (size - 1 - byte));
  } else {
    uint64_t bits = pack_word({timecode}, rate);  // The offset that follows it is 0.
    for (size_t byte = 0; byte < size; ++byte, bits >>= 8) bytes[byte] = bits;
  }
  return size;
}

std::optional<RtpMapping> read_rtp_mapping(std::span<const uint8_t> bytes, const RtpSetup& setup) {
  const auto is = [&](RtpForm form) { return bytes.size() == static_cast<size_t>(form); };
  std::optional<Timecode> timecode;
  if (is(RtpForm::compact)) timecode = read_compact(bytes, setup);
  if (is(RtpForm::word) || is(RtpForm::full)) timecode = read_word(bytes, setup.rate);
  if (!timecode) return std::nullopt;
  const uint32_t offset = is(RtpForm::full) ? read_big_endian(bytes.subspan(kWordBytes)) : 0;
  return RtpMapping{*timecode, static_cast<int32_t>(offset)};
}

Timecode count_on(const Timecode& timecode, int64_t ticks, int clock_rate, FrameRate rate) {
  // A timestamp may have been rounded down by most of a tick.
  const double frames =
      (static_cast<double>(ticks) + 0.999) * rate.numerator / rate.denominator / clock_rate;
  return ticks == 0 ? timecode : advance(timecode, static_cast<int64_t>(std::floor(frames)), rate);
}

}  // namespace testsignal

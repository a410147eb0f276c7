#include "common/timecode/vitc/vitc.h"

#include <numbers>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

// In samples of a 720-sample row at 13.5 MHz. 12M asks for 115 times the line rate within 2 %, and
// 7.5 samples a bit is 114.4 times at 525 lines and 115.2 times at 625.
constexpr double kRowSamples = 720;
constexpr double kBitSamples = 7.5;
constexpr double kFirstBitSample = 24;
constexpr double kOnePercent = 80;
// A sine-squared edge spends 59 % of its length between 10 % and 90 %, and that is 200 ns.
constexpr double kEdgeSamples = 200e-9 * 13.5e6 / 0.5903;

constexpr int kSyncBits = 2;
constexpr int kFields = 2;

// Where bit `index` of the word lies among the 90.
int place_of(int index) { return index / 8 * kVitcGroupBits + kSyncBits + index % 8; }

double edge_height(double samples_after) {
  const double part = std::clamp(samples_after / kEdgeSamples, -0.5, 0.5);
  return (1 + std::sin(std::numbers::pi * part)) / 2;
}

}  // namespace

VitcBits vitc_bits(uint64_t word) {
  VitcBits bits{};
  for (int group = 0; group < kVitcGroups; ++group) bits[group * kVitcGroupBits] = true;
  for (int index = 0; index < 64; ++index) bits[place_of(index)] = (word >> index & 1) != 0;
  for (int check = kVitcBits - kVitcCrcBits; check < kVitcBits; ++check) {
    for (int bit = check % kVitcCrcBits; bit < check; bit += kVitcCrcBits) {
      bits[check] = bits[check] != bits[bit];
    }
  }
  return bits;
}

bool has_vitc_sync(const VitcBits& bits) {
  for (int first = 0; first < kVitcBits; first += kVitcGroupBits) {
    if (!bits[first] || bits[first + 1]) return false;
  }
  return true;
}

std::optional<uint64_t> vitc_word(const VitcBits& bits) {
  uint64_t word = 0;
  for (int index = 0; index < 64; ++index) word |= uint64_t{bits[place_of(index)]} << index;
  return vitc_bits(word) == bits ? std::optional(word) : std::nullopt;
}

VitcWriter::VitcWriter(const Format& format)
    : stretches_(format, format.width, 4), rows_(format, format.width, kFields), writer_(format) {
  if (format.width < kMinVitcWidth) {
    throw Error(Error::Cause::format,
                text("VITC needs a picture at least %d pixels wide, and this one has %d: "
                     "leave vitc out of marks",
                     kMinVitcWidth, format.width));
  }
  for (int x = 0; x < format.width; ++x) {
    const double sample = (x + 0.5) * kRowSamples / format.width - kFirstBitSample;
    const int bit = std::clamp(static_cast<int>(std::lround(sample / kBitSamples)), 0, kVitcBits);
    stretch_starts_[bit + 1] = x + 1;
    const double rise = edge_height(sample - bit * kBitSamples);
    const std::array heights = {0.0, rise, 1 - rise, 1.0};
    for (int step = 0; step < 4; ++step) {
      stretches_.fill(x, step, 1, stretches_.scale().code(kOnePercent * heights[step]));
    }
  }
}

void VitcWriter::draw(const Frame& frame, int first_row, TimecodeWord word, FrameRate rate) {
  check_word_rate(rate);
  if (first_row > frame.format.height - kFields) {
    throw Error(Error::Cause::settings,
                text("VITC takes two rows from vitc-row=%d, and the picture has only %d", first_row,
                     frame.format.height));
  }
  for (int row = 0; row < kFields; ++row) {
    word.field_mark = frame.format.field_of_row(frame.top + first_row + row) == 1;
    const VitcBits bits = vitc_bits(pack_word(word, rate));
    for (int bit = 0; bit <= kVitcBits; ++bit) {
      const int step = 2 * (bit > 0 && bits[bit - 1]) + (bit < kVitcBits && bits[bit]);
      const int start = stretch_starts_[bit];
      rows_.copy(start, row, stretches_.row(step).part(start, stretch_starts_[bit + 1] - start));
    }
  }
  writer_.write(frame, rows_, 0, first_row);
}

}  // namespace testsignal

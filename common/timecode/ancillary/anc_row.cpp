#include "common/timecode/ancillary/anc_row.h"

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr std::array<uint16_t, 3> kFlag = {0x000, 0x3ff, 0x3ff};
constexpr int kNarrowestHd = 1280;
constexpr std::array kBlanking8 = {0x10, 0x80, 0x80};

// Where a row's words lie.
struct WordLayout {
  struct Place {
    int component;
    int sample;  // Of that component.
  };

  explicit WordLayout(const Format& format)
      : is_hd(format.width >= kNarrowestHd),
        size(is_hd ? format.width : format.width / 2 * 4),
        mask((1 << format.depth()) - 1) {}

  // SD runs Cb Y Cr Y.
  Place place(size_t word) const {
    const auto index = static_cast<int>(word);
    if (is_hd) return {0, index};
    return index % 2 == 1 ? Place{0, index / 2} : Place{1 + index / 2 % 2, index / 4};
  }

  bool is_hd;
  size_t size;
  int mask;
};

// Eight bits have no parity, and half of the checksum's top.
void restore_top_bits(std::vector<uint16_t>& words) {
  const uint16_t sent = words.back();
  words.pop_back();
  for (uint16_t& word : words) word = anc_word(static_cast<uint8_t>(word));
  words.push_back((anc_checksum(words) & 0x300) | sent);
}

}  // namespace

bool holds_anc_rows(const Format& format) {
  return format.is_yuv() && format.layout->w_sub[1] == 1 && format.layout->h_sub[1] == 0 &&
         (format.depth() == 8 || format.depth() == 10);
}

void write_anc_row(const Frame& frame, int y, std::span<const AncPacket> packets) {
  const Format& format = frame.format;
  if (!holds_anc_rows(format)) {
    throw Error(Error::Cause::format,
                text("Ancillary timecode in a row needs 4:2:2 of 8 or 10 bits, such as v210 or "
                     "UYVY, not %s",
                     format.layout->name));
  }
  std::vector<uint16_t> words;
  for (const AncPacket& packet : packets) {
    words.insert(words.end(), kFlag.begin(), kFlag.end());
    words.insert(words.end(), packet.words.begin(), packet.words.end());
  }
  const WordLayout layout(format);
  if (words.size() > layout.size || y >= format.height || frame.left % 2 != 0) {
    throw Error(
        Error::Cause::format,
        text("Ancillary timecode needs row %d, %zu pixels wide from an even column, and the "
             "picture is %dx%d from column %d",
             y, (words.size() + 3) / 4 * 2, format.width, format.height, frame.left));
  }

  WideRow row(format);
  row.unpack(frame, y);
  for (int x = 0; x < format.width; ++x) {
    for (int component = 0; component < 3; ++component) {
      row.set_code(frame.left + x, component, kBlanking8.at(component) << (format.depth() - 8));
    }
  }
  for (size_t word = 0; word < words.size(); ++word) {
    const auto [component, sample] = layout.place(word);
    const int pixels = component == 0 ? 1 : 2;
    for (int x = sample * pixels; x < (sample + 1) * pixels; ++x) {
      row.set_code(frame.left + x, component, words[word] & layout.mask);
    }
  }
  row.pack(frame, y);
}

AncRowReader::AncRowReader(const Format& format)
    : components_{{{format, 0}, {format, 1}, {format, 2}}} {}

void AncRowReader::read(const Frame& frame, int y, std::vector<AncPacket>& packets) {
  const WordLayout layout(frame.format);
  std::array<CodeRow, 3> rows{};
  const auto word_at = [&](size_t word) {
    const auto [component, sample] = layout.place(word);
    CodeRow& row = rows.at(component);
    if (row.size == 0) row = components_.at(component).row(frame, y);
    return static_cast<uint16_t>(row[sample]);
  };
  for (size_t at = 0; at + kFlag.size() + kAncHeaderWords < layout.size;) {
    for (const uint16_t flag : kFlag) {
      if (word_at(at++) != (flag & layout.mask)) return;
    }
    const size_t end = std::min(at + anc_length(word_at(at + kAncHeaderWords - 1)), layout.size);
    AncPacket& packet = packets.emplace_back();
    while (at < end) packet.words.push_back(word_at(at++));
    if (frame.format.depth() == 8) restore_top_bits(packet.words);
  }
}

}  // namespace testsignal

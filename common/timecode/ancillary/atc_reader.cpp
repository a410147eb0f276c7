#include "common/timecode/ancillary/atc_reader.h"

#include <algorithm>

#include "common/text.h"

namespace testsignal {
namespace {

constexpr int kTopRows = 64;  // More than any vertical interval.
constexpr int kNearRows = 4;  // LTC and the two fields' VITC may each have their own.
// The rest are searched on the first picture, and then once in so many without packets.
constexpr int kPicturesPerSearch = 30;

}  // namespace

AtcReader::AtcReader(const Format& format) {
  if (holds_anc_rows(format)) rows_.emplace(format);
}

std::optional<FrameAtc> AtcReader::read(const Frame& frame, std::span<const AncPacket> beside,
                                        FrameRate rate) {
  found_.clear();
  doubt_.clear();
  gather(beside, std::nullopt);
  if (found_.empty()) search_rows(frame);
  std::stable_partition(found_.begin(), found_.end(),
                        [](const Found& found) { return found.atc.kind != AtcKind::ltc; });

  std::optional<FrameAtc> reading;
  if (!found_.empty() && (rate.nominal() < 1 || rate.nominal() > kMaxWordRate)) {
    doubt_ = "ancillary timecode needs a frame rate of 1 to 60: set framerate";
    found_.clear();
  }
  for (auto [atc, row] : found_) {
    if (atc.kind == AtcKind::ltc) atc.word &= ~(uint64_t{1} << field_mark_bit(rate));
    if (const std::optional<TimecodeWord> word = unpack_word(atc.word, rate)) {
      reading = FrameAtc{*word, rate, atc.kind, row};
      if (counts_frame_pairs(rate)) place_in_pair(*reading);
      break;
    }
    doubt_ = text("the ancillary timecode does not exist at %s frames a second",
                  to_string(rate).c_str());
  }
  return last_ = reading;
}

void AtcReader::gather(std::span<const AncPacket> packets, std::optional<int> row) {
  for (const AncPacket& packet : packets) {
    const AtcReading reading = read_atc(packet);
    if (reading.atc) found_.push_back({*reading.atc, row});
    if (doubt_.empty()) doubt_ = reading.fault;
  }
}

void AtcReader::search_rows(const Frame& frame) {
  if (!rows_) return;
  const int height = frame.format.height;
  const auto search = [&](int first, int end) {
    for (int y = first; y < std::min(end, height); ++y) {
      std::vector<AncPacket> packets;
      rows_->read(frame, y, packets);
      gather(packets, y);
      if (!found_.empty()) end = std::min(end, found_.front().row.value() + kNearRows);
    }
  };
  search(row_, row_ + kNearRows);
  if (found_.empty()) search(0, kTopRows);
  if (found_.empty() && --pictures_until_search_ < 0) {
    pictures_until_search_ = kPicturesPerSearch;
    search(kTopRows, height);
  }
  if (!found_.empty()) row_ = found_.front().row.value();
}

// LTC is the same in both frames, and some senders put both kinds of VITC in each.
void AtcReader::place_in_pair(FrameAtc& reading) const {
  const auto has = [&](AtcKind kind) {
    return std::any_of(found_.begin(), found_.end(),
                       [&](const Found& found) { return found.atc.kind == kind; });
  };
  if (has(AtcKind::vitc1) != has(AtcKind::vitc2)) return;
  Timecode& time = reading.word.timecode;
  time.frames &= ~1;
  reading.may_be_second = !last_;
  if (last_) {
    Timecode before = last_->word.timecode;
    before.frames &= ~1;
    time.frames += before == time;
  }
}

}  // namespace testsignal

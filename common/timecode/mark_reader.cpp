#include "common/timecode/mark_reader.h"

#include "common/text.h"

namespace testsignal {
namespace {

// While VITC is read and no block mark has been seen, one picture in so many is searched for one.
// The same goes for both while there is only ancillary timecode.
constexpr int kPicturesPerSearch = 30;
// A composite capture seldom has one, and its subcarrier makes the search slow.
constexpr int kFieldsPerSearch = 600;

}  // namespace

MarkReader::Raster MarkReader::raster_of(const Format& format) {
  // Whole lines in 16-bit grey, at 13.5 MHz or more.
  constexpr int kFewestLineSamples = 858;
  if (format.is_grey() && format.depth() == 16 && format.width >= kFewestLineSamples) {
    for (const auto& [lines, rate] : {std::pair{525, FrameRate{30000, 1001}}, {625, {25, 1}}}) {
      if (format.height == lines) return {rate, false};
      if (format.height == lines / 2 || format.height == lines / 2 + 1) return {rate, true};
    }
  }
  return {{format.frame_rate.numerator, format.frame_rate.denominator}, false};
}

MarkReader::MarkReader(const Format& format)
    : raster_(raster_of(format)),
      blocks_(format),
      vitc_(format, raster_.single_fields),
      atc_(format) {}

MarkReading MarkReader::read(const Frame& frame, FrameRate rate, std::optional<int64_t> time_ns,
                             std::span<const AncPacket> beside) {
  const bool atc_first = !had_picture_mark_ && pictures_with_only_atc_ % kPicturesPerSearch != 0;
  MarkReading reading;
  std::optional<FrameAtc> atc = atc_first ? atc_.read(frame, beside, rate) : std::nullopt;
  if (atc) {
    vitc_.skip();
  } else {
    reading = read_picture(frame, rate, time_ns);
    had_picture_mark_ = had_picture_mark_ || reading.blocks || reading.vitc;
    if (reading.blocks || reading.vitc) return reading;
    if (!atc_first) atc = atc_.read(frame, beside, rate);
  }
  pictures_with_only_atc_ = atc ? pictures_with_only_atc_ % kPicturesPerSearch + 1 : 0;
  if (atc) return {.atc = atc, .label = {atc->word.timecode, atc->rate, std::nullopt}};
  if (!atc_.doubt().empty()) reading.doubt = atc_.doubt();
  return reading;
}

MarkReading MarkReader::read_picture(const Frame& frame, FrameRate vitc_rate,
                                     std::optional<int64_t> time_ns) {
  MarkReading reading;
  std::optional<DecodedBlocks> decoded = blocks_.read_again(frame);
  const bool is_likely = !raster_.single_fields || blocks_.grid();
  const bool search_first = !decoded && (has_blocks_ || --pictures_until_search_ < 0);
  if (search_first) {
    decoded = blocks_.search(frame);
    pictures_until_search_ = is_likely ? kPicturesPerSearch : kFieldsPerSearch;
  }
  // The block mark has no field mark, so single fields go by their VITC if they can.
  if (decoded && decoded->mark && !raster_.single_fields) {
    vitc_.skip();
  } else {
    reading.vitc = vitc_.read(frame, vitc_rate, time_ns);
    if (!reading.vitc && !decoded && !search_first && is_likely) decoded = blocks_.search(frame);
  }
  has_blocks_ = decoded.has_value();

  if (reading.vitc) {
    reading.label = {reading.vitc->word.timecode, reading.vitc->rate, std::nullopt};
    if (raster_.single_fields) reading.label.field = reading.vitc->word.field_mark;
  } else if (decoded && decoded->mark) {
    reading.blocks = decoded->mark;
    reading.corrected_bytes = decoded->corrected_bytes;
    reading.label = {decoded->mark->timecode, decoded->mark->rate, std::nullopt};
  } else if (decoded && decoded->version != kBlockVersion) {
    reading.doubt = text("the block mark has version %d, and only version %d can be read",
                         decoded->version, kBlockVersion);
  } else if (decoded) {
    reading.doubt = "the block mark holds a time that does not exist";
  } else {
    reading.doubt = vitc_.doubt().empty() ? "no VITC or block mark was found" : vitc_.doubt();
  }
  return reading;
}

}  // namespace testsignal

#include "common/card/painter.h"

#include "common/card/face.h"
#include "common/timecode/timecode.h"

namespace testsignal {
namespace {

FrameRate rate_of(const CardDescription& card) {
  return {card.frame_rate.numerator, card.frame_rate.denominator};
}

size_t timecode_letters(const CardDescription& card) {
  return rate_of(card).nominal() > 100 ? 12 : 11;
}

}  // namespace

CardPainter::CardPainter(const CardDescription& card, const Format& format,
                         const std::string& label, const Team& team)
    : card_(card),
      layout_(card),
      face_(format),
      dial_(card, format),
      writer_(format),
      strip_(format, layout_.mark().width, 1),
      second_strip_(strip_),
      figures_(fitting_letters(card, timecode_letters(card), layout_.timecode().width,
                               std::min(layout_.y(2.6), layout_.timecode().height * 3 / 4))),
      timecode_(format, letter_cell(figures_).pitch * static_cast<int>(timecode_letters(card)),
                letter_cell(figures_).rows) {
  paint_card_face(card, label, face_.frame(), team);
  draw_mark(face_.frame(), card.clock);
  for (int y = 0; y < timecode_.height(); ++y)
    timecode_.fill(0, y, timecode_.width(), code(kCardPanel));
}

void CardPainter::draw(const Frame& frame, int64_t number, int clock, const Team& team) {
  if (clock != card_.clock) draw_mark(face_.frame(), clock);
  face_.copy_to(frame, team);
  draw_numbers(frame, number);
  draw_timecode(frame, number);
  draw_dial(frame, number, team);
}

void CardPainter::draw_dial(const Frame& frame, int64_t number, const Team& team) {
  constexpr int kGrain = 8;  // The frame's rows that share a chroma line stay in one band.
  const Rect area = layout_.dial();
  const int above = area.top % kGrain;
  const int fields = card_.instants_per_frame();
  while (std::ssize(dial_writers_) < team.bands(above + area.height, kGrain))
    dial_writers_.emplace_back(face_.frame().format);
  team.in_bands(above + area.height, kGrain, [&](const Workers::Band& band) {
    const int first = std::max(band.first - above, 0);
    const int end = band.end - above;
    for (int field = 0; field < fields; ++field) {
      dial_.turn(static_cast<double>(number * fields + field) / card_.instant_rate(),
                 fields == 1 ? -1 : field, first, end);
    }
    dial_writers_[band.index].write_rows(frame, dial_.patch(), area.left, area.top, first, end);
  });
}

void CardPainter::draw_mark(const Frame& frame, int clock) {
  card_.clock = clock;
  const Codeword codeword = encode_description(card_);
  const int left = layout_.mark().left;
  for (int row = 0; row < kBlockRows; ++row) {
    Rect cell;
    for (int column = 0; column < kBlockColumns; ++column) {
      cell = layout_.mark_cell(column, row);
      strip_.fill(cell.left - left, 0, cell.width,
                  code(is_white_cell(codeword, column, row) ? kCardMarkWhite : 0));
    }
    writer_.write(frame, strip_, left, cell.top, cell.height);
  }
}

void CardPainter::draw_numbers(const Frame& frame, int64_t number) {
  const int64_t first = number * card_.instants_per_frame();
  for (const auto& [area, fill] : {std::pair{layout_.lamps(), &CardPainter::fill_lamps},
                                   std::pair{layout_.counter(), &CardPainter::fill_counter}}) {
    (this->*fill)(strip_, first);
    if (!card_.interlaced()) {
      writer_.write(frame, strip_, area.left, area.top, area.height);
      continue;
    }
    (this->*fill)(second_strip_, first + 1);
    for (int y = area.top; y < area.bottom(); ++y) {
      writer_.write(frame, face_.frame().format.field_of_row(y) == 0 ? strip_ : second_strip_,
                    area.left, y);
    }
  }
}

void CardPainter::fill_lamps(GreyPatch& row, int64_t instant) const {
  row.fill(0, 0, row.width(), code(kCardPanel));
  for (int index = 0; index < kCardLamps; ++index) {
    const Rect lamp = layout_.lamp(index);
    row.fill(lamp.left - layout_.lamps().left, 0, lamp.width,
             code(index == instant % kCardLamps ? kCardLampOn : kCardLampOff));
  }
}

// A 0 is white and then black, so that the many of them do not join the mark's track below.
void CardPainter::fill_counter(GreyPatch& row, int64_t instant) const {
  const int64_t count = instant / kInstantsPerCount % (int64_t{1} << kCardCounterBits);
  const int64_t gray = count ^ count >> 1;
  for (int column = 0; column < kBlockColumns; ++column) {
    const Rect cell = layout_.counter_cell(column);
    const bool bit = (gray >> (kCardCounterBits - 1 - column / 2) & 1) != 0;
    row.fill(cell.left - layout_.counter().left, 0, cell.width,
             code(bit == (column % 2 == 1) ? kCardMarkWhite : 0));
  }
}

// Only the figures that have changed are lettered again.
void CardPainter::draw_timecode(const Frame& frame, int64_t number) {
  const FrameRate rate = rate_of(card_);
  std::string words = to_string(timecode_at(number, rate, rate.has_drop_frame()));
  words.resize(timecode_letters(card_), ' ');
  shown_.resize(words.size(), ' ');
  const LetterCell cell = letter_cell(figures_);
  for (size_t i = 0; i < words.size(); ++i) {
    if (words[i] == shown_[i]) continue;
    const GreyPatch& glyph = figure(words[i]);
    for (int y = 0; y < glyph.height(); ++y)
      timecode_.copy(static_cast<int>(i) * cell.pitch, y, glyph.row(y));
  }
  shown_ = words;
  const Rect area = layout_.timecode();
  writer_.write(frame, timecode_, area.left + (area.width - timecode_.width() + cell.gap) / 2,
                area.top + (area.height - figures_.height) / 2);
}

const GreyPatch& CardPainter::figure(char character) {
  if (const auto known = glyphs_.find(character); known != glyphs_.end()) return known->second;
  const Mask mask = letter({&character, 1}, figures_);
  GreyPatch glyph(face_.frame().format, mask.width, mask.height);
  for (int y = 0; y < mask.height; ++y) {
    for (int x = 0; x < mask.width; ++x) {
      glyph.fill(x, y, 1, code(kCardPanel + (100 - kCardPanel) * mask.row(y)[x] / UINT8_MAX));
    }
  }
  return glyphs_.emplace(character, std::move(glyph)).first->second;
}

}  // namespace testsignal

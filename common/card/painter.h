// Draws the card: a copy of its face, and on that what changes.
#pragma once

#include <deque>
#include <map>

#include "common/card/dial.h"
#include "common/card/frame_store.h"
#include "common/draw/lettering.h"

namespace testsignal {

class CardPainter {
 public:
  // `card` describes `format`. Throws Error.
  CardPainter(const CardDescription& card, const Format& format, const std::string& label,
              const Team& team = {});

  // `clock` is the description's.
  void draw(const Frame& frame, int64_t number, int clock, const Team& team = {});

 private:
  int code(double percent) const { return strip_.scale().code(layout_.dimmed(percent)); }
  void draw_mark(const Frame& frame, int clock);
  void draw_numbers(const Frame& frame, int64_t number);
  void fill_lamps(GreyPatch& row, int64_t instant) const;
  void fill_counter(GreyPatch& row, int64_t instant) const;
  void draw_timecode(const Frame& frame, int64_t number);
  void draw_dial(const Frame& frame, int64_t number, const Team& team);
  const GreyPatch& figure(char character);

  CardDescription card_;
  CardLayout layout_;
  FrameStore face_;
  Dial dial_;
  PatchWriter writer_;
  std::deque<PatchWriter> dial_writers_;  // One for each band.
  GreyPatch strip_;                       // One row of the mark, the counter or the lamps.
  GreyPatch second_strip_;
  LetterStyle figures_;
  std::map<char, GreyPatch> glyphs_;
  GreyPatch timecode_;
  std::string shown_;  // What `timecode_` holds.
};

}  // namespace testsignal

// Finds the card at any place, size and way up, and reads what it says about itself.
#pragma once

#include "common/card/layout.h"
#include "common/card/reading/view.h"
#include "common/timecode/blocks/block_reader.h"

namespace testsignal {

struct FoundCard {
  CardDescription card;
  Placement placement;
  bool is_precise = false;  // To a fraction of a pixel. Otherwise only the mark could be placed.
};

class CardFinder {
 public:
  explicit CardFinder(const Format& format) : blocks_(format) {}

  // `every_way` also looks for a mirrored, turned or inverted card, at several times the cost.
  std::optional<FoundCard> search(const Frame& frame, CardView& view, bool every_way);
  // The description, if the mark of a plain card is still where search() found it.
  std::optional<CardDescription> read_again(const Frame& frame);
  // The version of a mark that was found but cannot be read; 0 if there was none.
  int unknown_version() const { return unknown_version_; }

 private:
  std::optional<FoundCard> search_in(BlockReader& blocks, const Frame& frame, int step);
  std::optional<FoundCard> search_other_ways(const Frame& frame);

  BlockReader blocks_;
  int unknown_version_ = 0;
};

// Places the card by the mark's track and a ladder, from a place that is roughly right.
void refine_placement(CardView& view, FoundCard& found);

}  // namespace testsignal

// Reads which instant of the source a field or a frame shows.
#pragma once

#include "common/card/reading/finder.h"

namespace testsignal {

struct ShownInstant {
  int64_t number = 0;  // Of the one that has the largest share.
  double mean = 0;     // Of all, by their shares.
  double blend = 0;    // The share of the others, from 0 to 1.
  double comb = 0;     // How much that share differs from row to row: 0.5 for woven fields.
};

// `field` is 0 or 1 for the rows of one field, or -1 for all. Nothing unless the reading is sure.
std::optional<ShownInstant> read_instant(CardView& view, const FoundCard& found, int field);

}  // namespace testsignal

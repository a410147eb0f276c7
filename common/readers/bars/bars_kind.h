// Tells whose bars they are from what lies around them, and so what each patch should be.
#pragma once

#include <string>

#include "common/readers/bars/bars_search.h"
#include "common/readers/colour/colour_chain.h"
#include "common/video/colour/transfer.h"

namespace testsignal {

struct BarsKind {
  std::string name;
  double level = 75;                  // Of the colours, in per cent.
  std::optional<DynamicRange> range;  // What BT.2111's were made for.
  bool upside_down = false;
  std::vector<ColourPatch> patches;  // The seven bars, and then any greys.

  // Sets what the first seven patches should be.
  void set_levels(double white, double colours);
};

BarsKind identify_bars(const ColourGrid& grid, const BarsPlace& place);

}  // namespace testsignal

// Bars that a chain has converted to other primaries, or into HDR, are not at fault.
#pragma once

#include "common/readers/bars/bars_kind.h"
#include "common/video/format.h"

namespace testsignal {

struct Conversion {
  BarsKind kind;  // With the colours that the conversion gives.
  std::string from, to;
  bool labelled = true;  // Whether the caps say what it was converted to.
};

// The usual conversion of standard-range bars that gives the measured colours, if there is one.
std::optional<Conversion> find_conversion(const BarsKind& kind, const Format& format);

}  // namespace testsignal

// What a chain converted, in sentences.
#pragma once

#include "common/card/reading/framing.h"

namespace testsignal {

struct Arrival {
  Format format;
  double frame_rate;  // As measured.
  std::optional<Framing> framing;
  bool converted_colour;
};

std::vector<std::string> list_changes(const CardDescription& card, const Arrival& arrival);
// What the caps left open, and was taken for granted. Empty if they left nothing.
std::string assumptions(const Format& format);

}  // namespace testsignal

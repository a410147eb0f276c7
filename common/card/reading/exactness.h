// Compares a picture, code for code, with the card as its source drew it.
#pragma once

#include "common/card/painter.h"

namespace testsignal {

class ExactnessCheck {
 public:
  // How the frame differs from frame `number` of the card, in words; empty if it does not. The
  // label is left out, since the card does not say what it was. `threads` is an n-threads
  // property.
  std::string difference(const Frame& frame, const CardDescription& card, int64_t number,
                         unsigned threads);

 private:
  Workers workers_;
  CardDescription card_;
  std::optional<FrameStore> reference_;
  std::optional<CardPainter> painter_;
};

}  // namespace testsignal

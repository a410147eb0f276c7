// The part of the card that stands still.
#pragma once

#include "common/card/layout.h"
#include "common/draw/lettering.h"
#include "common/workers.h"

namespace testsignal {

void paint_card_face(const CardDescription& card, const std::string& label, const Frame& frame,
                     const Team& team);

// The largest letters, up to `most_rows` high, of which so many fit across `width` pixels.
LetterStyle fitting_letters(const CardDescription& card, size_t letters, int width, int most_rows);

}  // namespace testsignal

// The panel beside an instrument's tube: the verdict, and under it a card for each reading.
#pragma once

#include <string>

#include "common/scope/layout.h"

namespace testsignal {

struct PanelCard {
  const char* caption;
  const char* unit;
  std::string figure;   // Empty if it was not measured.
  bool beyond = false;  // It passes a limit. That is an alarm only if the verdict is against it.
};

struct PanelVerdict {
  bool measured = false;
  bool passed = false;
  // The reason, in per cent of the picture: what lies outside the limits, and how much may.
  double area = 0;
  double allowance = 0;
};

// "2.01", or "<0.01" for an area that would round to nothing.
std::string area_text(double percent);

// The cards and their captions, which belong to the face.
void paint_panel_cards(const Screen& screen, const Layout& layout, std::span<const PanelCard> cards,
                       Typesetter& typesetter);
void paint_panel_figures(const Screen& screen, const Layout& layout,
                         std::span<const PanelCard> cards, const PanelVerdict& verdict,
                         Typesetter& typesetter);

}  // namespace testsignal

#include "common/scope/layout.h"

namespace testsignal {
namespace {

// Sizes are given for this screen, and scale with it.
constexpr double kWidth = 960;
constexpr double kHeight = 540;
constexpr double kLetters = 10;
constexpr double kGap = 8;
constexpr double kLeastScaleForText = 1.0 / 3;
constexpr double kLeastScaleForPanel = 0.5;

// The scale of IEEE 205 5.2.4 is 170 IRE tall. The screen shows a little more, and for composite
// video enough for the chroma of full-amplitude colour bars.
constexpr double kHalfHeightIre = 88;
constexpr double kChromaHeadroomIre = 12;

// A round level often falls exactly between two rows, where its line and its trace might round
// apart.
constexpr double kOffTheFence = 0.03;

}  // namespace

Layout::Layout(int width, int height, const ScopeDisplay& display, bool composite)
    : plot{0, 0, width, height} {
  const double scale = std::min(width / kWidth, height / kHeight);
  const bool waveform = display.view == ScopeView::waveform;
  gap = std::max(1, static_cast<int>(std::lround(kGap * scale)));
  stroke = 1 + 2 * static_cast<int>(scale / 3);
  if (scale >= kLeastScaleForText) {
    letters = std::max(kMinLetterHeight, static_cast<int>(std::lround(kLetters * scale)));
    pitch = letter_cell({.height = letters}).pitch;
    header = {gap, gap, width - 2 * gap, letters + 2 * gap};
    const int top = header.bottom() + gap;
    int right = width - gap;
    if (display.readings && scale >= kLeastScaleForPanel) {
      const int panel_width = 16 * pitch + 2 * gap;
      panel = {right - panel_width, top, panel_width, height - gap - top};
      right = panel.left - gap;
    }
    // Level labels stand on both sides, and need more room for codes and for fractions.
    const int digits = display.units == ScopeUnits::codes || display.gain > 2 ? 6 : 4;
    const int left = waveform ? digits * pitch + 2 * gap : gap;
    if (waveform) right -= (digits + 1) * pitch + gap / 2;
    footer = {left, height - letters - 2 * gap, right - left, letters + 2 * gap};
    plot = {left, top, right - left, footer.top - top};
  }

  panes = {plot};
  if (waveform && display.parade) {
    panes[0].width = (plot.width - gap) / 2;
    panes.push_back(panes[0]);
    panes[1].left = plot.right() - panes[0].width;
  }
  const double above = kHalfHeightIre + (composite ? kChromaHeadroomIre : 0);
  lay_scale(display.centre_ire + above / display.gain,
            display.centre_ire - kHalfHeightIre / display.gain);
}

void Layout::lay_scale(double top, double bottom) {
  pixels_per_ire = (plot.height - 1) / (top - bottom);
  y_at_blanking = top * pixels_per_ire + kOffTheFence;
}

}  // namespace testsignal

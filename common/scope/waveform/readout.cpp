#include "common/scope/waveform/readout.h"

#include "common/scope/panel.h"

namespace testsignal {
namespace {

std::vector<PanelCard> cards_of(const CompositeLevels& levels, const FaceSpec& spec) {
  const auto level = [&](const char* caption, double ire, bool beyond = false) {
    const ScopeUnits units = spec.display.units;
    return PanelCard{caption, unit_text(units),
                     std::isnan(ire) ? "" : level_text(ire, 0.1, units, spec.calibration), beyond};
  };
  const auto amplitude = [&](const char* caption, double ire) {
    ScopeCalibration from_zero = spec.calibration;
    from_zero.blanking_code = 0;
    const ScopeUnits units = spec.display.units;
    return PanelCard{caption, unit_text(units),
                     std::isnan(ire) ? "" : level_text(ire, 0.1, units, from_zero)};
  };
  const auto area = [](const char* caption, double percent, bool beyond = false) {
    return PanelCard{caption, "%", std::isnan(percent) ? "" : area_text(percent), beyond};
  };
  const Levels& picture = levels.picture;
  const bool above = picture.area_above > 0;
  const bool below = picture.area_below > 0;
  std::vector<PanelCard> cards = {level("WHITE PEAK", picture.white_peak, above),
                                  level("AVERAGE", picture.average),
                                  level("BLACK PEAK", picture.black_peak, below)};
  if (spec.calibration.sync_ire > 0) {
    cards.insert(cards.end(),
                 {amplitude("SET-UP", levels.setup), amplitude("SYNC", levels.sync),
                  amplitude("BURST", levels.burst), amplitude("COMPOSITE", levels.composite)});
  }
  cards.insert(cards.end(), {area("ABOVE MAX", picture.area_above, above),
                             area("BELOW MIN", picture.area_below, below)});
  if (spec.calibration.sync_ire == 0) {
    cards.insert(cards.end(), {area("AT WHITE", picture.area_at_white),
                               area("AT BLACK", picture.area_at_black)});
  }
  return cards;
}

}  // namespace

void paint_readout_cards(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                         Typesetter& typesetter) {
  paint_panel_cards(screen, layout, cards_of({}, spec), typesetter);
}

void paint_readings(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                    const CompositeLevels& levels, double max_area, Typesetter& typesetter) {
  const Levels& picture = levels.picture;
  paint_panel_figures(screen, layout, cards_of(levels, spec),
                      {!std::isnan(picture.average), levels.violation.empty(),
                       picture.area_above + picture.area_below, max_area},
                      typesetter);
}

void paint_notice(const Screen& screen, const Layout& layout, const std::string& words,
                  Typesetter& typesetter) {
  const Rect& plot = layout.plot;
  const int letters = std::max(2 * layout.letters, kMinLetterHeight);
  const int width = std::min(Typesetter::width(words, letters) + 2 * letters, plot.width);
  const Rect card = {plot.left + (plot.width - width) / 2, plot.top + plot.height * 3 / 4, width,
                     std::min(2 * letters + 1, plot.height / 4)};
  screen.fill(card, colours::kAlarmCard);
  if (Typesetter::width(words, letters) > card.width || letters > card.height) return;
  typesetter.write(screen, words, card.left + card.width / 2, card.top + card.height / 2,
                   {letters, colours::kText, Align::centre});
}

}  // namespace testsignal

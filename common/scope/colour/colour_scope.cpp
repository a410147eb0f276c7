#include "common/scope/colour/colour_scope.h"

#include "common/scope/header.h"
#include "common/scope/panel.h"
#include "common/text.h"

namespace testsignal {
namespace {

std::vector<std::string> annunciators(const ColourDisplay& display, const Format& format) {
  constexpr const char* kViews[] = {"VECTOR", "RGB", "YCbCr"};
  std::vector<std::string> words = {kViews[static_cast<int>(display.view)], name_of(format.matrix)};
  if (format.assumed.matrix) words[1] += " ASSUMED";
  if (const DynamicRange range = dynamic_range_of(format.transfer); range != DynamicRange::sdr) {
    words.emplace_back(name_of(range));
  }
  if (display.gain != 1 && display.view != ColourView::rgb_parade) {
    words.push_back(text("GAIN x%.3g", display.gain));
  }
  return words;
}

std::vector<PanelCard> cards_of(const Gamut& gamut) {
  const auto level = [](const char* caption, double percent, double area) {
    // Adding 0 turns -0 into 0.
    return PanelCard{caption, "%", text("%.1f", std::round(percent * 10) / 10 + 0.0), area > 0};
  };
  std::vector<PanelCard> cards = {level("RGB MAX", gamut.rgb_max, gamut.area_above),
                                  level("RGB MIN", gamut.rgb_min, gamut.area_below)};
  constexpr const char* kCaptions[] = {"R' OUT", "G' OUT", "B' OUT", "Y' OUT"};
  for (size_t i = 0; i < gamut.signal_areas.size(); ++i) {
    const double area = gamut.signal_areas[i];
    cards.push_back({kCaptions[i], "%", area_text(area), area > 0});
  }
  return cards;
}

Layout layout_for(int width, int height, const ColourDisplay& display) {
  const bool vector = display.view == ColourView::vector;
  ScopeDisplay like;
  // A picture has no scale at its sides.
  like.view = vector ? ScopeView::picture : ScopeView::waveform;
  like.readings = display.readings && !vector;
  Layout layout(width, height, like, false);
  if (!vector) lay_out_parade(layout);
  if (vector && layout.letters > 0) layout.plot.height = height - layout.gap - layout.plot.top;
  return layout;
}

}  // namespace

void ColourScope::paint(const Frame& frame, const ColourScopeSettings& settings,
                        const std::string& clock, const Screen& screen) {
  follow({screen.width, screen.height, settings, describe_picture(frame.format)}, frame.format);
  rows_.take(frame, settings.view == ColourView::rgb_parade ? Components::rgb : Components::ycbcr);
  if (settings.view == ColourView::vector) {
    vectors_.draw(rows_, layout_, plane_, settings.intensity);
    vectors_.show(layout_, face(), screen);
  } else {
    for (int y = 0; y < screen.height; ++y) std::copy_n(face().row(y), screen.width, screen.row(y));
    paint_parade(rows_, layout_, settings, trace_, face(), screen);
  }
  if (layout_.panel.width > 0) paint_readings(frame, settings.max_area, screen);
  paint_clock(screen, layout_, clock, typesetter_);
}

void ColourScope::paint_readings(const Frame& frame, double max_area, const Screen& screen) {
  GamutSettings r103;
  r103.max_area = max_area;
  const Gamut gamut = meter_.gamut(frame, r103);
  const bool passed = violation_of(gamut, r103, frame.format).empty();
  paint_panel_figures(screen, layout_, cards_of(gamut), {true, passed, gamut.area_out, max_area},
                      typesetter_);
}

void ColourScope::follow(const Spec& spec, const Format& format) {
  if (spec == spec_) return;
  face_.assign(static_cast<size_t>(spec.width) * spec.height, colours::kCase);
  spec_ = spec;
  const ColourDisplay& display = spec.display;
  layout_ = layout_for(spec.width, spec.height, display);
  if (display.view == ColourView::vector) {
    plane_ = VectorPlane(layout_.plot, display.gain);
    paint_vector_face(face(), layout_, plane_, format.matrix, typesetter_);
  } else {
    paint_parade_face(face(), layout_, display, typesetter_);
  }
  paint_header(face(), layout_, {annunciators(display, format), display.label, spec.input},
               typesetter_);
  if (layout_.panel.width > 0) paint_panel_cards(face(), layout_, cards_of({}), typesetter_);
}

}  // namespace testsignal

#include "common/scope/face.h"

#include "common/scope/header.h"
#include "common/scope/waveform/graticule.h"
#include "common/text.h"

namespace testsignal {
namespace {

const char* filter_text(FilterKind filter) {
  if (filter == FilterKind::flat) return "FLAT";
  return filter == FilterKind::lum ? "LUM" : "IRE 1958";
}

// The settings that an operator must know to read the screen, the most important first.
std::vector<std::string> annunciators(const FaceSpec& spec) {
  constexpr const char* kSweeps[] = {"1 LINE", "2 LINES", "1 FIELD", "2 FIELDS"};
  const ScopeDisplay& display = spec.display;
  const bool waveform = display.view == ScopeView::waveform;
  std::vector<std::string> words = {filter_text(spec.filter)};
  if (waveform && display.parade) words[0] = "FLAT | " + words[0];
  if (waveform) words.emplace_back(kSweeps[static_cast<int>(display.time_base.sweep)]);
  if (display.line != 0) {
    words.push_back(text("LINE %u", display.line));
  } else if (spec.last_line != 0) {
    words.push_back(text("LINES %u-%u", std::max(spec.first_line, 1U), spec.last_line));
  } else if (spec.first_line != 0) {
    words.push_back(text("FROM LINE %u", spec.first_line));
  }
  if (spec.field != FieldChoice::both) {
    words.emplace_back(spec.field == FieldChoice::first ? "FIELD 1" : "FIELD 2");
  }
  if (waveform && display.time_base.magnification != 1) {
    words.push_back(text("MAG x%.3g", display.time_base.magnification));
  }
  if (waveform && display.gain != 1) words.push_back(text("GAIN x%.3g", display.gain));
  return words;
}

void paint_units(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                 Typesetter& typesetter) {
  const bool at_line_rate = spec.display.time_base.at_line_rate();
  typesetter.write(screen, unit_text(spec.display.units), layout.plot.left - layout.gap * 3 / 2,
                   layout.header.top + layout.header.height / 2,
                   {layout.letters, colours::kScaleText, Align::right});
  typesetter.write(screen, at_line_rate ? "us" : "line",
                   layout.plot.left - layout.gap - (at_line_rate ? layout.pitch : 0),
                   layout.footer.top + layout.footer.height / 2,
                   {layout.letters, colours::kDimText, Align::right});
}

void paint_legend(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                  Typesetter& typesetter) {
  const auto level = [&](double ire) {
    return level_text(ire, 0.5, spec.display.units, spec.calibration);
  };
  const std::pair<Colour, std::string> entries[] = {
      {colours::kAlarm, "ABOVE " + level(spec.max_ire)},
      {colours::kBelow, "BELOW " + level(spec.min_ire)},
      {colours::kClippedWhite, "CLIPPED HIGH"},
      {colours::kClippedBlack, "CLIPPED LOW"}};
  const int middle = layout.footer.top + layout.footer.height / 2;
  int x = layout.footer.left;
  for (const auto& [colour, words] : entries) {
    const int left = x + layout.letters + layout.gap;
    const int right = left + Typesetter::width(words, layout.letters);
    if (right > layout.footer.right()) return;
    screen.fill({x, middle - layout.letters / 2, layout.letters, layout.letters}, colour);
    typesetter.write(screen, words, left, middle, {layout.letters, colours::kDimText});
    x = right + 3 * layout.gap;
  }
}

}  // namespace

std::string level_text(double ire, double step_ire, ScopeUnits units,
                       const ScopeCalibration& calibration) {
  double per_ire = 1;
  if (units == ScopeUnits::millivolts) per_ire = calibration.millivolts_per_ire;
  if (units == ScopeUnits::codes) per_ire = calibration.codes_per_ire;
  const double value = ire * per_ire + (units == ScopeUnits::codes ? calibration.blanking_code : 0);
  // Steps of IRE are round numbers. In other units a label is within a twentieth of a step.
  const double least_whole = units == ScopeUnits::ire || step_ire < 1 ? 1 : 10;
  const bool whole = step_ire * per_ire >= least_whole;
  const double rounded = whole ? std::round(value) : std::round(value * 10) / 10;
  return text("%.*f", whole ? 0 : 1, rounded + 0.0);  // Adding 0 turns -0 into 0.
}

const char* unit_text(ScopeUnits units) {
  if (units == ScopeUnits::ire) return "IRE";
  return units == ScopeUnits::millivolts ? "mV" : "code";
}

void paint_face(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                Typesetter& typesetter) {
  const bool waveform = spec.display.view == ScopeView::waveform;
  screen.fill({0, 0, screen.width, screen.height}, colours::kCase);
  if (waveform) paint_graticule(screen, spec, layout, typesetter);
  if (layout.letters == 0) return;
  paint_header(screen, layout, {annunciators(spec), spec.display.label, spec.input}, typesetter);
  (waveform ? paint_units : paint_legend)(screen, spec, layout, typesetter);
}

}  // namespace testsignal

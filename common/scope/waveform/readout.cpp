#include "common/scope/waveform/readout.h"

#include "common/text.h"

namespace testsignal {
namespace {

enum class Quantity { level, amplitude, area };

struct Reading {
  const char* caption;
  Quantity quantity;
  double value;
  bool alarming = false;
};

std::vector<Reading> readings_of(const CompositeLevels& levels, const FaceSpec& spec) {
  const Levels& picture = levels.picture;
  const bool above = picture.area_above > 0;
  const bool below = picture.area_below > 0;
  std::vector<Reading> readings = {{"WHITE PEAK", Quantity::level, picture.white_peak, above},
                                   {"AVERAGE", Quantity::level, picture.average},
                                   {"BLACK PEAK", Quantity::level, picture.black_peak, below}};
  if (spec.calibration.sync_ire > 0) {
    readings.insert(readings.end(), {{"SET-UP", Quantity::amplitude, levels.setup},
                                     {"SYNC", Quantity::amplitude, levels.sync},
                                     {"BURST", Quantity::amplitude, levels.burst},
                                     {"COMPOSITE", Quantity::amplitude, levels.composite}});
  }
  readings.insert(readings.end(), {{"ABOVE MAX", Quantity::area, picture.area_above, above},
                                   {"BELOW MIN", Quantity::area, picture.area_below, below}});
  if (spec.calibration.sync_ire == 0) {
    readings.insert(readings.end(), {{"AT WHITE", Quantity::area, picture.area_at_white},
                                     {"AT BLACK", Quantity::area, picture.area_at_black}});
  }
  return readings;
}

std::string value_text(const Reading& reading, const FaceSpec& spec) {
  if (std::isnan(reading.value)) return "--";
  if (reading.quantity == Quantity::area) {
    return reading.value > 0 && reading.value < 0.01 ? "<0.01" : text("%.2f", reading.value);
  }
  ScopeCalibration calibration = spec.calibration;
  if (reading.quantity == Quantity::amplitude) calibration.blanking_code = 0;
  return level_text(reading.value, 0.1, spec.display.units, calibration);
}

// The verdict, and under it a card for each reading.
class Cards {
 public:
  Cards(const Layout& layout, size_t count)
      : panel_(layout.panel),
        space_((layout.gap + 1) / 2),
        verdict_height_(layout.letters + 3 * layout.gap),
        step_(std::min((panel_.height - verdict_height_) / static_cast<double>(count),
                       8.0 * layout.letters)),
        letters_(layout.letters),
        figures_(std::clamp(static_cast<int>(step_) - 3 * space_ - 2 * letters_, letters_,
                            2 * letters_)) {}

  Rect verdict() const { return {panel_.left, panel_.top, panel_.width, verdict_height_}; }
  Rect card(size_t index) const {
    const auto edge = [&](size_t i) {
      return verdict().bottom() + static_cast<int>(static_cast<double>(i) * step_);
    };
    return {panel_.left, edge(index) + space_, panel_.width,
            edge(index + 1) - edge(index) - space_};
  }
  int figures() const { return figures_; }
  int caption_middle(const Rect& card) const { return card.top + margin(card) + letters_ / 2; }
  int figures_middle(const Rect& card) const {
    return card.bottom() - margin(card) - figures_ + figures_ / 2;
  }

 private:
  int margin(const Rect& card) const { return (card.height - letters_ - figures_) / 3; }

  Rect panel_;
  int space_;
  int verdict_height_;
  double step_;
  int letters_;
  int figures_;  // The height of the large digits.
};

}  // namespace

void paint_readout_cards(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                         Typesetter& typesetter) {
  const std::vector<Reading> readings = readings_of({}, spec);
  const Cards cards(layout, readings.size());
  for (size_t i = 0; i < readings.size(); ++i) {
    const Rect card = cards.card(i);
    const int middle = cards.caption_middle(card);
    screen.fill(card, colours::kCard);
    typesetter.write(screen, readings[i].caption, card.left + layout.gap, middle,
                     {layout.letters, colours::kDimText});
    typesetter.write(
        screen, readings[i].quantity == Quantity::area ? "%" : unit_text(spec.display.units),
        card.right() - layout.gap, middle, {layout.letters, colours::kScaleText, Align::right});
  }
}

void paint_readings(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                    const CompositeLevels& levels, Typesetter& typesetter) {
  const std::vector<Reading> readings = readings_of(levels, spec);
  const Cards cards(layout, readings.size());
  for (size_t i = 0; i < readings.size(); ++i) {
    const Rect card = cards.card(i);
    const std::string words = value_text(readings[i], spec);
    const bool fits = Typesetter::width(words, cards.figures()) <= card.width - 2 * layout.gap;
    Colour colour = readings[i].alarming ? colours::kAlarm : colours::kText;
    if (std::isnan(readings[i].value)) colour = colours::kDimText;
    typesetter.write(screen, words, card.right() - layout.gap, cards.figures_middle(card),
                     {fits ? cards.figures() : layout.letters, colour, Align::right});
  }

  struct Verdict {
    const char* words;
    Colour card, letters;
  } verdict = {"IN LIMITS", colours::kGoodCard, colours::kGood};
  if (!levels.violation.empty()) verdict = {"OUT OF LIMITS", colours::kAlarmCard, colours::kText};
  if (std::isnan(levels.picture.average))
    verdict = {"NO READING", colours::kCard, colours::kDimText};
  const Rect card = cards.verdict();
  screen.fill(card, verdict.card);
  typesetter.write(screen, verdict.words, card.left + card.width / 2, card.top + card.height / 2,
                   {layout.letters, verdict.letters, Align::centre});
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

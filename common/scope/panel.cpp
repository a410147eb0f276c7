#include "common/scope/panel.h"

#include "common/text.h"

namespace testsignal {
namespace {

class Places {
 public:
  Places(const Layout& layout, size_t count)
      : panel_(layout.panel),
        space_((layout.gap + 1) / 2),
        verdict_height_(2 * layout.letters + 3 * layout.gap),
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

// "AREA 0.42 <= 1%", with as many places as it takes for the figures to bear the verdict out.
std::string reason_text(const PanelVerdict& verdict) {
  int places = 2;
  const auto bears_out = [&] {
    const double shown = std::round(verdict.area * std::pow(10, places)) / std::pow(10, places);
    return (shown <= verdict.allowance) == verdict.passed && (shown > 0) == (verdict.area > 0);
  };
  while (places < 6 && !bears_out()) ++places;
  return text("%.*f%s%g%%", places, verdict.area, verdict.passed ? " <= " : " > ",
              verdict.allowance);
}

void paint_verdict(const Screen& screen, const Layout& layout, const Rect& card,
                   const PanelVerdict& verdict, Typesetter& typesetter) {
  struct {
    const char* words;
    Colour card, letters;
  } look = {"IN LIMITS", colours::kGoodCard, colours::kGood};
  if (!verdict.passed) look = {"OUT OF LIMITS", colours::kAlarmCard, colours::kText};
  if (!verdict.measured) look = {"NO READING", colours::kCard, colours::kDimText};
  screen.fill(card, look.card);
  const Pen pen = {layout.letters, look.letters, Align::centre};
  const int x = card.left + card.width / 2;
  const int middle = card.top + card.height / 2;
  if (!verdict.measured) return typesetter.write(screen, look.words, x, middle, pen);

  const int half_step = (layout.letters + layout.gap) / 2;
  typesetter.write(screen, look.words, x, middle - half_step, pen);
  const std::string reason = reason_text(verdict);
  for (const std::string& words : {"AREA " + reason, reason}) {
    if (Typesetter::width(words, layout.letters) > card.width) continue;
    return typesetter.write(screen, words, x, middle + half_step, pen);
  }
}

}  // namespace

std::string area_text(double percent) {
  return percent > 0 && percent < 0.01 ? "<0.01" : text("%.2f", percent);
}

void paint_panel_cards(const Screen& screen, const Layout& layout, std::span<const PanelCard> cards,
                       Typesetter& typesetter) {
  const Places places(layout, cards.size());
  for (size_t i = 0; i < cards.size(); ++i) {
    const Rect card = places.card(i);
    const int middle = places.caption_middle(card);
    screen.fill(card, colours::kCard);
    typesetter.write(screen, cards[i].caption, card.left + layout.gap, middle,
                     {layout.letters, colours::kDimText});
    typesetter.write(screen, cards[i].unit, card.right() - layout.gap, middle,
                     {layout.letters, colours::kScaleText, Align::right});
  }
}

void paint_panel_figures(const Screen& screen, const Layout& layout,
                         std::span<const PanelCard> cards, const PanelVerdict& verdict,
                         Typesetter& typesetter) {
  const Places places(layout, cards.size());
  for (size_t i = 0; i < cards.size(); ++i) {
    const Rect card = places.card(i);
    const std::string words = cards[i].figure.empty() ? "--" : cards[i].figure;
    const bool fits = Typesetter::width(words, places.figures()) <= card.width - 2 * layout.gap;
    Colour colour = cards[i].figure.empty() ? colours::kDimText : colours::kText;
    if (cards[i].beyond) colour = verdict.passed ? colours::kCaution : colours::kAlarm;
    typesetter.write(screen, words, card.right() - layout.gap, places.figures_middle(card),
                     {fits ? places.figures() : layout.letters, colour, Align::right});
  }
  paint_verdict(screen, layout, places.verdict(), verdict, typesetter);
}

}  // namespace testsignal

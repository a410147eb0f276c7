#include "common/scope/header.h"

#include "common/text.h"

namespace testsignal {

std::string describe_picture(const Format& format) {
  return text("%dx%d%s %s %s", format.width, format.height,
              format.scan == Scan::progressive ? "p" : "i", format.layout->name,
              format.range == Range::full ? "full range" : "limited range");
}

void paint_header(const Screen& screen, const Layout& layout, const HeaderWords& words,
                  Typesetter& typesetter) {
  if (layout.letters == 0) return;
  constexpr int kClockCharacters = 12;
  const Rect& header = layout.header;
  const int middle = header.top + header.height / 2;
  const int end = header.right() - (kClockCharacters + 1) * layout.pitch;
  int x = layout.plot.left;
  for (const std::string& setting : words.settings) {
    const int width = Typesetter::width(setting, layout.letters) + 2 * layout.gap;
    if (x + width > end) return;
    screen.fill({x, header.top, width, header.height}, colours::kCard);
    typesetter.write(screen, setting, x + layout.gap, middle, {layout.letters, colours::kGood});
    x += width + (layout.gap + 1) / 2;
  }
  x += layout.gap;
  if (!words.label.empty() && x < end) {
    const Mask mask = letter(words.label, {.height = layout.letters, .max_width = end - x});
    screen.stamp(mask, x, middle - layout.letters / 2, colours::kText);
    x += mask.width + 2 * layout.pitch;
  }
  if (x + Typesetter::width(words.input, layout.letters) <= end) {
    typesetter.write(screen, words.input, x, middle, {layout.letters, colours::kDimText});
  }
}

void paint_clock(const Screen& screen, const Layout& layout, const std::string& clock,
                 Typesetter& typesetter) {
  if (layout.letters == 0) return;
  const Rect& header = layout.header;
  typesetter.write(screen, clock, header.right(), header.top + header.height / 2,
                   {layout.letters, colours::kText, Align::right});
}

}  // namespace testsignal

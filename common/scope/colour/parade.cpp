#include "common/scope/colour/parade.h"

#include "common/maths.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr int kLowestLine = -20;
constexpr int kHighestLine = 120;
constexpr double kMarginPercent = 3;
constexpr double kNeutralLine = 50;  // Where Cb and Cr have their 0.

constexpr Tint kRgbTints[] = {{.linear = 0x00ff3028, .hot = 0x00008080},
                              colours::kGreenTrace,
                              {.linear = 0x004078ff, .hot = 0x00806000}};
constexpr Tint kYCbCrTints[] = {colours::kGreenTrace, kRgbTints[2], kRgbTints[0]};
constexpr Tint kBeyondLimits = {.linear = 0x00ffd020, .hot = 0x00002080};

bool is_chroma(const ColourDisplay& display, size_t pane) {
  return display.view == ColourView::ycbcr_parade && pane > 0;
}

class ParadeFace {
 public:
  ParadeFace(const Screen& screen, const Layout& layout, const ColourDisplay& display,
             Typesetter& typesetter)
      : screen_(screen), layout_(layout), display_(display), typesetter_(typesetter) {}

  void paint() {
    const bool rgb = display_.view == ColourView::rgb_parade;
    const auto names = rgb ? std::array{"R'", "G'", "B'"} : std::array{"Y'", "Cb", "Cr"};
    const Rect& plot = layout_.plot;
    for (size_t i = 0; i < layout_.panes.size(); ++i) {
      const Rect& pane = layout_.panes[i];
      screen_.fill(pane, colours::kTube);
      rule_pane(i);
      write(names[i], pane.left + pane.width / 2, layout_.footer.top + layout_.footer.height / 2,
            colours::kText, Align::centre);
    }
    const int header = layout_.header.top + layout_.header.height / 2;
    write("%", plot.left - layout_.gap * 3 / 2, header, colours::kScaleText, Align::right);
    label_levels();
  }

 private:
  int row(double percent) const { return layout_.plot.top + nearest(layout_.y(percent)); }

  // Draws `dash` pixels, and leaves as many.
  void rule(const Rect& pane, double percent, Colour colour, int dash = kMaxSize) {
    for (int x = pane.left; x < pane.right(); x += 2 * dash) {
      screen_.fill(
          {x, row(percent) - layout_.stroke / 2, std::min(dash, pane.right() - x), layout_.stroke},
          colour);
    }
  }

  void rule_pane(size_t index) {
    const Rect& pane = layout_.panes[index];
    const bool chroma = is_chroma(display_, index);
    const int step = layout_.pixels_per_ire >= 0.4 ? 10 : 50;
    for (int percent = kLowestLine / step * step; percent <= kHighestLine; percent += step) {
      const bool major = chroma ? percent == kNeutralLine : percent % 100 == 0;
      rule(pane, percent, major ? colours::kMajorLine : colours::kLine);
    }
    if (chroma) return;
    rule(pane, 75, colours::kMajorLine, std::max(1, layout_.gap / 4));
    if (!display_.readings) return;
    const GamutSettings r103;
    for (const double limit : {r103.min_level, r103.max_level}) {
      rule(pane, limit, colours::kLimitLine, layout_.gap);
    }
  }

  // The right side has the scale of chroma, or else the limits.
  void label_levels() {
    const int left = layout_.plot.left - layout_.gap * 3 / 2;
    const int right = layout_.plot.right() + layout_.gap * 3 / 4;
    const int step = 10 * layout_.pixels_per_ire > 1.5 * layout_.letters ? 10 : 50;
    for (int percent = kLowestLine; percent <= kHighestLine; percent += 10) {
      if (percent % step != 0) continue;
      const int tick = layout_.gap * 3 / 4;
      if (layout_.letters > 0)
        rule({layout_.plot.left - tick, 0, tick, 0}, percent, colours::kMajorLine);
      write(std::to_string(percent), left, row(percent),
            percent % 100 == 0 ? colours::kText : colours::kScaleText, Align::right);
      if (!is_chroma(display_, 2)) continue;
      const double chroma = (percent - kNeutralLine) / display_.gain;
      write(text(chroma == std::round(chroma) ? "%.0f" : "%.1f", chroma), right, row(percent),
            chroma == 0 ? colours::kText : colours::kScaleText, Align::left);
    }
    if (is_chroma(display_, 2)) return;
    write("75", right, row(75), colours::kScaleText, Align::left);
    if (!display_.readings) return;
    const GamutSettings r103;
    for (const double limit : {r103.min_level, r103.max_level}) {
      write(text("%.1f", limit), right, row(limit), colours::kAlarm, Align::left);
    }
  }

  void write(const std::string& words, int x, int y, Colour colour, Align align) {
    if (layout_.letters > 0)
      typesetter_.write(screen_, words, x, y, {layout_.letters, colour, align});
  }

  const Screen& screen_;
  const Layout& layout_;
  const ColourDisplay& display_;
  Typesetter& typesetter_;
};

ScopeSignal signal_of(ComponentRows& rows, int component) {
  ScopeSignal signal;
  signal.read = [&rows, component](int row, int slot) { return rows.read(component, row, slot); };
  signal.timing.samples = signal.read(0, 0).size;
  signal.timing.sample_rate_hz = line_sample_rate_hz(signal.timing.samples);
  for (const int row : rows.rows(component)) {
    signal.lines.push_back({row, 0, signal.timing.field_lines[0]++, row + 1, true, 0, 0});
  }
  return signal;
}

}  // namespace

void lay_out_parade(Layout& layout) {
  const Rect& plot = layout.plot;
  const int width = (plot.width - 2 * layout.gap) / 3;
  layout.panes = {{plot.left, plot.top, width, plot.height},
                  {plot.left + (plot.width - width) / 2, plot.top, width, plot.height},
                  {plot.right() - width, plot.top, width, plot.height}};
  layout.lay_scale(kHighestLine + kMarginPercent, kLowestLine - kMarginPercent);
}

void paint_parade_face(const Screen& screen, const Layout& layout, const ColourDisplay& display,
                       Typesetter& typesetter) {
  ParadeFace(screen, layout, display, typesetter).paint();
}

void paint_parade(ComponentRows& rows, const Layout& layout, const ColourScopeSettings& settings,
                  Trace& trace, const Screen& face, const Screen& screen) {
  const GamutSettings r103;
  const double clear = 1.5 + layout.stroke / 2.0;
  for (int i = 0; i < 3; ++i) {
    const Rect& pane = layout.panes[i];
    const bool chroma = is_chroma(settings, i);
    const Scale scale = rows.scale(i);
    const auto y_of = [&](double code) {
      const double percent = scale.percent(code);
      return layout.y(chroma ? kNeutralLine + settings.gain * percent : percent);
    };
    const Deflection deflection = {y_of(0), y_of(1) - y_of(0), pane.height, layout.stroke / 2};
    trace.draw(signal_of(rows, i), {}, {FilterKind::flat, deflection, settings.intensity, nullptr},
               pane.width);
    const Tint usual = (settings.view == ColourView::rgb_parade ? kRgbTints : kYCbCrTints)[i];
    for (int row = 0; row < pane.height; ++row) {
      const bool beyond =
          settings.readings && !chroma &&
          (row < layout.y(r103.max_level) - clear || row > layout.y(r103.min_level) + clear);
      add_light(trace.glow(row), beyond ? kBeyondLimits : usual,
                face.row(pane.top + row) + pane.left, screen.row(pane.top + row) + pane.left,
                pane.width);
    }
  }
}

}  // namespace testsignal

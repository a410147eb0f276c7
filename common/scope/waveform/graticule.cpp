#include "common/scope/waveform/graticule.h"

#include "common/text.h"

namespace testsignal {
namespace {

constexpr int kLowestIre = -50;
constexpr int kHighestIre = 120;
constexpr double kSetupIre = 7.5;

// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
double round_step(double least) {
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * decade >= least) return multiple * decade;
  }
  return 10 * decade;
}

class Graticule {
 public:
  Graticule(const Screen& screen, const FaceSpec& spec, const Layout& layout, Typesetter& setter)
      : screen_(screen), spec_(spec), layout_(layout), typesetter_(setter) {}

  void paint() {
    for (const Rect& pane : layout_.panes) {
      screen_.fill(pane, colours::kTube);
      if (spec_.display.time_base.at_line_rate()) {
        microseconds(pane);
      } else {
        line_numbers(pane);
      }
    }
    levels();
    marks();
  }

 private:
  int column(const Rect& pane, double time) const {
    const double x = spec_.display.time_base.column(time, spec_.timing, pane.width);
    return pane.left + static_cast<int>(std::floor(std::clamp(x + 1e-6, -1.0, pane.width + 1.0)));
  }

  void time_line(const Rect& pane, int x, const std::string& label) {
    if (x < pane.left || x >= pane.right()) return;
    screen_.fill({x, pane.top, layout_.stroke, pane.height}, colours::kTimeLine);
    if (layout_.letters == 0) return;
    screen_.fill({x, pane.bottom(), layout_.stroke, layout_.gap / 2}, colours::kMajorLine);
    const int half = Typesetter::width(label, layout_.letters) / 2;
    if (x - half < time_labels_end_) return;
    time_labels_end_ = x + half + layout_.pitch;
    write(label, x, layout_.footer.top + layout_.footer.height / 2, colours::kScaleText,
          Align::centre);
  }

  double least_columns_per_label() const { return std::max(7 * layout_.pitch, 24); }

  void microseconds(const Rect& pane) {
    const TimeBase& base = spec_.display.time_base;
    const ScopeTiming& timing = spec_.timing;
    const double sweep_us = base.duration(timing) * timing.line_us();
    if (!(sweep_us < 1e12)) return;
    const double step =
        round_step(sweep_us / base.magnification * least_columns_per_label() / pane.width);
    const auto first = static_cast<int>(std::ceil(timing.start_us / step));
    for (int i = first; i * step < timing.start_us + sweep_us; ++i) {
      time_line(pane, column(pane, (i * step - timing.start_us) / timing.line_us()),
                text("%g", i * step));
    }
  }

  void line_numbers(const Rect& pane) {
    const TimeBase& base = spec_.display.time_base;
    const ScopeTiming& timing = spec_.timing;
    const double lines =
        base.duration(timing) / base.magnification * least_columns_per_label() / pane.width;
    const auto step = static_cast<int>(round_step(std::max(lines * timing.number_step, 1.0)));
    const int named_field = spec_.field == FieldChoice::second ? 1 : 0;
    for (int field = 0; field < 2; ++field) {
      for (int position = 0; position < timing.field_lines[field]; ++position) {
        const int number = timing.first_number[field] + position * timing.number_step;
        const int time = base.field_start(field, timing) + position;
        if (number % step < timing.number_step &&
            (base.sweep == Sweep::two_fields || field == named_field)) {
          time_line(pane, column(pane, time), std::to_string(number));
        }
        if (static_cast<unsigned>(number) == spec_.display.line) cursor(pane, time);
      }
    }
  }

  void cursor(const Rect& pane, int time) {
    const int left = std::max(column(pane, time), pane.left);
    const int right = std::max(column(pane, time + 1), column(pane, time) + 1);
    screen_.fill({left, pane.top, std::min(right, pane.right()) - left, pane.height},
                 colours::kCursor);
  }

  // Negative for a level that is off the screen.
  int row(double ire) const {
    const double y = std::floor(layout_.y(ire) + 0.5);
    return y >= 0 && y < layout_.plot.height ? layout_.plot.top + static_cast<int>(y) : -1;
  }

  // Draws `on` pixels of every `period`.
  void level_line(int y, Colour colour, int on = kMaxSize, int period = kMaxSize) {
    for (const Rect& pane : layout_.panes) {
      for (int x = pane.left; x < pane.right(); x += period) {
        screen_.fill({x, y - layout_.stroke / 2, std::min(on, pane.right() - x), layout_.stroke},
                     colour);
      }
    }
  }

  void levels() {
    const double pixels = layout_.pixels_per_ire;
    const double step =
        std::max(round_step(4 / pixels), std::min(round_step(3 * layout_.gap / pixels), 10.0));
    const double label_step = std::max(step, round_step((1.5 * layout_.letters + 1) / pixels));
    const double tick_step = step / 5 * pixels >= 4 ? step / 5 : step;
    const auto is_multiple = [](double ire, double of) {
      return std::abs(std::remainder(ire, of)) < 1e-6;
    };
    for (auto i = static_cast<int>(kLowestIre / tick_step); i * tick_step < kHighestIre + 1e-6;
         ++i) {
      const double ire = i * tick_step;
      const int y = row(ire);
      if (y < 0) continue;
      const bool major = is_multiple(ire, 100);
      const bool ruled = is_multiple(ire, step);
      if (ruled) level_line(y, major ? colours::kMajorLine : colours::kLine);
      if (layout_.letters == 0) continue;
      const int tick = ruled ? layout_.gap * 3 / 4 : layout_.gap * 3 / 8;
      screen_.fill({layout_.plot.left - tick, y - layout_.stroke / 2, tick, layout_.stroke},
                   colours::kMajorLine);
      if (!is_multiple(ire, label_step)) continue;
      write(level_text(ire, step, spec_.display.units, spec_.calibration),
            layout_.plot.left - layout_.gap * 3 / 2, y,
            major ? colours::kText : colours::kScaleText, Align::right);
    }
  }

  // These are labelled at the right, as far as there is room.
  void marks() {
    std::vector<int> labelled;
    const auto mark = [&](double ire, Colour line, Colour letters, int dash) {
      const int y = row(ire);
      if (y < 0) return;
      level_line(y, line, dash, 2 * dash);
      const auto is_near = [&](int other) { return std::abs(other - y) <= layout_.letters + 1; };
      if (layout_.letters == 0 || std::any_of(labelled.begin(), labelled.end(), is_near)) return;
      labelled.push_back(y);
      write(level_text(ire, 0.5, spec_.display.units, spec_.calibration),
            layout_.plot.right() + layout_.gap * 3 / 4, y, letters, Align::left);
    };
    mark(kSetupIre, colours::kMajorLine, colours::kScaleText, std::max(1, layout_.gap / 4));
    if (spec_.calibration.sync_ire > 0) {
      mark(-spec_.calibration.sync_ire, colours::kMajorLine, colours::kScaleText, layout_.gap);
    }
    if (!spec_.display.readings) return;
    mark(spec_.max_ire, colours::kLimitLine, colours::kAlarm, layout_.gap);
    mark(spec_.min_ire, colours::kLimitLine, colours::kAlarm, layout_.gap);
  }

  void write(const std::string& words, int x, int y, Colour colour, Align align) {
    typesetter_.write(screen_, words, x, y, {layout_.letters, colour, align});
  }

  const Screen& screen_;
  const FaceSpec& spec_;
  const Layout& layout_;
  Typesetter& typesetter_;
  int time_labels_end_ = 0;
};

}  // namespace

void paint_graticule(const Screen& screen, const FaceSpec& spec, const Layout& layout,
                     Typesetter& typesetter) {
  Graticule(screen, spec, layout, typesetter).paint();
}

}  // namespace testsignal

#include "common/scope/scope.h"

#include "common/scope/header.h"
#include "common/scope/waveform/component_feed.h"
#include "common/scope/waveform/picture_view.h"
#include "common/scope/waveform/readout.h"
#include "common/text.h"

namespace testsignal {
namespace {

// The readings follow line select. A line that the input lacks leaves them as they were.
ScopeSettings narrowed_to_line(ScopeSettings settings, const Format& format) {
  const unsigned line = settings.display.line;
  const bool composite = settings.signal == SignalKind::composite;
  const unsigned lines = composite ? raster_for(settings.standard, format).lines : format.height;
  if (line == 0 || line > lines) return settings;
  settings.field = FieldChoice::both;
  if (composite) {
    settings.first_line = settings.last_line = line;
  } else {
    settings.top = line - 1;
    settings.bottom = lines - line;
  }
  return settings;
}

bool measures_all(const LevelSettings& settings) {
  return (settings.left | settings.right | settings.top | settings.bottom) == 0 &&
         settings.field == FieldChoice::both;
}

bool is_traced(const ScopeLine& line, const ScopeTiming& timing, const ScopeSettings& settings) {
  const ScopeDisplay& display = settings.display;
  const auto number = static_cast<unsigned>(line.number);
  if (display.line != 0) {
    return !display.time_base.at_line_rate() || number == display.line ||
           (display.time_base.sweep == Sweep::two_lines &&
            number == display.line + timing.number_step);
  }
  if (number == 0) return true;
  if (settings.field == (line.field == 0 ? FieldChoice::second : FieldChoice::first)) return false;
  return settings.signal == SignalKind::component ||
         (number >= settings.first_line &&
          (settings.last_line == 0 || number <= settings.last_line));
}

// Why the lines that the settings ask for cannot be shown; empty if they can.
std::string missing_lines(const ScopeSignal& signal, const ScopeSettings& settings) {
  const unsigned wanted = settings.display.line;
  const bool selects = wanted != 0 || settings.field != FieldChoice::both ||
                       settings.first_line != 0 || settings.last_line != 0;
  if (selects && signal.lines[0].number == 0) return "NO FIELD SYNC";
  const auto is_wanted = [&](const ScopeLine& line) {
    return static_cast<unsigned>(line.number) == wanted;
  };
  if (wanted == 0 || std::any_of(signal.lines.begin(), signal.lines.end(), is_wanted)) return "";
  return text("NO LINE %u", wanted);
}

std::string describe_composite(const CompositeSignal& signal, const ScopeSettings& settings) {
  return text("%s %.5g MHz, DC restorer %s", signal.raster().name, signal.sample_rate_hz() / 1e6,
              settings.dc_restore ? "on" : "off");
}

}  // namespace

void Scope::restart() {
  feed_.restart();
  levels_ = {};
}

void Scope::paint(const Frame& frame, const ScopeSettings& settings, const std::string& clock,
                  const Screen& screen) {
  const ScopeSettings narrowed = narrowed_to_line(settings, frame.format);
  const bool composite = settings.signal == SignalKind::composite;
  if (composite) composite_.read(frame, narrowed);
  ScopeSignal signal = composite ? feed_.take(composite_, frame.format, narrowed)
                                 : component_signal(frame, reader_, narrowed);
  follow({.width = screen.width,
          .height = screen.height,
          .display = settings.display,
          .timing = signal.timing,
          .calibration = signal.calibration,
          .filter = settings.filter,
          .field = narrowed.field,
          .first_line = composite ? settings.first_line : 0,
          .last_line = composite ? settings.last_line : 0,
          .min_ire = settings.min_ire(),
          .max_ire = settings.max_ire(),
          .input = composite ? describe_composite(composite_, settings)
                             : describe_picture(frame.format)});

  const bool free_running = composite && !composite_.has_sync();
  const std::string notice = free_running ? "NO SYNC" : missing_lines(signal, settings);
  TraceTally traced(tally_limits(settings, signal.scale));
  if (settings.display.view == ScopeView::picture) {
    for (int y = 0; y < screen.height; ++y) {
      std::copy_n(&face_[static_cast<size_t>(y) * screen.width], screen.width, screen.row(y));
    }
    paint_picture(screen, layout_.plot, signal, narrowed);
  } else {
    std::erase_if(signal.lines, [&](const ScopeLine& line) {
      return !free_running && !is_traced(line, signal.timing, settings);
    });
    const bool tallies = !composite && layout_.panel.width > 0 && measures_all(narrowed);
    paint_traces(signal, settings, tallies ? &traced : nullptr, screen);
  }

  if (!notice.empty()) paint_notice(screen, layout_, notice, typesetter_);
  if (layout_.panel.width > 0) {
    if (notice.empty()) {
      measure(frame, narrowed, traced.tally());
    } else {
      levels_ = {};
    }
    paint_readings(screen, spec_, layout_, levels_, settings.max_area, typesetter_);
  }
  paint_clock(screen, layout_, clock, typesetter_);
}

void Scope::measure(const Frame& frame, const ScopeSettings& settings, const Tally& traced) {
  if (settings.signal == SignalKind::component) {
    const bool complete =
        traced.samples == static_cast<uint64_t>(frame.format.width) * frame.format.height;
    levels_ = {};
    levels_.picture = complete ? levels_of(traced, reader_.scale(), settings.setup)
                               : meter_.measure(frame, settings);
    levels_.violation = violation_of(levels_.picture, settings);
    return;
  }
  // Where the selected lines are in the other field, they and their readings stay on the screen.
  CompositeLevels levels = composite_meter_.measure(composite_, settings);
  if (levels.lines > 0 || !levels.violation.empty()) levels_ = std::move(levels);
}

void Scope::follow(const FaceSpec& spec) {
  if (spec == spec_) return;
  face_.resize(static_cast<size_t>(spec.width) * spec.height);
  layout_ = Layout(spec.width, spec.height, spec.display, spec.calibration.sync_ire > 0);
  const Screen face = {face_.data(), spec.width, spec.width, spec.height};
  paint_face(face, spec, layout_, typesetter_);
  if (layout_.panel.width > 0) paint_readout_cards(face, spec, layout_, typesetter_);
  const Rect& plot = layout_.plot;
  std::vector<const uint32_t*> kinds;
  plot_rows_.clear();
  for (int y = plot.top; y < plot.bottom(); ++y) {
    const uint32_t* row = face.row(y);
    const auto alike = std::find_if(kinds.begin(), kinds.end(), [&](const uint32_t* kind) {
      return std::equal(row + plot.left, row + plot.right(), kind + plot.left);
    });
    plot_rows_.push_back(alike != kinds.end() ? *alike : kinds.emplace_back(row));
  }
  spec_ = spec;
}

void Scope::paint_traces(const ScopeSignal& signal, const ScopeSettings& settings,
                         TraceTally* tally, const Screen& screen) {
  const auto y_of = [&](double code) {
    return layout_.y(ire_from_percent(signal.scale.percent(code), settings.setup));
  };
  const Deflection deflection = {y_of(0), y_of(1) - y_of(0), layout_.plot.height,
                                 layout_.stroke / 2};
  const size_t panes = layout_.panes.size();
  for (size_t i = 0; i < panes; ++i) {
    Trace::Beam beam = {FilterKind::flat, deflection, settings.intensity, nullptr};
    if (i + 1 == panes) beam.filter = settings.filter, beam.tally = tally;
    traces_[i].draw(signal, settings.display.time_base, beam, layout_.panes[i].width);
  }

  // The trace turns red where it has left the limits' lines behind. Sync is meant to lie below.
  const double clear = 1.5 + layout_.stroke / 2.0;
  const double red_above = layout_.y(settings.max_ire()) - clear;
  const double red_below = signal.is_composite() ? HUGE_VAL : layout_.y(settings.min_ire()) + clear;
  for (int y = 0; y < screen.height; ++y) {
    const uint32_t* face = &face_[static_cast<size_t>(y) * screen.width];
    uint32_t* pixels = screen.row(y);
    const int row = y - layout_.plot.top;
    int x = 0;
    for (size_t i = 0; i < panes && row >= 0 && row < layout_.plot.height; ++i) {
      const Rect& pane = layout_.panes[i];
      const bool red =
          settings.display.readings && i + 1 == panes && (row < red_above || row > red_below);
      std::copy(face + x, face + pane.left, pixels + x);
      add_light(traces_[i].glow(row), red ? colours::kRedTrace : colours::kGreenTrace,
                plot_rows_[row] + pane.left, pixels + pane.left, pane.width);
      x = pane.right();
    }
    std::copy(face + x, face + screen.width, pixels + x);
  }
}

}  // namespace testsignal

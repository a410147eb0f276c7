// ieee205scope: the waveform monitor of IEEE 205, as a video stream.
//
//   gst-launch-1.0 videotestsrc ! ieee205scope parade=true ! videoconvert ! autovideosink

#include "common/scope/scope.h"
#include "gst/analyzers/level_properties.h"
#include "gst/analyzers/screen_filter.h"
#include "gst/composite/signal_caps.h"

namespace testsignal {
namespace {

template <auto Member>
auto& display(ScopeSettings& settings) {
  return settings.display.*Member;
}

template <auto Member>
auto& time_base(ScopeSettings& settings) {
  return settings.display.time_base.*Member;
}

class WaveformMonitor : public ScreenFilter {
 public:
  static constexpr const char* kTypeName = "GstIeee205Scope";
  using ScreenFilter::ScreenFilter;

  static void class_init(GstElementClass* klass) {
    ScreenFilter::class_init(klass);
    describe(klass, "IEEE 205 waveform monitor", "Filter/Analyzer/Visualization/Video",
             "Draws the luminance of component video, or a composite signal, on an IRE scale");
    Properties properties(klass, &WaveformMonitor::settings_);
    declare_level_properties(properties);
    declare_composite_properties(properties);
    properties
        .choice(display<&ScopeDisplay::view>, "view", "What the screen shows",
                "GstIeee205ScopeView",
                {{ScopeView::waveform, "waveform", "The trace on its graticule"},
                 {ScopeView::picture, "picture",
                  "The picture, with out-of-range and clipped samples in colour"}})
        .choice(display<&ScopeDisplay::units>, "units", "The units of the labels and readings",
                "GstIeee205ScopeUnits",
                {{ScopeUnits::ire, "ire", "IRE"},
                 {ScopeUnits::millivolts, "millivolts",
                  "White is 714 mV for NTSC or with set-up, else 700 mV"},
                 {ScopeUnits::codes, "codes", "The input's code values"}})
        .flag(display<&ScopeDisplay::parade>, "parade",
              "Show the flat trace beside the filtered one")
        .choice(time_base<&TimeBase::sweep>, "sweep", "How long one sweep of the screen lasts",
                "GstIeee205ScopeSweep",
                {{Sweep::one_line, "one-line", "All lines over each other"},
                 {Sweep::two_lines, "two-lines", "Alternate lines side by side"},
                 {Sweep::one_field, "one-field", "Top to bottom, the fields over each other"},
                 {Sweep::two_fields, "two-fields", "The two fields side by side"}})
        .number(display<&ScopeDisplay::line>, "line",
                "The one line to show and measure: a row from 1, or a composite line's number "
                "(0 = all)",
                0, kMaxSize)
        .controllable()
        .number(time_base<&TimeBase::magnification>, "magnification", "Horizontal magnification", 1,
                1000)
        .controllable()
        .number(time_base<&TimeBase::centre>, "center-time",
                "The point of a magnified sweep at the middle of the screen, in per cent", 0, 100)
        .controllable()
        .number(display<&ScopeDisplay::gain>, "gain", "Vertical magnification", 1, 20)
        .controllable()
        .number(display<&ScopeDisplay::centre_ire>, "center-level",
                "The level at the middle of the screen, in IRE", -50, 120)
        .controllable()
        .number(&ScopeSettings::intensity, "intensity", "The brightness of the trace", 0.01, 100)
        .controllable()
        .flag(display<&ScopeDisplay::readings>, "readings", "Show the limits and the readings")
        .string(display<&ScopeDisplay::label>, "label", "Text to show, such as the source's name");
  }

 private:
  void set_format(const Format& format) override { scope_.emplace(format); }
  void stop() override { scope_.reset(); }

  void paint(const Frame& frame, const Moment& moment, const Screen& screen) override {
    if (moment.follows_gap) scope_->restart();
    ScopeSettings settings = settings_.get();
    follow_caps(element(), settings);
    scope_->paint(frame, settings, moment.clock, screen);
  }

  Locked<ScopeSettings> settings_;
  std::optional<Scope> scope_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(ieee205scope, testsignal::WaveformMonitor)

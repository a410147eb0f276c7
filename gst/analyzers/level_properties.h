// The properties of a LevelSettings, for the elements that measure levels.
#pragma once

#include "common/composite/meter/composite_settings.h"
#include "common/workers.h"
#include "gst/base/properties.h"

namespace testsignal {

// Settings derives from LevelSettings.
template <class Owner, class Settings>
void declare_level_properties(Properties<Owner, Settings>& properties) {
  const auto limit = [](const char* name, const char* blurb, double initial) {
    return detail::number_spec(name, blurb, -1000.0, 1000.0, initial);
  };
  properties
      .choice(&LevelSettings::filter, "filter", "The filter that peaks and areas are read through",
              "GstIeee205Filter",
              {{FilterKind::lum, "lum", "The luminance filter of IEEE 205-2001"},
               {FilterKind::ire_1958, "ire-1958", "The IRE response of IEEE 205-1958"},
               {FilterKind::flat, "flat", "No filter"}})
      .number(&LevelSettings::setup, "setup", kSetupBlurb, 0, kMaxSetup)
      .number(&LevelSettings::sample_rate_hz, "sample-rate", kSampleRateBlurb, 0, kMaxSampleRate)
      .number(&LevelSettings::left, "left", "Pixels left out at the left", 0, G_MAXINT)
      .number(&LevelSettings::right, "right", "Pixels left out at the right", 0, G_MAXINT)
      .number(&LevelSettings::top, "top", "Rows left out at the top", 0, G_MAXINT)
      .number(&LevelSettings::bottom, "bottom", "Rows left out at the bottom", 0, G_MAXINT)
      .choice(&LevelSettings::field, "field", "The rows to measure", "GstIeee205Field",
              {{FieldChoice::both, "both", "All rows"},
               {FieldChoice::first, "first", "The field shown first (even rows if progressive)"},
               {FieldChoice::second, "second", "The other field"}})
      .custom(
          limit("max-level", "The highest legal level in IRE; until set, code 246 of 8-bit video",
                LevelSettings().max_ire()),
          [](Settings& all, const GValue* value) { all.max_level = g_value_get_double(value); },
          [](const Settings& all, GValue* value) { g_value_set_double(value, all.max_ire()); })
      .custom(
          limit("min-level", "The lowest legal level in IRE; until set, code 5 of 8-bit video",
                LevelSettings().min_ire()),
          [](Settings& all, const GValue* value) { all.min_level = g_value_get_double(value); },
          [](const Settings& all, GValue* value) { g_value_set_double(value, all.min_ire()); })
      .number(&LevelSettings::max_area, "max-area",
              "The per cent of the measured area that may lie outside the levels", 0, 100)
      .number(&LevelSettings::threads, "n-threads", kThreadsBlurb, 0, kMaxThreads);
}

// What it takes to read a signal as composite. Settings derives from CompositeSettings.
template <class Owner, class Settings>
void declare_calibration_properties(Properties<Owner, Settings>& properties) {
  properties
      .choice(&CompositeSettings::standard, "standard", "The standard of a composite signal",
              "GstIeee205Standard",
              {{Standard::automatic, "auto", "By the caps, the picture's size or its frame rate"},
               {Standard::ntsc, "ntsc", "525 lines, 3.58 MHz subcarrier"},
               {Standard::pal, "pal", "625 lines, 4.43 MHz subcarrier"},
               {Standard::pal_m, "pal-m", "525 lines, 3.576 MHz subcarrier"}})
      .number(&CompositeSettings::blanking_code, "blanking-code",
              "Composite: the code of 0 IRE (0 = the caps', or else 15360 for NTSC and 16384 for "
              "PAL, at 16 bits)",
              0, G_MAXUINT16)
      .number(&CompositeSettings::white_code, "white-code",
              "Composite: the code of 100 IRE (0 = the caps', or else 51200 for NTSC and 54016 for "
              "PAL, at 16 bits)",
              0, G_MAXUINT16);
}

// Settings derives from CompositeSettings.
template <class Owner, class Settings>
void declare_composite_properties(Properties<Owner, Settings>& properties) {
  const GType kinds = detail::enum_type(
      "GstIeee205Signal",
      {{SignalKind::component, "component", "An ordinary picture"},
       {SignalKind::composite, "composite", "Whole lines of NTSC or PAL, with sync"}});
  properties.custom(
      g_param_spec_enum("signal", "signal",
                        "What the picture holds; until set, composite if it comes from tbcsrc",
                        kinds, static_cast<int>(Settings().signal), detail::kPropertyFlags),
      [](Settings& all, const GValue* value) {
        all.signal = static_cast<SignalKind>(g_value_get_enum(value));
        all.signal_is_set = true;
      },
      [](const Settings& all, GValue* value) {
        g_value_set_enum(value, static_cast<int>(all.signal));
      });
  declare_calibration_properties(properties);
  properties
      .flag(&CompositeSettings::dc_restore, "dc-restore",
            "Composite: take 0 IRE from each line's back porch, not from blanking-code")
      .number(&CompositeSettings::first_line, "first-line",
              "Composite: the first line to measure, numbered through the frame (0 = any)", 0,
              kPal.lines)
      .number(&CompositeSettings::last_line, "last-line",
              "Composite: the last line to measure (0 = any). With both set, lines of the "
              "vertical interval count too",
              0, kPal.lines);
}

}  // namespace testsignal

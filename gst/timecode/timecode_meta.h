// Between the core's Timecode and GStreamer: the buffer's meta, and the properties.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "common/timecode/timecode.h"
#include "gst/base/properties.h"

namespace testsignal {

// What a GstVideoTimeCodeMeta holds.
struct TimecodeMeta {
  Timecode timecode;
  FrameRate rate;
  bool interlaced = false;
  unsigned field_count = 0;  // 0 for a whole frame, or else the field: 1 or 2.
};

// The buffer's first timecode. Nothing if it has none, or one that does not exist at its own rate.
std::optional<TimecodeMeta> get_timecode_meta(GstBuffer* buffer);

// Makes `meta` the only timecode of a writable buffer. GStreamer refuses 47.95 and spellings such
// as 2997/100, so those get the rate that it knows and that counts alike: 48/1 and 30000/1001.
// Throws Error for a timecode that does not exist.
void set_timecode_meta(GstBuffer* buffer, const TimecodeMeta& meta);
void remove_timecode_metas(GstBuffer* buffer);

// Declares `start` for settings with a member `Timecode start`. Text that is no timecode is refused
// here; the element calls check_exists() once it knows the rate.
template <class Owner, class Settings>
Properties<Owner, Settings>& start_property(Properties<Owner, Settings>& properties) {
  return properties.custom(
      g_param_spec_string(
          "start", "start",
          "The timecode at stream time 0: HH:MM:SS:FF, or HH:MM:SS;FF for drop frame",
          "00:00:00:00", detail::kPropertyFlags),
      [](Settings& settings, const GValue* value) {
        const char* spelling = g_value_get_string(value);
        settings.start = spelling != nullptr ? parse_timecode(spelling) : Timecode{};
      },
      [](const Settings& settings, GValue* value) {
        g_value_set_string(value, to_string(settings.start).c_str());
      });
}

// Declares `framerate` for settings with a member `FrameRate rate`. `kAccept` returns the rate to
// keep, or throws Error.
template <FrameRate (*kAccept)(FrameRate), class Owner, class Settings>
Properties<Owner, Settings>& framerate_property(Properties<Owner, Settings>& properties,
                                                const char* blurb, int fastest) {
  const FrameRate usual = Settings().rate;
  return properties.custom(
      gst_param_spec_fraction("framerate", "framerate", blurb, 0, 1, fastest, 1, usual.numerator,
                              usual.denominator, detail::kPropertyFlags),
      [](Settings& settings, const GValue* value) {
        settings.rate = kAccept(
            {gst_value_get_fraction_numerator(value), gst_value_get_fraction_denominator(value)});
      },
      [](const Settings& settings, GValue* value) {
        gst_value_set_fraction(value, settings.rate.numerator, settings.rate.denominator);
      });
}

constexpr const char* kUserBitsBlurb = "The 32 user bits; binary group 1 is the lowest four";

}  // namespace testsignal

// Between the core's Timecode and GStreamer: the buffer's meta, and the properties.
#pragma once

#include <gst/gst.h>

#include <optional>

#include "common/timecode/timecode.h"
#include "gst/base/properties.h"

namespace testsignal {

// What a GstVideoTimeCodeMeta holds, and the user bits, which go in a meta of our own.
struct TimecodeMeta {
  Timecode timecode;
  FrameRate rate;
  bool interlaced = false;
  unsigned field_count = 0;  // 0 for a whole frame, or else the field: 1 or 2.
  uint32_t user_bits = 0;
};

// The buffer's first timecode. Nothing if it has none, or one that does not exist at its own rate.
std::optional<TimecodeMeta> get_timecode_meta(GstBuffer* buffer);

// Makes `meta` the only timecode of a writable buffer. GStreamer refuses spellings such as
// 2997/125, and may refuse 47.95, so those get the nearest rate that it knows: 24000/1001 and 48/1.
// Throws Error for a timecode that does not exist.
void set_timecode_meta(GstBuffer* buffer, const TimecodeMeta& meta);
void set_user_bits_meta(GstBuffer* buffer, uint32_t user_bits);
void remove_timecode_metas(GstBuffer* buffer);

// For framerate_property(): 0/1, or a rate that the 12M word counts.
FrameRate word_rate_or_none(FrameRate rate);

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

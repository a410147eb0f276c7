#include "gst/card/chain_properties.h"

#include <cmath>

#include "common/workers.h"
#include "gst/base/handles.h"

namespace testsignal {
namespace {

using Table = Properties<ChainProperties, ChainSettings>;

template <auto Member>
void limit(Table& table, const char* name, const char* blurb, double least, double most) {
  static constexpr double ChainLimits::*kMember = Member;
  table.custom(
      detail::number_spec(name, blurb, least, most, ChainSettings().limits().*kMember),
      [](ChainSettings& settings, const GValue* value) {
        if (!std::isfinite(g_value_get_double(value)))
          throw Error(Error::Cause::settings, "a limit must be a number");
        std::erase_if(settings.named_limits,
                      [](const auto& named) { return named.first == kMember; });
        settings.named_limits.emplace_back(kMember, g_value_get_double(value));
      },
      [](const ChainSettings& settings, GValue* value) {
        g_value_set_double(value, settings.limits().*kMember);
      });
}

void set_allow(ChainSettings& settings, const GValue* value) {
  const char* list = g_value_get_string(value) != nullptr ? g_value_get_string(value) : "";
  const Owned<gchar*, g_strfreev> names(g_strsplit_set(list, ", +", -1));
  std::set<Fault> allowed;
  for (gchar** name = names.get(); *name != nullptr; ++name) {
    if (**name == '\0') continue;
    const std::optional<Fault> fault = fault_named(*name);
    if (!fault)
      throw Error(Error::Cause::settings, text("\"%.60s\" is not the name of a fault", *name));
    allowed.insert(*fault);
  }
  settings.allow = list;
  settings.allowed = allowed;
}

void get_allow(const ChainSettings& settings, GValue* value) {
  g_value_set_string(value, settings.allow.empty() ? nullptr : settings.allow.c_str());
}

}  // namespace

ChainLimits ChainSettings::limits() const {
  ChainLimits limits = limits_of(preset);
  for (const auto& [member, value] : named_limits) limits.*member = value;
  return limits;
}

void ChainProperties::class_init(GstElementClass* klass) {
  Reporter::class_init(klass);
  Table table(klass, &ChainProperties::chain_settings_);
  table
      .choice(
          &ChainSettings::preset, "limits", "The limits that are not set by name",
          "GstChainAnalyzerLimits",
          {{LimitPreset::broadcast, "broadcast", "For delivery encodes, with EBU R 37's lip sync"},
           {LimitPreset::lossless, "lossless", "Every code of the picture must be the source's"},
           {LimitPreset::streaming, "streaming", "Looser, for low bit rates"}})
      .custom(g_param_spec_string("allow", "allow",
                                  "Faults to let pass, by name, with commas between them", nullptr,
                                  detail::kPropertyFlags),
              set_allow, get_allow)
      .flag(&ChainSettings::require_audio, "require-audio",
            "Name no-audio even if audio_sink is not linked, where the card has sound")
      .flag(&ChainSettings::partial, "partial",
            "Only part of the stream is read, so its length is not judged")
      .number(&ChainSettings::threads, "n-threads",
              "Threads that compare every code for limits=lossless (0 = one for each core)", 0,
              kMaxThreads);

  using L = ChainLimits;
  constexpr double kNone = 1e9;
  limit<&L::max_level_error>(table, "max-level-error",
                             "How far black, white or a grey may be off, in per cent", 0, 1000);
  limit<&L::max_gamma_error>(table, "max-gamma-error", "How far gamma may be from 1", 0, 10);
  limit<&L::max_lost_bits>(
      table, "max-lost-bits",
      "How many bits fewer may arrive than both the source and the format have", 0, 16);
  limit<&L::max_saturation_error>(table, "max-saturation-error",
                                  "How far saturation may be from 100 per cent", 0, 1000);
  limit<&L::max_hue_error>(table, "max-hue-error", "How far hue may be turned, in degrees", 0, 180);
  limit<&L::max_cast>(table, "max-cast", "The most chroma on a grey, in per cent", 0, 100);
  limit<&L::max_colour_error>(table, "max-color-error",
                              "How far a wrong matrix may move R', G' or B', in per cent", 0, 1000);
  limit<&L::max_chroma_delay>(table, "max-chroma-delay",
                              "How far chroma may lie from luma, in the source's or the output's "
                              "pixels, whichever are coarser",
                              0, 100);
  limit<&L::min_bandwidth>(
      table, "min-bandwidth",
      "The lowest -3 dB point, as a fraction of the most that source and output both hold", 0, 1);
  limit<&L::max_aliasing_db>(table, "max-aliasing",
                             "The most that may come back of detail too fine for the output, in dB",
                             -60, 60);
  limit<&L::max_crop>(table, "max-crop", "How many pixels may be cut off or blanked at an edge", 0,
                      kMaxSize);
  limit<&L::max_aspect_error>(table, "max-aspect-error",
                              "How far the picture may be stretched, in per cent", 0, 1000);
  limit<&L::max_dropped>(table, "max-dropped", "How many frames may be dropped", 0, kNone);
  limit<&L::max_repeated>(table, "max-repeated", "How many frames may be repeated", 0, kNone);
  limit<&L::max_missing>(table, "max-missing",
                         "How many frames may be missing at the start, and at the end", 0, kNone);
  limit<&L::max_freeze_seconds>(table, "max-freeze",
                                "Seconds of repeats in a row, above which the picture is frozen", 0,
                                kNone);
  limit<&L::max_speed_error>(table, "max-speed-error", "How far the speed may be off, in per cent",
                             0, 1000);
  limit<&L::max_blend>(table, "max-blend",
                       "How much of a frame may come from other instants, in per cent", 10, 100);
  limit<&L::max_audio_early_ms>(table, "max-audio-early",
                                "How early the sound may be, in milliseconds", 0, kNone);
  limit<&L::max_audio_late_ms>(table, "max-audio-late",
                               "How late the sound may be, in milliseconds", 0, kNone);
  limit<&L::max_av_drift>(table, "max-av-drift",
                          "How fast sound and picture may part, in milliseconds a minute", 0,
                          kNone);
  limit<&L::max_audio_level_error_db>(table, "max-audio-level-error",
                                      "How far a channel's level may be off, in dB", 0, 100);
  limit<&L::max_crosstalk_db>(table, "max-crosstalk",
                              "How strong one channel may be in another, in dB", -100, 0);
  limit<&L::max_audio_gap_ms>(
      table, "max-audio-gap",
      "The longest gap in the sound, in milliseconds; above 0, slips pass too", 0, kNone);
}

}  // namespace testsignal

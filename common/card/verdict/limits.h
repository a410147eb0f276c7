// How much a chain may do to the card. The defaults are the `broadcast` preset.
#pragma once

#include "common/readers/colour/colour_limits.h"

namespace testsignal {

struct ChainLimits : ColourLimits {
  double max_chroma_delay = 1.5;  // In the coarser of the source's pixels and the output's.
  double max_lost_bits = 1;
  double min_bandwidth = 0.5;  // Of the most that both the source and the output can hold.
  double max_aliasing_db = -2.5;
  double max_crop = 1.25;       // Pixels of the output, at any edge.
  double max_aspect_error = 1;  // Per cent.

  double max_dropped = 0;  // Frames.
  double max_repeated = 0;
  double max_missing = 2;
  double max_freeze_seconds = 0.3;
  double max_speed_error = 0.5;  // Per cent.
  double max_blend = 20;

  double max_audio_early_ms = 40;  // EBU R 37, for a whole chain.
  double max_audio_late_ms = 60;
  double max_av_drift = 20;  // Milliseconds a minute.
  double max_audio_level_error_db = 1.5;
  double max_crosstalk_db = -21;
  double max_audio_gap_ms = 0;

  bool exact = false;
};

enum class LimitPreset { broadcast, lossless, streaming };

inline ChainLimits limits_of(LimitPreset preset) {
  ChainLimits limits;
  limits.max_saturation_error = 4;
  limits.max_cast = 0.95;
  limits.max_colour_error = 3;
  if (preset == LimitPreset::lossless) {
    limits.exact = true;
    limits.max_missing = 0;
    limits.max_audio_early_ms = limits.max_audio_late_ms = 1;
    limits.max_audio_level_error_db = 0.05;
    limits.max_crosstalk_db = -60;
  } else if (preset == LimitPreset::streaming) {
    limits.max_level_error = 3;
    limits.max_gamma_error = 0.08;
    limits.max_saturation_error = 8;
    limits.max_hue_error = 4;
    limits.max_cast = 1.6;
    limits.max_colour_error = 3.5;
    limits.max_chroma_delay = 1.9;
    limits.max_lost_bits = 2;
    limits.min_bandwidth = 0.3;
    limits.max_missing = 5;
    limits.max_audio_early_ms = 45;  // ITU-R BT.1359, where it becomes detectable.
    limits.max_audio_late_ms = 125;
    limits.max_audio_level_error_db = 2.5;
    limits.max_crosstalk_db = -15;
  }
  return limits;
}

}  // namespace testsignal

// What the card says about itself, and the bytes of that mark. docs/card-format.md defines them;
// recordings hold them, so nothing here may change for version 1.
#pragma once

#include <optional>
#include <string>

#include "common/timecode/blocks/reed_solomon.h"
#include "common/video/colour/transfer.h"
#include "common/video/format.h"

namespace testsignal {

constexpr int kCardVersion = 1;
constexpr int kMinCardSize = 360;
constexpr int kMaxCardChannels = 16;
constexpr int64_t kMaxCardFrames = (1 << 25) - 1;

// The clock counts these since 1970, and wraps. It is never 0.
constexpr int64_t kCardClockTickUs = 250;
constexpr int64_t kCardClockTicks = (1 << 22) - 1;

struct Sampling {
  enum class Model { rgb, grey, ycbcr };
  Model model = Model::ycbcr;
  int across = 1;  // Pixels to a chroma sample.
  int down = 1;
  bool cosited_across = true;
  bool cosited_down = true;

  bool operator==(const Sampling&) const = default;
};

Sampling sampling_of(const Format& format);

struct CardDescription {
  int width = 0;
  int height = 0;
  Fraction pixel_aspect = {1, 1};
  Fraction frame_rate = {25, 1};
  Scan scan = Scan::progressive;
  int depth = 8;
  Range range = Range::limited;
  Sampling sampling;
  Matrix matrix;
  GstVideoTransferFunction transfer = GST_VIDEO_TRANSFER_BT709;
  GstVideoColorPrimaries primaries = GST_VIDEO_COLOR_PRIMARIES_BT709;
  int audio_channels = 0;
  int64_t frames = 0;  // 0 for a card without an end.
  int clock = 0;       // The wall clock at the card's time 0; 0 if it is not live.

  bool interlaced() const { return scan != Scan::progressive; }
  // An instant is a field, or a progressive frame.
  int instants_per_frame() const { return interlaced() ? 2 : 1; }
  double instant_rate() const { return frame_rate.value() * instants_per_frame(); }
  double aspect() const { return width * pixel_aspect.value() / height; }
  DynamicRange dynamic_range() const { return dynamic_range_of(transfer); }
};

// A format as far as a description has it; its rate and shape are exact.
CardDescription description_of(const Format& format);
// The same as the mark will give it back. Throws Error for a format that the card cannot have.
CardDescription describe_card(const Format& format, int audio_channels, int64_t frames);

Codeword encode_description(const CardDescription& card);

struct DecodedDescription {
  int version = 0;
  std::optional<CardDescription> card;  // Nothing for another version, or values out of range.
};
// Nothing unless the checksum is right, after correction.
std::optional<DecodedDescription> decode_description(Codeword bytes);

// Whether two marks belong to one card. The clock may differ.
bool same_card(CardDescription one, CardDescription other);

// "1920x1080i25"
std::string raster_text(const CardDescription& card);
// "16:9"
std::string shape_text(const CardDescription& card);
// "4:2:2", "RGB" or "grey".
std::string sampling_text(const Sampling& sampling);
// "BT.709", or "BT.2020 HLG".
std::string colour_text(const CardDescription& card);
// All of them, and the field order and range where they matter.
std::string to_string(const CardDescription& card);

}  // namespace testsignal

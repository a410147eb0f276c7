// Turns a video stream's decoded frames into pieces whose caps say what the file says.
#pragma once

#include "cli/media/input.h"
#include "cli/media/pixels.h"

namespace testsignal::cli {

// What a container or a bitstream says of its pictures.
struct Tags {
  AVColorRange range = AVCOL_RANGE_UNSPECIFIED;
  AVColorSpace matrix = AVCOL_SPC_UNSPECIFIED;
  AVColorTransferCharacteristic transfer = AVCOL_TRC_UNSPECIFIED;
  AVColorPrimaries primaries = AVCOL_PRI_UNSPECIFIED;
  AVChromaLocation siting = AVCHROMA_LOC_UNSPECIFIED;
  AVFieldOrder scan = AV_FIELD_UNKNOWN;  // Or progressive, TT for top first, or BB.
  AVRational aspect = {0, 1};            // Of a pixel.
};

// The container's own only before avformat_find_stream_info(), which mixes in the bitstream's.
Tags tags_of(const AVStream& stream);

class PictureMaker {
 public:
  PictureMaker(const AVStream& stream, const Tags& container, AVRational rate,
               Input::Account& account);

  Piece make(const AVFrame& decoded, int64_t time_ns, int64_t duration_ns);

 private:
  Tags settled_tags(const AVFrame& frame);
  Orientation orientation_of(const AVFrame& frame);
  std::string caps_text(const AVFrame& frame, const GstVideoMeta& stored, const Tags& tags,
                        bool transposed);

  const AVStream& stream_;
  Tags container_;
  AVRational rate_;
  Input::Account& account_;
  AVFieldOrder first_scan_ = AV_FIELD_UNKNOWN;
  bool is_mixed_ = false;
  std::string light_level_;
  std::string caps_text_;
  SharedCaps caps_;
};

// GStreamer's chroma site in FFmpeg's terms.
AVChromaLocation siting_of(GstVideoChromaSite site);

}  // namespace testsignal::cli

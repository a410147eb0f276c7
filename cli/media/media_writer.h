// Writes pieces to a file with FFmpeg's libraries, with every tag that the file can hold.
#pragma once

#include <vector>

#include "cli/drive/piece.h"
#include "cli/media/av.h"

namespace testsignal::cli {

class MediaWriter {
 public:
  struct Plan {
    std::string muxer;
    std::string encoder;  // Of the pictures.
    std::string timecode;
  };

  // The first pieces give the streams their formats; either may be null. Sound is S32. Throws
  // Error, as the other functions do.
  MediaWriter(const std::string& path, const Plan& plan, const Piece* picture, const Piece* sound);

  void write(const Piece& piece);
  void finish();

 private:
  struct Stream {
    AVStream* stream = nullptr;
    CodecPtr encoder;
    int64_t count = 0;  // Of frames or samples.
  };

  void add_video(const Plan& plan, const GstCaps* caps);
  void add_sound(const Piece& sound);
  void start(Stream& stream);
  void write_sound(size_t samples);
  void encode(Stream& stream, const AVFrame* frame);

  Owned<AVFormatContext, avformat_free_context> file_;
  Owned<AVIOContext, avio_close> output_;
  Stream video_;
  Stream sound_;
  std::vector<int32_t> waiting_;
};

// A JPEG or PNG file of a picture, as it is meant to look, at most `most_width` wide.
std::string encode_still(const Piece& picture, AVCodecID codec, int most_width);

}  // namespace testsignal::cli

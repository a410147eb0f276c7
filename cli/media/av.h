// FFmpeg's headers, owners of its resources, and its errors.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

#include <cstring>
#include <string>

#include "common/error.h"
#include "common/owned.h"

namespace testsignal::cli {

// FFmpeg's functions free through a pointer to the pointer.
template <class T, void (*Free)(T**)>
void free_in_place(T* resource) {
  Free(&resource);
}
template <class T, void (*Free)(T**)>
using AvPtr = Owned<T, free_in_place<T, Free>>;

using CodecPtr = AvPtr<AVCodecContext, avcodec_free_context>;
using AvFramePtr = AvPtr<AVFrame, av_frame_free>;
using PacketPtr = AvPtr<AVPacket, av_packet_free>;
using ScalerPtr = Owned<SwsContext, sws_freeContext>;

constexpr AVRational kNanoseconds = {1, 1000000000};

inline std::string av_reason(int code) {
  char reason[AV_ERROR_MAX_STRING_SIZE] = {};
  av_strerror(code, reason, sizeof reason);
  return reason;
}

// Throws for a result that is an error.
inline void av_require(int result, const std::string& failure) {
  if (result < 0) throw Error(Error::Cause::format, failure + ": " + av_reason(result));
}

// Streams' own side data, which FFmpeg 6.1 moved. Null if there is none of this size.
inline const void* side_data(const AVStream& stream, AVPacketSideDataType type, size_t bytes) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData* found = av_packet_side_data_get(
      stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, type);
  return found != nullptr && found->size >= bytes ? found->data : nullptr;
#else
  size_t size = 0;
  const uint8_t* found = av_stream_get_side_data(&stream, type, &size);
  return size >= bytes ? found : nullptr;
#endif
}

inline const void* side_data(const AVFrame& frame, AVFrameSideDataType type, size_t bytes) {
  const AVFrameSideData* found = av_frame_get_side_data(&frame, type);
  return found != nullptr && found->size >= bytes ? found->data : nullptr;
}

// A frame's scan, which FFmpeg 6.1 turned into flags.
inline AVFieldOrder field_order_of(const AVFrame& frame) {
#ifdef AV_FRAME_FLAG_INTERLACED
  if ((frame.flags & AV_FRAME_FLAG_INTERLACED) == 0) return AV_FIELD_PROGRESSIVE;
  return (frame.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0 ? AV_FIELD_TT : AV_FIELD_BB;
#else
  if (frame.interlaced_frame == 0) return AV_FIELD_PROGRESSIVE;
  return frame.top_field_first != 0 ? AV_FIELD_TT : AV_FIELD_BB;
#endif
}

inline void set_interlaced(AVFrame& frame, bool top_first) {
#ifdef AV_FRAME_FLAG_INTERLACED
  frame.flags |= AV_FRAME_FLAG_INTERLACED | (top_first ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else
  frame.interlaced_frame = 1;
  frame.top_field_first = top_first ? 1 : 0;
#endif
}

}  // namespace testsignal::cli

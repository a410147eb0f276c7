#include "common/card/frame_store.h"

#include <cstring>

#include "common/error.h"
#include "common/text.h"

namespace testsignal {
namespace {

size_t plane_bytes(const GstVideoInfo& info, unsigned plane) {
  size_t end = info.size;
  for (unsigned other = 0; other < info.finfo->n_planes; ++other) {
    if (info.offset[other] > info.offset[plane]) end = std::min(end, info.offset[other]);
  }
  return end - info.offset[plane];
}

}  // namespace

FrameStore::FrameStore(const Format& format) : frame_{format} {
  // Whole groups of rows, so that both fields have all their chroma lines.
  const bool tiled = GST_VIDEO_FORMAT_INFO_IS_TILED(format.layout);
  if (!gst_video_info_set_format(&info_, format.layout->format, format.width,
                                 tiled ? format.height : GST_ROUND_UP_8(format.height))) {
    throw Error(Error::Cause::format, text("a picture of %dx%d is too large in %s", format.width,
                                           format.height, format.layout->name));
  }
  bytes_.resize(info_.size);
  for (unsigned plane = 0; plane < format.layout->n_planes; ++plane) {
    frame_.planes[plane] = &bytes_[info_.offset[plane]];
    frame_.strides[plane] = info_.stride[plane];
  }
  if (tiled) frame_.chroma_lines = format.samples(1, format.height);
}

void FrameStore::copy_to(const Frame& to, const Team& team) const {
  const Format& format = frame_.format;
  const GstVideoFormatInfo& layout = *format.layout;
  for (unsigned plane = 0; plane < layout.n_planes; ++plane) {
    auto* target = static_cast<uint8_t*>(to.planes[plane]);
    const auto* source = static_cast<const uint8_t*>(frame_.planes[plane]);
    if (GST_VIDEO_FORMAT_INFO_IS_TILED(&layout)) {
      if (to.strides[plane] != frame_.strides[plane]) {
        throw Error(Error::Cause::format, "the buffers' tiles are not laid out as the caps say");
      }
      std::memcpy(target, source, plane_bytes(info_, plane));
      continue;
    }
    int rows = format.height;
    if (format.is_yuv() && plane != layout.plane[0] &&
        (plane == layout.plane[1] || plane == layout.plane[2])) {
      const int last = std::max(format.plane_row(1, rows - 1), format.plane_row(1, rows - 2));
      rows = std::min(last + 1, to.chroma_lines);
    }
    const ptrdiff_t from_stride = frame_.strides[plane];
    const ptrdiff_t to_stride = to.strides[plane];
    const size_t bytes = std::min(from_stride, std::abs(to_stride));
    constexpr int kGrain = 64;
    team.in_bands(rows, kGrain, [&](const Workers::Band& band) {
      for (int row = band.first; row < band.end; ++row) {
        std::memcpy(target + row * to_stride, source + row * from_stride, bytes);
      }
    });
  }
}

}  // namespace testsignal

#include "common/video/woven_frame.h"

#include <cstring>

#include "common/error.h"
#include "common/text.h"
#include "common/video/storage.h"

namespace testsignal {

void WovenFrame::fit(const Format& format, const Frame& field) {
  const GstVideoFormatInfo& layout = *format.layout;
  if (GST_VIDEO_FORMAT_INFO_IS_TILED(&layout)) {
    throw Error(Error::Cause::format,
                text("single fields of the tiled format %s are not supported", layout.name));
  }
  const int width = field.left + field.format.width;
  const int rows = field.top + field.format.height;
  GstVideoInfo usual;
  if (!gst_video_info_set_format(&usual, layout.format, width, 2)) throw std::bad_alloc();

  frame_ = {.format = format, .left = field.left, .top = 2 * field.top};
  frame_.format.width = field.format.width;
  frame_.format.height = std::min(format.height, 2 * field.format.height);
  for (Plane& plane : planes_) plane.line_bytes = 0;
  for (int component = 0; component < static_cast<int>(layout.n_components); ++component) {
    const unsigned index = layout.plane[component];
    Plane& plane = planes_[index];
    const size_t bytes = line_bytes(layout, component, width);
    const size_t stride = std::min(usual.stride[index], std::abs(field.strides[index]));
    plane.line_bytes = std::max(plane.line_bytes, bytes > 0 ? bytes : stride);
    plane.field_lines = GST_VIDEO_FORMAT_INFO_SCALE_HEIGHT(&layout, component, rows);
  }
  for (unsigned index = 0; index < layout.n_planes; ++index) {
    Plane& plane = planes_[index];
    plane.is_palette = index == 1 && GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&layout);
    if (plane.is_palette) plane.line_bytes = kPaletteBytes, plane.field_lines = 1;
    frame_.strides[index] = std::max(usual.stride[index], static_cast<int>(plane.line_bytes));
    plane.memory.resize(size_t{2} * plane.field_lines * frame_.strides[index]);
    frame_.planes[index] = plane.memory.data();
  }
}

Frame WovenFrame::field_of(int parity) const {
  Frame field = frame_;
  for (unsigned index = 0; index < frame_.format.layout->n_planes; ++index) {
    if (planes_[index].is_palette) continue;
    field.planes[index] =
        static_cast<uint8_t*>(field.planes[index]) + parity * field.strides[index];
    field.strides[index] *= 2;
  }
  return field;
}

void WovenFrame::copy(const Frame& from, const Frame& to) const {
  for (unsigned index = 0; index < frame_.format.layout->n_planes; ++index) {
    if (from.planes[index] == to.planes[index]) continue;
    for (ptrdiff_t line = 0; line < planes_[index].field_lines; ++line) {
      std::memcpy(static_cast<uint8_t*>(to.planes[index]) + line * to.strides[index],
                  static_cast<const uint8_t*>(from.planes[index]) + line * from.strides[index],
                  planes_[index].line_bytes);
    }
  }
}

void WovenFrame::weave_in(const Frame& field, int parity) { copy(field, field_of(parity)); }

void WovenFrame::copy_out(int parity, const Frame& field) const { copy(field_of(parity), field); }

void WovenFrame::repeat(int parity) { copy(field_of(parity), field_of(1 - parity)); }

}  // namespace testsignal

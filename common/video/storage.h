// How a pixel format stores a component, as far as the tuned paths care.
#pragma once

#include "common/video/format.h"

namespace testsignal {

enum class Storage {
  bytes,  // Whole bytes, `pixel_stride` apart.
  words,  // 16-bit words in the machine's order, `pixel_stride` bytes apart, raised by `shift`.
  v210,
  uyvp,
  other,  // Left to GStreamer's packers.
};

Storage storage_of(const Format& format);

constexpr size_t kPaletteBytes = 1024;

// The bytes of a plane's line that hold a component; 0 where GStreamer's tables do not tell.
size_t line_bytes(const GstVideoFormatInfo& layout, int component, int width);

// For bytes and words: where in its line a component's first sample is, in bytes.
int sample_offset(const Format& format, int component);

// The depth of grey codes: the format's, or 16 where its components differ, as in RGB16.
int grey_depth(const Format& format);

// For RGB in four bytes: the bits of the byte that is not R, G or B.
uint32_t alpha_mask(const Format& format);

// How many pixels to the right of its group's first one a chroma sample lies.
double chroma_offset(const Format& format);
// The same downward, in rows of a progressive frame.
double chroma_offset_down(const Format& format);

}  // namespace testsignal

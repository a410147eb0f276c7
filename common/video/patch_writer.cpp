#include "common/video/patch_writer.h"

#include <cstring>

#include "common/video/packing.h"
#include "common/video/row_programs.h"

namespace testsignal {
namespace {

constexpr int kAlpha = 3;

bool carries_grey(const Format& format, int component) {
  return component == 0 || (format.is_rgb() && component != kAlpha);
}

// Opaque alpha, or neutral chroma.
int constant_code(const Format& format, int component) {
  const int depth = format.depth(component);
  return component == kAlpha ? (1 << depth) - 1 : 1 << (depth - 1);
}

// The samples of a component that serve `count` pixels from `first`.
struct Samples {
  Samples(const Format& format, int component, int first_pixel, int pixels)
      : first(first_pixel >> format.layout->w_sub[component]),
        count(format.samples(component, first_pixel + pixels) - first) {}
  int first;
  int count;
};

uint8_t* sample_at(const Frame& frame, int component, int index, int y) {
  const GstVideoFormatInfo& layout = *frame.format.layout;
  return frame.line(component, y) + sample_offset(frame.format, component) +
         index * layout.pixel_stride[component];
}

void store_codes(const Frame& frame, int component, CodeRow codes, int first, int y) {
  uint8_t* samples = sample_at(frame, component, first, y);
  const int step = frame.format.layout->pixel_stride[component];
  const unsigned shift = frame.format.layout->shift[0];
  if (codes.wide != nullptr) {
    auto* words = reinterpret_cast<uint16_t*>(samples);
    for (int x = 0; x < codes.size; ++x) words[x] = codes.wide[x] << shift;
  } else if (step == 1) {
    std::memcpy(samples, codes.narrow, codes.size);
  } else {
    for (int x = 0; x < codes.size; ++x) samples[x * step] = codes.narrow[x];
  }
}

// The commonest packed formats, where whole pixels can be written at once. False for the others.
bool store_interleaved(const Frame& frame, CodeRow codes, int first, int y) {
  const Format& format = frame.format;
  const int step = format.layout->pixel_stride[0];
  uint8_t* pixels = frame.line(0, y) + first * step;
  if (format.is_yuv() && step == 2 && first % 2 == 0 && codes.size % 2 == 0) {
    pack_grey_pairs(codes.narrow, sample_offset(format, 0) == 0, pixels, codes.size);
    return true;
  }
  if (!format.is_rgb() || step != 4) return false;
  testsignal_bytes_four_times(pixels, codes.narrow, static_cast<int>(alpha_mask(format)),
                              codes.size);
  return true;
}

// v210 is a run of Cb Y' Cr Y' samples, three to a 32-bit word.
void store_v210(uint8_t* line, CodeRow codes, int first) {
  const auto store = [line](int index, uint32_t code) {
    uint8_t* word = line + index / 3 * 4;
    const int shift = index % 3 * 10;
    GST_WRITE_UINT32_LE(word, (GST_READ_UINT32_LE(word) & ~(0x3ffU << shift)) | code << shift);
  };
  constexpr uint32_t kNeutral = 512;
  const int end = first + codes.size;
  for (int x = first; x < end; ++x) {
    for (; x % 6 == 0 && x + 6 < end; x += 6) {
      const uint16_t* luma = codes.wide + (x - first);
      uint8_t* group = line + x / 6 * 16;
      for (int half = 0; half < 2; ++half, luma += 3, group += 8) {
        GST_WRITE_UINT32_LE(group, kNeutral | luma[0] << 10 | kNeutral << 20);
        GST_WRITE_UINT32_LE(group + 4, luma[1] | kNeutral << 10 | luma[2] << 20);
      }
    }
    store(2 * x + 1, codes.wide[x - first]);
    if (x % 2 == 0 || x == first) {
      store(x / 2 * 4, kNeutral);
      store(x / 2 * 4 + 2, kNeutral);
    }
  }
}

uint8_t nearest_in_palette(const Frame& frame, int code) {
  const auto* palette = static_cast<const uint8_t*>(frame.planes[1]);
  std::pair nearest{INT32_MAX, 0};
  for (int entry = 0; entry < 256; ++entry) {
    uint32_t argb = 0;
    std::memcpy(&argb, palette + 4 * entry, sizeof argb);
    int distance = 0;
    for (const int shift : {0, 8, 16}) {
      const int error = static_cast<int>(argb >> shift & 0xff) - code;
      distance += error * error;
    }
    nearest = std::min(nearest, {distance, entry});
  }
  return nearest.second;
}

void store_indexed(const Frame& frame, CodeRow codes, int first, int y) {
  uint8_t* entries = frame.line(0, y) + first;
  for (int x = 0; x < codes.size; ++x) {
    const bool same = x > 0 && codes[x] == codes[x - 1];
    entries[x] = same ? entries[x - 1] : nearest_in_palette(frame, codes[x]);
  }
}

// The fewest pixels of the first plane that share no byte with their neighbours.
struct Group {
  int pixels;
  int bytes;
};

Group group_of(const GstVideoFormatInfo& layout) {
  if (layout.format == GST_VIDEO_FORMAT_v210) return {6, 16};
  const int pixels = layout.n_planes == 1 ? 1 << layout.w_sub[1] : 1;
  return {pixels, pixels * layout.pixel_stride[0]};
}

}  // namespace

GreyPatch::GreyPatch(const Format& format, int width, int height)
    : width_(width), height_(height), scale_(luma_scale(grey_depth(format), format.range)) {
  if (grey_depth(format) > 8) {
    wide_.assign(index(0, height), scale_.code(0));
  } else {
    narrow_.assign(index(0, height), scale_.code(0));
  }
}

CodeRow GreyPatch::row(int y) const {
  if (wide_.empty()) return {narrow_.data() + index(0, y), nullptr, width_};
  return {nullptr, wide_.data() + index(0, y), width_};
}

WritableCodeRow GreyPatch::writable_row(int y) {
  if (wide_.empty()) return {narrow_.data() + index(0, y), nullptr, width_};
  return {nullptr, wide_.data() + index(0, y), width_};
}

void GreyPatch::copy(int left, int y, CodeRow codes) {
  if (wide_.empty()) {
    std::copy_n(codes.narrow, codes.size, narrow_.data() + index(left, y));
  } else {
    std::copy_n(codes.wide, codes.size, wide_.data() + index(left, y));
  }
}

PatchWriter::PatchWriter(const Format& format) : storage_(storage_of(format)), wide_(format) {
  prepare_row_programs();
  if (storage_ == Storage::uyvp) storage_ = Storage::other;
}

void PatchWriter::write(const Frame& frame, const GreyPatch& patch, int left, int top,
                        int row_height) {
  write_rows(frame, patch, left, top, 0, patch.height(), row_height);
}

void PatchWriter::write_rows(const Frame& frame, const GreyPatch& patch, int left, int top,
                             int first_row, int end_row, int row_height) {
  const int first = frame.left + left;
  for (int row = first_row; row < end_row; ++row) {
    const CodeRow codes = patch.row(row);
    const int row_top = top + row * row_height;
    for (int y = row_top; y < row_top + row_height; ++y) {
      if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE(frame.format.layout)) {
        store_indexed(frame, codes, first, y);
      } else if (storage_ == Storage::other) {
        write_repacked(frame, patch, codes, first, y);
      } else if (y == row_top || frame.format.layout->n_planes > 1) {
        write_pixels(frame, codes, first, y);
      } else {
        repeat_row(frame, codes, first, row_top, y);
      }
    }
  }
  if (storage_ == Storage::other) return;
  fill_other_planes(frame, first, patch.width(), top + first_row * row_height,
                    (end_row - first_row) * row_height);
}

void PatchWriter::write_pixels(const Frame& frame, CodeRow codes, int first, int y) {
  const Format& format = frame.format;
  if (storage_ == Storage::v210) return store_v210(frame.line(0, y), codes, first);
  if (storage_ == Storage::bytes && store_interleaved(frame, codes, first, y)) return;
  for (int component = 0; component < static_cast<int>(format.layout->n_components); ++component) {
    if (carries_grey(format, component)) {
      store_codes(frame, component, codes, first, y);
    } else if (format.layout->plane[component] == 0) {
      const Samples span(format, component, first, codes.size);
      uint8_t* samples = sample_at(frame, component, span.first, y);
      const int step = format.layout->pixel_stride[component];
      const int code = constant_code(format, component);
      for (int i = 0; i < span.count; ++i) samples[i * step] = code;
    }
  }
}

// Packed pixels are slow to write one by one, so whole groups are copied from a finished row.
void PatchWriter::repeat_row(const Frame& frame, CodeRow codes, int first, int from_y, int y) {
  const Group group = group_of(*frame.format.layout);
  const int begin = (first + group.pixels - 1) / group.pixels;
  const int end = (first + codes.size) / group.pixels;
  if (begin >= end) return write_pixels(frame, codes, first, y);
  std::memcpy(frame.line(0, y) + begin * group.bytes, frame.line(0, from_y) + begin * group.bytes,
              (end - begin) * group.bytes);
  const int head = begin * group.pixels - first;
  const int tail = end * group.pixels - first;
  if (head > 0) write_pixels(frame, codes.part(0, head), first, y);
  if (tail < codes.size) write_pixels(frame, codes.part(tail, codes.size - tail), first + tail, y);
}

void PatchWriter::write_repacked(const Frame& frame, const GreyPatch& patch, CodeRow codes,
                                 int first, int y) {
  const Format& format = frame.format;
  // A packer writes a shared line of chroma only with the first row that it serves.
  int chroma_y = y;
  while (!format.starts_chroma_line(frame.top + chroma_y)) {
    chroma_y -= format.scan == Scan::progressive ? 1 : 2;
  }
  const auto neutralise = [&] {
    for (int component = 1; format.is_yuv() && component < 3; ++component) {
      const Samples span(format, component, first, codes.size);
      const unsigned sub = format.layout->w_sub[component];
      for (int x = span.first << sub; x < (span.first + span.count) << sub; ++x) {
        wide_.set_code(x, component, constant_code(format, component));
      }
    }
  };
  if (chroma_y != y) {
    wide_.unpack(frame, chroma_y);
    neutralise();
    wide_.pack(frame, chroma_y);
  }
  wide_.unpack(frame, y);
  neutralise();
  for (int component = 0; component < (format.is_rgb() ? 3 : 1); ++component) {
    const Scale own = format.scale(component);
    const bool same_depth = format.depth(component) == grey_depth(format);
    for (int x = 0; x < codes.size; ++x) {
      wide_.set_code(first + x, component,
                     same_depth ? codes[x] : own.code(patch.scale().percent(codes[x])));
    }
  }
  for (int x = 0; x < codes.size; ++x) wide_.set_opaque(first + x);
  wide_.pack(frame, y);
}

void PatchWriter::fill_other_planes(const Frame& frame, int first, int width, int top, int height) {
  const Format& format = frame.format;
  const GstVideoFormatInfo& layout = *format.layout;
  for (int component = 1; component < static_cast<int>(layout.n_components); ++component) {
    // Where Cb and Cr share a plane, one pass fills both.
    if (carries_grey(format, component) || layout.plane[component] == 0 ||
        layout.plane[component] == layout.plane[component - 1]) {
      continue;
    }
    const Samples span(format, component, first, width);
    const int step = layout.pixel_stride[component];
    const int code = constant_code(format, component);
    constant_.assign((span.count * step + 1) / 2,
                     storage_ == Storage::bytes ? code * 0x101 : code << layout.shift[0]);
    for (int y = top; y < top + height; ++y) {
      // The first rows may share their lines with rows above the patch.
      const bool shared = layout.h_sub[component] > 0 && y >= top + 2;
      if (shared && !format.starts_chroma_line(frame.top + y)) continue;
      std::memcpy(frame.line(component, y) + span.first * step, constant_.data(),
                  span.count * step);
    }
  }
}

}  // namespace testsignal

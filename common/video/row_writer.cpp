#include "common/video/row_writer.h"

#include <cstring>

#include "common/error.h"
#include "common/video/packing.h"
#include "common/video/row_programs.h"

namespace testsignal {
namespace {

constexpr uint8_t kNeutralByte = 128;

bool has_palette(const Format& format) { return GST_VIDEO_FORMAT_INFO_HAS_PALETTE(format.layout); }

// The usual palette has six greys. With a ramp, every level is exact.
void write_grey_palette(const Frame& frame) {
  for (uint32_t code = 0; code < 256; ++code) {
    const uint32_t argb = 0xff000000 | code * 0x010101;
    std::memcpy(static_cast<uint8_t*>(frame.planes[1]) + 4 * code, &argb, sizeof argb);
  }
}

}  // namespace

void require_colour(const Format& format) {
  if (format.is_grey() || has_palette(format)) {
    throw Error(Error::Cause::format, std::string(format.layout->name) + " cannot carry chroma");
  }
}

RowWriter::Path RowWriter::path_for(const Format& format) {
  if (has_palette(format)) return Path::in_place;
  const GstVideoFormatInfo& layout = *format.layout;
  const int pixel_bytes = layout.pixel_stride[0];
  const bool luma_plane = !format.is_rgb() && !GST_VIDEO_FORMAT_INFO_HAS_ALPHA(&layout);
  switch (storage_of(format)) {
    case Storage::bytes:
      if (format.is_rgb() && pixel_bytes > 1) return pixel_bytes == 3 ? Path::rgb24 : Path::rgb32;
      if (luma_plane && pixel_bytes == 1) return Path::in_place;
      if (luma_plane && pixel_bytes == 2) {
        return layout.poffset[0] == 0 ? Path::luma_chroma : Path::chroma_luma;
      }
      return Path::other;
    case Storage::words:
      if (!luma_plane) return Path::other;
      return layout.shift[0] == 0 ? Path::in_place : Path::shifted;
    case Storage::v210:
      return Path::v210;
    case Storage::uyvp:
      return Path::uyvp;
    default:
      return Path::other;
  }
}

RowWriter::RowWriter(const Format& format)
    : format_(format),
      path_(path_for(format)),
      depth_(grey_depth(format)),
      scale_(luma_scale(depth_, format.range)),
      codes_(hwy::AllocateAligned<uint16_t>(format.width + kPackingSlack)),
      wide_(format) {
  if (!codes_) throw std::bad_alloc();
  std::fill_n(codes_.get(), format.width + kPackingSlack, 0);
  prepare_row_programs();
  if (format.is_yuv() && depth_ > 8) {
    neutral_.assign(2 * format.width, 1 << (depth_ - 1 + format.layout->shift[0]));
  }
}

WritableCodeRow RowWriter::scratch() {
  if (depth_ > 8) return {nullptr, codes_.get(), format_.width};
  return {reinterpret_cast<uint8_t*>(codes_.get()), nullptr, format_.width};
}

WritableCodeRow RowWriter::begin_grey(const Frame& frame, int y) {
  if (path_ != Path::in_place) return scratch();
  if (depth_ > 8) return {nullptr, reinterpret_cast<uint16_t*>(frame.line(0, y)), format_.width};
  return {frame.line(0, y), nullptr, format_.width};
}

void RowWriter::end_grey(const Frame& frame, int y) {
  if (path_ == Path::in_place) return;
  if (path_ == Path::other) return pack_grey_generally(frame, y);
  const WritableCodeRow codes = scratch();
  const int width = format_.width;
  uint8_t* line = frame.line(0, y);
  switch (path_) {
    case Path::shifted:
      return testsignal_words_shifted_up(reinterpret_cast<uint16_t*>(line), codes.wide,
                                         static_cast<int>(format_.layout->shift[0]), width);
    case Path::luma_chroma:
    case Path::chroma_luma:
      codes.narrow[width] = codes.narrow[width - 1];  // An odd row ends in a whole pair.
      return pack_grey_pairs(codes.narrow, path_ == Path::luma_chroma, line, width + width % 2);
    case Path::rgb24:
      return pack_grey_rgb24(codes.narrow, line, width);
    case Path::rgb32:
      return testsignal_bytes_four_times(line, codes.narrow, static_cast<int>(alpha_mask(format_)),
                                         width);
    case Path::v210:
      return pack_grey_v210(codes.wide, line, width);
    default:
      return pack_grey_uyvp(codes.wide, line, width);
  }
}

size_t RowWriter::luma_line_bytes() const {
  const int width = format_.width;
  if (path_ == Path::v210) return v210_line_bytes(width);
  if (path_ == Path::uyvp) return uyvp_line_bytes(width);
  const bool in_pairs = path_ == Path::luma_chroma || path_ == Path::chroma_luma;
  return static_cast<size_t>(in_pairs ? width + width % 2 : width) *
         format_.layout->pixel_stride[0];
}

void RowWriter::repeat_grey(const Frame& frame, int last, int y) {
  if (path_ == Path::other) return pack(frame, y);
  std::memcpy(frame.line(0, y), frame.line(0, last), luma_line_bytes());
}

void RowWriter::fill_other_planes(const Frame& frame, int top, int bottom) const {
  const GstVideoFormatInfo& layout = *format_.layout;
  if (path_ != Path::in_place && path_ != Path::shifted) return;
  if (top == 0 && has_palette(format_)) write_grey_palette(frame);
  if (!format_.is_yuv()) return;
  const size_t bytes = format_.samples(1, format_.width) * layout.pixel_stride[1];
  for (unsigned component = 1; component < layout.n_planes; ++component) {
    // Lines of bytes that follow each other are set at once.
    std::span<uint8_t> run;
    const auto set_run = [&] { std::fill(run.begin(), run.end(), kNeutralByte); };
    for (int y = top; y < bottom; ++y) {
      if (!format_.starts_chroma_line(y) || format_.plane_row(1, y) >= frame.chroma_lines) continue;
      uint8_t* line = frame.line(static_cast<int>(component), y);
      if (depth_ > 8) {
        std::memcpy(line, neutral_.data(), bytes);
      } else if (line == run.data() + run.size()) {
        run = {run.data(), run.size() + bytes};
      } else {
        set_run();
        run = {line, bytes};
      }
    }
    set_run();
  }
}

void RowWriter::pack_grey_generally(const Frame& frame, int y) {
  const WritableCodeRow codes = scratch();
  for (int component = 0; component < (format_.is_grey() ? 1 : 3); ++component) {
    const Scale own = format_.scale(component);
    if (format_.is_yuv() && component > 0) {
      for (int x = 0; x < codes.size; ++x) wide_.set_code(x, component, static_cast<int>(own.zero));
    } else if (format_.depth(component) == depth_) {
      for (int x = 0; x < codes.size; ++x) wide_.set_code(x, component, codes[x]);
    } else {
      for (int x = 0; x < codes.size; ++x) {
        wide_.set_code(x, component, own.code(scale_.percent(codes[x])));
      }
    }
  }
  pack(frame, y);
}

// Some packers write the pixel that completes the row's last group.
void RowWriter::pack(const Frame& frame, int y) {
  for (int component = 0; component < 3; ++component) {
    wide_.set_code(format_.width, component, wide_.code(format_.width - 1, component));
  }
  wide_.pack(frame, y);
}

void RowWriter::write_grey(const Frame& frame, int y, std::span<const float> percent) {
  const WritableCodeRow codes = begin_grey(frame, y);
  float level = percent[0];
  int code = scale_.code(level);
  for (int x = 0; x < codes.size; ++x) {
    if (percent[x] != level) {
      level = percent[x];
      code = scale_.code(level);
    }
    codes.set(x, code);
  }
  end_grey(frame, y);
  fill_other_planes(frame, y, y + 1);
}

void RowWriter::write_flat(const Frame& frame, int y, double percent) {
  const WritableCodeRow codes = begin_grey(frame, y);
  if (codes.wide != nullptr) {
    std::fill_n(codes.wide, codes.size, scale_.code(percent));
  } else {
    std::fill_n(codes.narrow, codes.size, scale_.code(percent));
  }
  end_grey(frame, y);
  fill_other_planes(frame, y, y + 1);
}

void RowWriter::write_chroma(const Frame& frame, int y, int component,
                             std::span<const uint16_t> codes) {
  const GstVideoFormatInfo& layout = *format_.layout;
  const Storage storage = storage_of(format_);
  if (storage != Storage::bytes && storage != Storage::words) {
    wide_.unpack(frame, y);
    for (int x = 0; x < format_.width; ++x) {
      wide_.set_code(x, component, codes[x >> layout.w_sub[component]]);
    }
    return pack(frame, y);
  }
  uint8_t* sample = frame.line(component, y) + sample_offset(format_, component);
  const int step = layout.pixel_stride[component];
  const unsigned shift = layout.shift[0];
  for (const uint16_t code : codes) {
    if (storage == Storage::bytes) {
      *sample = code;
    } else {
      *reinterpret_cast<uint16_t*>(sample) = code << shift;
    }
    sample += step;
  }
}

void RowWriter::write_components(const Frame& frame, int y,
                                 const std::array<std::span<const float>, 3>& percent) {
  require_colour(format_);
  for (int component = 0; component < 3; ++component) {
    const Scale scale = format_.scale(component);
    for (int x = 0; x < format_.width; ++x) {
      wide_.set_code(x, component, scale.code(percent[component][x]));
    }
  }
  pack(frame, y);
}

void RowWriter::write_colour(const Frame& frame, int y, std::span<const float> luma,
                             std::span<const float> cb, std::span<const float> cr) {
  require_colour(format_);
  const std::array scales = {format_.scale(0), format_.scale(1), format_.scale(2)};
  for (int x = 0; x < format_.width; ++x) {
    const auto [first, second, third] = format_.is_rgb()
                                            ? format_.matrix.to_rgb(luma[x], cb[x], cr[x])
                                            : Rgb{luma[x], cb[x], cr[x]};
    wide_.set_code(x, 0, scales[0].code(first));
    wide_.set_code(x, 1, scales[1].code(second));
    wide_.set_code(x, 2, scales[2].code(third));
  }
  pack(frame, y);
}

}  // namespace testsignal

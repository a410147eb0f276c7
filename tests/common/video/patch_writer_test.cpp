#include "common/video/patch_writer.h"

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/picture.h"

using namespace testsignal;

namespace {

constexpr int kWidth = 46;
constexpr int kHeight = 20;

struct Place {
  int left, top, width, rows, row_height;
  bool has(int x, int y) const {
    return x >= left && x < left + width && y >= top && y < top + rows * row_height;
  }
};

bool is_white(int x, int row) { return (x + row) % 3 == 0; }

bool shares_chroma(const Format& format, const Place& place, int x, int y) {
  const unsigned sub = format.layout->w_sub[1];
  if (x >> sub < place.left >> sub || x >> sub > (place.left + place.width - 1) >> sub)
    return false;
  for (int row = place.top; place.has(place.left, row); ++row) {
    if (format.plane_row(1, row) == format.plane_row(1, y)) return true;
  }
  return false;
}

void check_patch(const std::string& caps, const Place& place) {
  test::Picture picture(caps);
  const Format& format = picture.frame().format;
  picture.fill([&](int x, int y) {
    return test::Codes{(x + y) % 16 + 3, format.plane_row(1, y) % 8, x / 4 % 8};
  });
  const BufferPtr original = picture.copy();
  const test::Picture before(caps, original.get());

  // The patch goes into a crop that starts at the odd pixel (1, 1).
  Frame crop = picture.frame();
  crop.left = crop.top = 1;
  crop.format.width -= 1;
  crop.format.height -= 1;
  GreyPatch patch(crop.format, place.width, place.rows);
  for (int row = 0; row < place.rows; ++row) {
    for (int x = 0; x < place.width; ++x) {
      if (is_white(x, row)) patch.fill(x, row, 1, patch.scale().code(100));
    }
  }
  PatchWriter(crop.format).write(crop, patch, place.left - 1, place.top - 1, place.row_height);
  CHECK(!picture.overrun());

  for (int y = 0; y < kHeight; ++y) {
    const std::vector<test::Codes> now = picture.row(y);
    std::vector<test::Codes> wanted = before.row(y);
    for (int x = 0; x < kWidth; ++x) {
      for (int c = 0; c < (format.is_grey() ? 1 : 3); ++c) {
        if (format.is_yuv() && c > 0) {
          if (shares_chroma(format, place, x, y)) wanted[x][c] = 1 << (format.depth(c) - 1);
        } else if (place.has(x, y)) {
          const bool white = is_white(x - place.left, (y - place.top) / place.row_height);
          wanted[x][c] = format.scale(c).code(white ? 100 : 0);
        }
        CHECK_THAT(now[x][c] == wanted[x][c],
                   text("component %d at %d,%d is %d, not %d", c, x, y, now[x][c], wanted[x][c]));
      }
    }
  }
}

}  // namespace

TEST(a_patch_changes_its_own_pixels_and_no_others_in_every_format) {
  for (const std::string& format : test::all_formats()) {
    if (format == "RGB8P") continue;  // It has a test of its own.
    for (const char* scan : {"interlace-mode=progressive", "interlace-mode=interleaved"}) {
      // GStreamer cannot read back the interlaced chroma that it packs in this format.
      if (format == "NV12_10BE_8L128" && g_str_has_suffix(scan, "interleaved")) continue;
      if (!test::can_interlace(format) && g_str_has_suffix(scan, "interleaved")) continue;
      for (const Place place : {Place{3, 3, 38, 3, 3}, {12, 4, 34, 2, 4}, {5, 7, 1, 1, 2}}) {
        test::set_context(text("%s, %s, at %d", format.c_str(), scan, place.left));
        check_patch(test::video_caps(format, kWidth, kHeight, scan), place);
      }
    }
  }
}

TEST(a_patch_is_opaque) {
  for (const std::string& name : test::all_formats()) {
    const test::Picture picture(test::video_caps(name, 4, 2));
    const Frame& frame = picture.frame();
    const GstVideoFormatInfo* layout = frame.format.layout;
    if (!GST_VIDEO_FORMAT_INFO_HAS_ALPHA(layout) || name == "RGB8P") continue;
    test::set_context(name);
    PatchWriter(frame.format).write(frame, GreyPatch(frame.format, 1, 1), 1, 0);
    std::array<uint16_t, 128> pixels{};
    layout->unpack_func(layout, GST_VIDEO_PACK_FLAG_NONE, pixels.data(), frame.planes.data(),
                        frame.strides.data(), 0, 0, 4);
    const bool wide = gst_video_format_get_info(layout->unpack_format)->bits > 8;
    const auto alpha = [&](int x) { return wide ? pixels[4 * x] >> 8 : pixels[2 * x] & 0xff; };
    const int opaque = 0xff00 >> std::min(frame.format.depth(3), 8) & 0xff;
    CHECK(alpha(0) == 0 && alpha(1) >= opaque && alpha(2) == 0);
  }
}

TEST(a_patch_takes_the_nearest_colours_of_a_palette) {
  const test::Picture picture(test::video_caps("RGB8P", 4, 1));
  const Frame& frame = picture.frame();
  auto* palette = static_cast<uint32_t*>(frame.planes[1]);
  std::fill_n(palette, 256, 0xffff0000);
  palette[7] = 0xff101010;
  palette[9] = 0xfff0f0e0;
  GreyPatch patch(frame.format, 2, 1);
  patch.fill(1, 0, 1, 255);
  PatchWriter(frame.format).write(frame, patch, 1, 0);
  CHECK(std::equal(frame.line(0, 0), frame.line(0, 0) + 4, std::array{0, 7, 9, 0}.begin()));
}

// Our row writers and readers against GStreamer's packers.

#include "common/video/row_reader.h"
#include "common/video/row_writer.h"
#include "tests/support/check.h"
#include "tests/support/picture.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

constexpr int kRows = 18;

unsigned scramble(int x, int y, int component = 0) {
  return (x * 7919U + y * 104729U + component * 31U) * 2654435761U >> 12;
}

int expected_code(int percent, int depth, bool limited) {
  if (limited) return (((1600 + percent * 219) << (depth - 8)) + 50) / 100;
  return (percent * ((1 << depth) - 1) + 50) / 100;
}

// GStreamer's stride for UYVP of odd width can cut the last Cr short.
bool has_no_room(const Format& format, int x, int component) {
  return format.layout->format == GST_VIDEO_FORMAT_UYVP && component == 2 &&
         x == format.width - 1 && x % 8 == 2;
}

void check_writer(const std::string& name, int width, const std::string& more = "") {
  set_context(name + " at width " + std::to_string(width) + " " + more);
  Picture picture(video_caps(name, width, kRows, more));
  const Format& format = picture.frame().format;
  RowWriter writer(format);
  std::vector<float> levels(width);
  for (int y = kRows - 1; y >= 0; --y) {  // Upward, so that writing past a line shows.
    for (int x = 0; x < width; ++x) levels[x] = static_cast<float>(scramble(x, y) % 101);
    writer.write_grey(picture.frame(), y, levels);
  }
  CHECK(!picture.overrun());
  for (int y = 0; y < kRows; ++y) {
    const std::vector<Codes> row = picture.row(y);
    for (int x = 0; x < width; ++x) {
      for (int c = 0; c < (format.is_grey() ? 1 : 3); ++c) {
        if (has_no_room(format, x, c)) continue;
        const int percent = static_cast<int>(scramble(x, y) % 101);
        CHECK_EQUAL(row[x][c], c > 0 && format.is_yuv()
                                   ? 1 << (format.depth(c) - 1)
                                   : expected_code(percent, format.depth(c), format.is_yuv()));
      }
    }
  }
}

void check_reader(const std::string& name, int width, int left, const std::string& more = "") {
  set_context(name + " at width " + std::to_string(width) + " " + more);
  Picture picture(video_caps(name, width, kRows, more));
  const Format& format = picture.frame().format;
  picture.fill([&](int x, int y) {
    Codes codes{};
    for (int c = 0; c < (format.is_grey() ? 1 : 3); ++c) {
      codes[c] = static_cast<int>(scramble(x, y, c) % (1U << format.depth(c)));
    }
    return codes;
  });
  Frame crop = picture.frame();
  crop.left = crop.top = left;
  crop.format.width -= left;
  for (int c = 0; c < (format.is_grey() ? 1 : 3); ++c) {
    ComponentReader reader(format, c);
    for (int y = 0; y < kRows - left; ++y) {
      const std::vector<Codes> expected = picture.row(y + left);
      const CodeRow row = reader.row(crop, y);
      CHECK_EQUAL(row.size, format.samples(c, width - left));
      for (int x = 0; x < row.size; ++x) {
        if (has_no_room(format, left + 2 * x, c)) continue;
        CHECK_EQUAL(row[x], expected[left + (x << format.layout->w_sub[c])][c]);
      }
    }
  }
}

}  // namespace

TEST(grey_rows_are_exact_in_every_format) {
  for (const std::string& name : all_formats()) {
    for (const int width : {16, 17, 70, 131}) check_writer(name, width);
    if (can_interlace(name)) check_writer(name, 64, "interlace-mode=interleaved");
  }
}

TEST(components_read_in_every_format) {
  for (const std::string& name : all_formats()) {
    for (const int width : {16, 17, 131}) check_reader(name, width, 0);
    check_reader(name, 70, 4);
    if (can_interlace(name)) check_reader(name, 64, 0, "interlace-mode=interleaved");
  }
}

TEST(only_formats_that_cannot_be_interlaced_are_refused_so) {
  for (const std::string& name : all_formats()) {
    GstVideoInfo info;
    gst_video_info_set_interlaced_format(&info, gst_video_format_from_string(name.c_str()),
                                         GST_VIDEO_INTERLACE_MODE_INTERLEAVED, 64, 64);
    CHECK_EQUAL(error_from([&] { format_of(info); }),
                can_interlace(name) ? "" : name + " cannot hold interlaced video");
  }
}

TEST(shuffled_formats_hold_at_every_width) {
  for (const char* name : {"v210", "UYVP", "RGB", "UYVY", "YUY2"}) {
    for (int width = 16; width <= 150; ++width) {
      check_writer(name, width);
      check_reader(name, width, 0);
    }
  }
}

TEST(rgb_luma_has_the_weights_of_its_primaries) {
  const std::pair<const char*, Rgb> cases[] = {{"sRGB", {21.26, 71.52, 7.22}},
                                               {"1:1:5:4", {29.9, 58.7, 11.4}},
                                               {"1:1:5:7", {26.27, 67.8, 5.93}}};
  for (const auto& [colorimetry, weights] : cases) {
    for (const char* name : {"RGB", "BGRx", "GBR", "GBR_10LE", "RGB16", "ARGB64", "r210"}) {
      set_context(std::string(name) + " " + colorimetry);
      Picture picture(video_caps(name, 64, 1, std::string("colorimetry=") + colorimetry));
      const Format& format = picture.frame().format;
      picture.fill([&](int x, int) {
        Codes codes{};
        for (int c = 0; c < 3; ++c) codes[c] = (x >> c & 1) * ((1 << format.depth(c)) - 1);
        return codes;
      });
      std::vector<float> percent(64);
      LumaReader(format).read_percent(picture.frame(), 0, percent);
      for (int x = 0; x < 64; ++x) {
        CHECK_NEAR(
            percent[x],
            (x & 1) * weights.red + (x >> 1 & 1) * weights.green + (x >> 2 & 1) * weights.blue,
            x % 8 == 7 ? 1e-5 : 0.003);
      }
    }
  }
}

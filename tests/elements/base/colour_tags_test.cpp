// What caps say about colour: as the sources write it, and as the analyzers read it.

#include "gst/base/stream/colour_tags.h"

#include "common/video/storage.h"
#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/picture.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

std::string source_caps_for(const std::string& wanted) {
  Harness source("smptezoneplate", wanted);
  source.pull();
  return source.output_caps();
}

double ire_of_code(const std::string& caps, int code) {
  Picture picture(caps);
  picture.fill_grey([code](int, int) { return code; });
  Harness analyzer("ieee205analyzer", caps);
  CHECK_EQUAL(analyzer.push(picture.copy(), 0), GST_FLOW_OK);
  return double_of(analyzer.messages("ieee205").at(0), "white-peak");
}

Format format_from(const std::string& spelling) {
  set_context(spelling);
  const CapsPtr caps(gst_caps_from_string(spelling.c_str()));
  GstVideoInfo info;
  CHECK(gst_video_info_from_caps(&info, caps.get()));
  return tagged_format(info, *gst_caps_get_structure(caps.get(), 0));
}

// The initials of what is assumed.
std::string assumed_in(const std::string& format, const std::string& tags) {
  const Assumed assumed = format_from(video_caps(format, 64, 480, tags)).assumed;
  return std::string(assumed.range, 'r') + std::string(assumed.matrix, 'm') +
         std::string(assumed.transfer, 't') + std::string(assumed.primaries, 'p') +
         std::string(assumed.chroma_site, 'c');
}

}  // namespace

TEST(a_format_tells_which_tags_the_caps_left_open) {
  CHECK_EQUAL(assumed_in("I420", ""), "rmtpc");
  CHECK_EQUAL(assumed_in("I420", "colorimetry=bt709,chroma-site=jpeg"), "");
  CHECK_EQUAL(assumed_in("I420", "colorimetry=1:4:0:0"), "tpc");
  CHECK_EQUAL(assumed_in("Y444", "colorimetry=0:0:5:1"), "rm");
  CHECK_EQUAL(assumed_in("Y444", "colorimetry=sRGB"), "rmtp");
  CHECK_EQUAL(assumed_in("RGB", "colorimetry=sRGB"), "");
  CHECK_EQUAL(assumed_in("RGB", ""), "rtp");
  CHECK(format_from(video_caps("I420", 64, 576, "colorimetry=1:0:0:0")).matrix == kBt601);
  CHECK(format_from(video_caps("I420", 64, 578, "colorimetry=1:0:0:0")).matrix == kBt709);
}

TEST(unnamed_chroma_is_centred_only_in_sd_420) {
  for (const char* tags : {"", "colorimetry=bt601"}) {
    CHECK_EQUAL(chroma_offset(format_from(video_caps("I420", 64, 576, tags))), 0.5);
    CHECK_EQUAL(chroma_offset(format_from(video_caps("I420", 64, 720, tags))), 0.0);
    CHECK_EQUAL(chroma_offset(format_from(video_caps("UYVY", 64, 576, tags))), 0.0);
  }
  CHECK_EQUAL(chroma_offset(format_from(video_caps("UYVY", 64, 720, "chroma-site=jpeg"))), 0.5);
}

TEST(sources_name_the_site_of_subsampled_chroma) {
  for (const char* format : {"I420", "NV12", "UYVY", "v210", "Y41B"}) {
    for (const int height : {480, 720}) {
      set_context(video_caps(format, 48, height));
      CHECK_CONTAINS(source_caps_for(video_caps(format, 48, height)), "chroma-site=(string)mpeg2");
    }
  }
  CHECK_CONTAINS(source_caps_for(video_caps("I420", 48, 16, "chroma-site=jpeg")), "(string)jpeg");
  CHECK_CONTAINS(source_caps_for(video_caps("I420", 48, 16, "chroma-site={jpeg,mpeg2}")),
                 "(string)mpeg2");
  for (const char* format : {"Y444", "RGB", "GRAY8"}) {
    CHECK(source_caps_for(video_caps(format, 48, 16)).find("chroma-site") == std::string::npos);
  }
}

TEST(an_rgb_colorimetry_on_other_pixels_is_ignored_as_gstreamer_ignores_it) {
  for (const auto& [format, colorimetry] :
       {std::pair{"I420", "sRGB"}, {"UYVY", "1:1:5:1"}, {"GRAY8", "2:1:5:1"}, {"RGB", "2:1:5:1"}}) {
    const std::string caps = video_caps(format, 64, 2, std::string("colorimetry=") + colorimetry);
    set_context(caps);
    GstVideoInfo info;
    CHECK(gst_video_info_from_caps(&info, CapsPtr(gst_caps_from_string(caps.c_str())).get()));
    const int white = info.colorimetry.range == GST_VIDEO_COLOR_RANGE_0_255 ? 255 : 235;
    CHECK_NEAR(ire_of_code(caps, white), 100, 0.01);
  }
}

TEST(sources_put_white_at_235_under_an_rgb_colorimetry_on_ycbcr) {
  const std::string caps = video_caps("I420", 16, 16, "colorimetry=sRGB");
  Harness source("smptezoneplate amplitude=0 offset=100", caps);
  CHECK_EQUAL(Picture(caps, source.pull().get()).row(0)[0][0], 235);
}

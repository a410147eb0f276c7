// What caps say about colour: as the sources write it, and as the analyzers read it.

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

}  // namespace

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

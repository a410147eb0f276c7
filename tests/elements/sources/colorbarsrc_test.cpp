// Formats and changes. tests/interop/colour has the codes, the gamut and the scope's screen.

#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/picture.h"
#include "tests/support/pipeline.h"

namespace testsignal::test {
namespace {

TEST(bars_are_made_and_found_legal_in_every_format) {
  for (const std::string& name : all_formats()) {
    if (name == "RGB8P") continue;
    set_context(name);
    Harness source("colorbarsrc pattern=ebu-75", video_caps(name, 256, 64));
    BufferPtr buffer = source.pull();
    const std::string caps = source.output_caps();
    {
      const Picture picture(caps, buffer.get());
      const Format& format = picture.frame().format;
      // The red bar.
      const Codes codes = picture.row(33)[176];
      const auto [luma, cb, cr] = kBt601.to_ycbcr({75, 0, 0});
      const auto levels = format.is_rgb() ? std::array{75.0, 0.0, 0.0} : std::array{luma, cb, cr};
      for (int i = 0; i < (format.is_grey() ? 1 : 3); ++i) {
        CHECK_EQUAL(codes[i], format.scale(i).code(levels[i]));
      }
    }
    Harness analyzer("gamutanalyzer", caps);
    CHECK_EQUAL(analyzer.push(std::move(buffer)), GST_FLOW_OK);
    const GstStructure* reading = analyzer.messages("gamut").at(0);
    CHECK(double_of(reading, "rgb-max") >= 100 && double_of(reading, "rgb-min") <= 0);
    CHECK(double_of(reading, "area-out") == 0 || Picture(caps).frame().format.layout->w_sub[1] > 1);
  }
}

TEST(a_new_pattern_brings_its_own_caps) {
  const Pipeline pipeline("colorbarsrc name=bars ! video/x-raw,width=192,height=108");
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  const std::array<const char*, 3> turns[] = {{"bt2111", "colorimetry", "bt2100-hlg"},
                                              {"checkfield", "format", "v210"},
                                              {"eg1", "colorimetry", "bt601"}};
  for (const auto& [pattern, field, value] : turns) {
    gst_util_set_object_arg(G_OBJECT(pipeline.element("bars").get()), "pattern", pattern);
    for (int frames = 0;; ++frames) {
      const auto sample = pipeline.pull_sample();
      CHECK_THAT(sample && frames < 100, pattern + (": " + pipeline.error()));
      if (string_of(gst_caps_get_structure(gst_sample_get_caps(sample.get()), 0), field) == value)
        break;
    }
  }
}

}  // namespace
}  // namespace testsignal::test

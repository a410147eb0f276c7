// Sources that end, and reverse seeks that name no stop.

#include "tests/support/check.h"
#include "tests/support/picture.h"
#include "tests/support/pipeline.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

constexpr GstClockTime kFrame = 40 * GST_MSECOND;
const std::string kPal = " ! " + video_caps("GRAY8", 16, 16, "framerate=25/1");

// Sources whose buffers last kFrame, with `properties`.
std::vector<std::string> sources(const std::string& properties) {
  return {"smptezoneplate name=source kt=1 " + properties + kPal,
          "ltcsrc name=source framerate=25/1 " + properties + " ! audio/x-raw,rate=48000"};
}

bool seek_back(GstElement* element, GstSeekType stop_type, gint64 stop) {
  return gst_element_seek(element, -1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SEEK_TYPE_SET, 0,
                          stop_type, stop);
}

void check_plays_back_from(const Pipeline& pipeline, int last) {
  for (int frame = last; frame >= 0; --frame) {
    const BufferPtr buffer = pipeline.pull();
    CHECK(buffer != nullptr);
    CHECK_EQUAL(buffer->pts, frame * kFrame);
  }
  CHECK(!pipeline.pull());
  CHECK_EQUAL(pipeline.error(), "");
}

}  // namespace

TEST(reverse_seek_without_a_stop_plays_from_a_known_end) {
  for (const std::string& source : sources("num-buffers=6")) {
    set_context(source);
    for (const auto& [stop_type, stop, last] : {std::tuple{GST_SEEK_TYPE_SET, gint64{-1}, 5},
                                                {GST_SEEK_TYPE_NONE, 0, 5},
                                                {GST_SEEK_TYPE_END, 0, 5},
                                                {GST_SEEK_TYPE_END, -2 * gint64{kFrame}, 3}}) {
      const Pipeline pipeline(source);
      CHECK(pipeline.set_state(GST_STATE_PLAYING) && pipeline.pull() != nullptr);
      CHECK(seek_back(pipeline.get(), stop_type, stop));
      check_plays_back_from(pipeline, last);
    }
  }
}

TEST(a_duration_ends_the_stream_with_the_frames_that_start_before_it) {
  const std::string card = " ! " + video_caps("I420", 640, 360, "framerate=25/1");
  for (const auto& [duration, frames] :
       {std::pair{3 * kFrame, 3}, {3 * kFrame + 1, 3}, {3 * kFrame + GST_USECOND, 4}}) {
    const Pipeline pipeline("testcardsrc duration=" + std::to_string(duration) + card);
    CHECK(pipeline.set_state(GST_STATE_PLAYING));
    gint64 answer = 0;
    CHECK(gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &answer));
    CHECK_EQUAL(answer, duration);
    for (int frame = 0; frame < frames; ++frame) CHECK_EQUAL(pipeline.pull()->pts, frame * kFrame);
    CHECK(!pipeline.pull());
    for (const gint64 stop : {gint64{-1}, 9 * gint64{GST_SECOND}}) {
      CHECK(seek_back(pipeline.get(), GST_SEEK_TYPE_SET, stop));
      check_plays_back_from(pipeline, frames - 1);
    }
  }
}

TEST(reverse_seek_without_an_end_is_refused_and_the_stream_plays_on) {
  for (const std::string& source : sources("")) {
    set_context(source);
    const Pipeline pipeline(source);
    CHECK(pipeline.set_state(GST_STATE_PLAYING));
    for (int frame = 0; frame < 8; ++frame) {
      if (frame == 2) CHECK(!seek_back(pipeline.get(), GST_SEEK_TYPE_NONE, 0));
      if (frame == 4) CHECK(!seek_back(pipeline.element("source").get(), GST_SEEK_TYPE_SET, -1));
      CHECK_EQUAL(pipeline.pull()->pts, frame * kFrame);
    }
  }
}

#include <glib/gstdio.h>
#include <gst/video/video.h>

#include <fstream>

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/pipeline.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

// It starts on a second field, and has lost one. Each field is filled with its own number.
constexpr std::array kIsFirst = {false, true, false, true, true, false, true, false};
constexpr int kFields = kIsFirst.size();
constexpr GstClockTime kPeriod = 20 * GST_MSECOND;

class Capture {
 public:
  Capture() : folder_(g_dir_make_tmp("tbcsrc-XXXXXX", nullptr)) {
    std::ofstream samples(path(), std::ios::binary);
    std::ofstream json(path() + ".json");
    json << R"({"videoParameters": {"system": "PAL", "fieldWidth": 1135, "fieldHeight": 313,
        "sampleRate": 17734475, "white16bIre": 54016, "black16bIre": 16384,
        "numberOfSequentialFields": 8}, "fields": [)";
    for (int field = 0; field < kFields; ++field) {
      samples << std::string(2 * 1135 * 313, static_cast<char>(field));
      json << text(R"(%s{"isFirstField": %s})", field > 0 ? "," : "",
                   kIsFirst[field] ? "true" : "false");
    }
    json << "]}";
  }
  ~Capture() {
    g_remove(path().c_str());
    g_remove((path() + ".json").c_str());
    g_rmdir(folder_.get());
  }

  std::string path() const { return std::string(folder_.get()) + "/tape.tbc"; }
  std::string source() const { return "tbcsrc name=source location=" + path(); }

 private:
  CharsPtr folder_;
};

void expect_fields(const Pipeline& pipeline, const std::vector<int>& fields) {
  for (const int field : fields) {
    const BufferPtr buffer = pipeline.pull();
    CHECK_THAT(buffer != nullptr, pipeline.error());
    uint8_t byte = 0;
    gst_buffer_extract(buffer.get(), gst_buffer_get_size(buffer.get()) - 1, &byte, 1);
    CHECK_EQUAL(int{byte}, field);
    CHECK_EQUAL(GST_BUFFER_PTS(buffer.get()), field * kPeriod);
    CHECK_EQUAL(GST_BUFFER_DURATION(buffer.get()), kPeriod);
    CHECK_EQUAL(GST_VIDEO_BUFFER_IS_TOP_FIELD(buffer.get()), kIsFirst[field]);
  }
  CHECK_THAT(pipeline.pull() == nullptr, "a field too many");
  CHECK_EQUAL(pipeline.error(), std::string());
}

}  // namespace

TEST(tbcsrc_gives_each_field_with_its_time_and_order) {
  const Capture capture;
  const Pipeline pipeline(capture.source());
  pipeline.set_state(GST_STATE_PLAYING);
  CHECK_THAT(pipeline.pull() != nullptr, pipeline.error());
  pipeline.set_state(GST_STATE_NULL);  // It starts over.
  pipeline.set_state(GST_STATE_PLAYING);
  for (const auto& [unit, expected] :
       {std::pair<GstFormat, gint64>{GST_FORMAT_TIME, kFields * kPeriod},
        {GST_FORMAT_DEFAULT, kFields}}) {
    gint64 duration = 0;
    gst_element_query_duration(pipeline.element("source").get(), unit, &duration);
    CHECK_EQUAL(duration, expected);
  }
  expect_fields(pipeline, {0, 1, 2, 3, 4, 5, 6, 7});
}

TEST(tbcsrc_seeks_both_ways) {
  const Capture capture;
  const Pipeline pipeline(capture.source());
  pipeline.set_state(GST_STATE_PLAYING);
  // GstBin can stay paused if a flush comes while it is still going back to PLAYING from the last.
  const auto settle = [&] {
    gst_element_get_state(pipeline.get(), nullptr, nullptr, GST_CLOCK_TIME_NONE);
  };
  const auto seek = [&](double rate, GstClockTime start, GstClockTime stop) {
    settle();
    CHECK_THAT(pipeline.seek(rate, start, stop), "the seek was refused");
  };
  seek(1, 5 * kPeriod + 1, GST_CLOCK_TIME_NONE);
  expect_fields(pipeline, {5, 6, 7});
  seek(1, 2 * kPeriod, 4 * kPeriod);
  expect_fields(pipeline, {2, 3});
  seek(-1, kPeriod, 4 * kPeriod);
  expect_fields(pipeline, {3, 2, 1});
  seek(-1, 5 * kPeriod, GST_CLOCK_TIME_NONE);
  expect_fields(pipeline, {7, 6, 5});
  seek(-1, 6 * kPeriod, GST_SECOND);
  expect_fields(pipeline, {7, 6});
  seek(1, GST_SECOND, GST_CLOCK_TIME_NONE);
  expect_fields(pipeline, {});

  settle();
  const ObjectPtr<GstElement> source = pipeline.element("source");
  CHECK_THAT(gst_element_seek_simple(source.get(), GST_FORMAT_DEFAULT, GST_SEEK_FLAG_FLUSH, 6),
             "a seek to a field's number was refused");
  expect_fields(pipeline, {6, 7});
}

TEST(tbcsrc_reports_a_file_that_shrinks) {
  const Capture capture;
  const Pipeline pipeline(capture.source());
  pipeline.set_state(GST_STATE_PAUSED);
  std::ofstream(capture.path(), std::ios::trunc).close();
  pipeline.set_state(GST_STATE_PLAYING);
  while (pipeline.pull()) continue;
  CHECK_THAT(pipeline.error().find("the file has shrunk") != std::string::npos, pipeline.error());
}

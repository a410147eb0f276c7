// interlace-mode=alternate: each field in a buffer of its own.

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/picture.h"
#include "tests/support/pipeline.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

constexpr GstClockTime kField = 20 * GST_MSECOND;
constexpr guint kTop = GST_VIDEO_BUFFER_FLAG_TOP_FIELD;
constexpr guint kBottom = GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD;

std::string frame_caps(const std::string& format, int width, int height,
                       const std::string& more = "") {
  return video_caps(format, width, height, "framerate=25/1,interlace-mode=interleaved" + more);
}

std::string field_caps(const std::string& format, int width, int height,
                       const std::string& more = "") {
  return video_caps(format, width, height, "framerate=25/1,interlace-mode=alternate" + more)
      .insert(std::string("video/x-raw").size(), "(format:Interlaced)");
}

std::string quoted(const std::string& caps) { return " ! capsfilter caps=\"" + caps + "\""; }

const std::string kSmall = field_caps("GRAY8", 64, 8, ",field-order=top-field-first");

// Field `index` of a stream whose top field is first.
GstFlowReturn push_field(const Harness& element, int index, BufferPtr field) {
  GST_BUFFER_FLAG_SET(field.get(), index % 2 == 0 ? kTop : kBottom);
  return element.push(std::move(field), index * kField, kField);
}

BufferPtr flat_field(int code) {
  Picture picture(video_caps("GRAY8", 64, 4));
  picture.fill_grey([code](int, int) { return code; });
  return picture.copy();
}

// Frames with block marks, taken apart by hand.
std::vector<BufferPtr> marked_fields(int frames) {
  const std::string caps = frame_caps("GRAY8", 320, 64);
  const Pipeline marked("smptezoneplate ! " + caps + " ! smptetcoverlay marks=blocks");
  CHECK(marked.set_state(GST_STATE_PLAYING));
  std::vector<BufferPtr> fields;
  for (int frame = 0; frame < frames; ++frame) {
    const Picture whole(caps, marked.pull().get());
    for (const int parity : {0, 1}) {
      Picture field(video_caps("GRAY8", 320, 32));
      field.fill_grey([&](int x, int y) { return whole.frame().line(0, 2 * y + parity)[x]; });
      fields.push_back(field.copy());
    }
  }
  return fields;
}

}  // namespace

TEST(single_fields_hold_the_rows_of_the_interleaved_frame_in_every_format) {
  constexpr int kWidth = 53;
  for (const std::string& format : all_formats()) {
    const auto* layout = gst_video_format_get_info(gst_video_format_from_string(format.c_str()));
    if (GST_VIDEO_FORMAT_INFO_IS_TILED(layout)) continue;
    const bool colour = GST_VIDEO_FORMAT_INFO_IS_YUV(layout);
    for (const auto& [height, first] : {std::pair{32, 0}, {22, 1}, {17, 0}}) {
      if (layout->h_sub[1] > 1 && height != 32) continue;  // The view below would not fit 4:1:0.
      set_context(text("%s, %d rows", format.c_str(), height));
      const std::string plate =
          text("smptezoneplate kt=3 kx=2 component=%s", colour && height == 32 ? "cr" : "luma");
      const char* order = first == 0 ? "" : ",field-order=bottom-field-first";
      Harness frames(plate, frame_caps(format, kWidth, height, order));
      Harness fields(plate, field_caps(format, kWidth, height, order));
      for (int frame = 0; frame < 2; ++frame) {
        const Picture whole(frame_caps(format, kWidth, height, order), frames.pull().get());
        for (const int number : {0, 1}) {
          const BufferPtr buffer = fields.pull();
          const int parity = number ^ first;
          CHECK_EQUAL(buffer->pts, (2 * frame + number) * kField);
          CHECK_EQUAL(buffer->duration, kField);
          CHECK_EQUAL(GST_BUFFER_FLAGS(buffer.get()) & kTop, parity == 0 ? kTop : kBottom);
          // GStreamer rounds a field's chroma lines up to an even number, as for a whole frame.
          const Picture field(height == 32 ? video_caps(format, kWidth, height / 2)
                                           : frame_caps(format, kWidth, (height + 1) / 2),
                              buffer.get());
          for (int y = parity; y < height; y += 2) CHECK(field.row(y / 2) == whole.row(y));
        }
      }
    }
  }
}

TEST(single_fields_are_counted_sought_and_played_backwards) {
  const Pipeline pipeline("smptezoneplate kt=3 num-buffers=6" +
                          quoted(field_caps("GRAY8", 16, 16)));
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  gint64 duration = 0;
  CHECK(gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &duration));
  CHECK_EQUAL(duration, 6 * kField);
  std::vector<BufferPtr> fields(6);
  for (BufferPtr& field : fields) field = pipeline.pull();
  CHECK(pipeline.seek(-1, kField, 5 * kField));
  const std::string half = video_caps("GRAY8", 16, 8);
  for (int index = 4; index >= 1; --index) {
    const BufferPtr field = pipeline.pull();
    CHECK_EQUAL(field->pts, index * kField);
    CHECK_EQUAL(field->offset, index / 2);
    CHECK_EQUAL(GST_BUFFER_FLAGS(field.get()) & kTop, index % 2 == 0 ? kTop : kBottom);
    CHECK(Picture(half, field.get()).row(3) == Picture(half, fields[index].get()).row(3));
  }
  CHECK(!pipeline.pull());
}

TEST(analyzer_reads_two_fields_as_a_frame_and_a_lone_one_by_itself) {
  Harness analyzer("ieee205analyzer", kSmall);
  // It starts with a second field, loses fields 5 and 6, and ends with a first field.
  for (const auto& [index, code] :
       {std::pair{1, 51}, {2, 0}, {3, 255}, {4, 102}, {7, 153}, {8, 204}}) {
    CHECK_EQUAL(push_field(analyzer, index, flat_field(code)), GST_FLOW_OK);
    CHECK_EQUAL(analyzer.pull()->pts, index * kField);
  }
  analyzer.end();
  const auto messages = analyzer.messages("ieee205");
  const int expected[][3] = {{1, 1, 20}, {2, 2, 50}, {4, 1, 40}, {7, 1, 60}, {8, 1, 80}};
  CHECK_EQUAL(messages.size(), std::size(expected));
  for (size_t i = 0; i < messages.size(); ++i) {
    CHECK_EQUAL(count_of(messages[i], "timestamp"), expected[i][0] * kField);
    CHECK_EQUAL(count_of(messages[i], "duration"), expected[i][1] * kField);
    CHECK_NEAR(double_of(messages[i], "average"), expected[i][2], 1e-9);
  }
}

TEST(analyzer_takes_the_field_order_from_the_caps_or_else_from_the_stream) {
  for (const auto& [order, start] :
       {std::pair{"", 0}, {"", 1}, {",field-order=bottom-field-first", 1}}) {
    Harness analyzer("ieee205analyzer field=first", field_caps("GRAY8", 64, 8, order));
    push_field(analyzer, start, flat_field(51));
    push_field(analyzer, start + 1, flat_field(255));
    CHECK_NEAR(double_of(analyzer.messages("ieee205").at(0), "white-peak"), 20, 1e-3);
    CHECK_EQUAL(count_of(analyzer.messages("ieee205").at(0), "duration"), 2 * kField);
  }
}

TEST(a_gap_in_place_of_a_field_leaves_the_later_pairs_as_they_were) {
  Harness analyzer("ieee205analyzer", field_caps("GRAY8", 64, 8));
  for (const int index : {0, 1, 2, 3, 4, 5}) {
    if (index == 2) gst_harness_push_event(analyzer.get(), gst_event_new_gap(2 * kField, kField));
    if (index != 2) push_field(analyzer, index, flat_field(51));
  }
  const auto messages = analyzer.messages("ieee205");
  CHECK_EQUAL(messages.size(), 3);
  CHECK_EQUAL(count_of(messages[2], "timestamp"), 4 * kField);
}

TEST(single_fields_follow_their_video_and_crop_metas) {
  Harness analyzer("ieee205analyzer filter=flat", kSmall);
  for (const int index : {0, 1}) {
    Picture padded(video_caps("GRAY8", 96, 6));
    padded.fill_grey(
        [&](int x, int y) { return x >= 8 && x < 72 && y >= 2 ? 51 + 51 * index : 0; });
    BufferPtr field = padded.copy();
    gsize offsets[GST_VIDEO_MAX_PLANES] = {};
    gint strides[GST_VIDEO_MAX_PLANES] = {96};
    gst_buffer_add_video_meta_full(field.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_GRAY8,
                                   80, 12, 1, offsets, strides);
    GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(field.get());
    crop->x = 8, crop->y = 4, crop->width = 64, crop->height = 8;
    CHECK_EQUAL(push_field(analyzer, index, std::move(field)), GST_FLOW_OK);
  }
  CHECK_NEAR(double_of(analyzer.messages("ieee205").at(0), "black-peak"), 20, 1e-9);
  CHECK_NEAR(double_of(analyzer.messages("ieee205").at(0), "average"), 30, 1e-9);
}

TEST(timecode_reader_labels_both_fields_and_notices_a_lost_one) {
  Harness parser("smptetcparse", field_caps("GRAY8", 320, 64, ",field-order=top-field-first"));
  std::vector<BufferPtr> fields = marked_fields(5);
  const std::vector<int> sent = {1, 2, 3, 4, 6, 7, 8};
  for (const int index : sent) push_field(parser, index, std::move(fields[index]));
  CHECK_EQUAL(gst_harness_query_latency(parser.get()), kField);
  parser.end();
  for (const int index : sent) {
    set_context(text("field %d", index));
    const BufferPtr field = parser.pull();
    CHECK_EQUAL(field->pts, index * kField);
    const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(field.get());
    CHECK_EQUAL(meta != nullptr, index / 2 == 1 || index / 2 == 3);
    if (meta == nullptr) continue;
    CHECK_EQUAL(meta->tc.frames, index / 2);
    CHECK_EQUAL(meta->tc.field_count, 1 + index % 2);
  }
  const GstStructure* summary = parser.messages("smptetc-summary").at(0);
  CHECK_EQUAL(count_of(summary, "frames"), 2);
  CHECK_EQUAL(count_of(summary, "dropped"), 1);
}

TEST(single_fields_that_cannot_be_served_are_refused_by_name) {
  Harness analyzer("ieee205analyzer", kSmall);
  CHECK_EQUAL(analyzer.push(flat_field(0)), GST_FLOW_ERROR);
  CHECK_CONTAINS(analyzer.error(), "neither the top field nor the bottom");
  const std::string cases[][2] = {
      {video_caps("I420", 16, 16, "interlace-mode=alternate"), "video/x-raw(format:Interlaced)"},
      {field_caps("I420", 16, 16, ",framerate=0/1"), "a framerate above 0/1"},
      {field_caps("NV12_4L4", 16, 16), "tiled format NV12_4L4"}};
  for (const auto& [caps, sentence] : cases) {
    Harness source("smptezoneplate", caps);
    source.play();
    CHECK_CONTAINS(source.error(10 * GST_SECOND), sentence);
  }
}

#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/pipeline.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

constexpr const char* kCaps = "audio/x-raw,format=S16LE,rate=48000,channels=1,layout=interleaved";
constexpr const char* kNtsc = "ltcsrc name=source start=00:00:59;00 framerate=30000/1001";

std::string bytes_of(const BufferPtr& buffer) {
  std::string bytes(gst_buffer_get_size(buffer.get()), '\0');
  gst_buffer_extract(buffer.get(), 0, bytes.data(), bytes.size());
  return bytes;
}

// Pushes frames `first` to `end` of 25 fps LTC, as `change` leaves them.
void feed(const Harness& parse, int first, int end,
          const std::function<void(GstBuffer*)>& change = {}) {
  Harness source("ltcsrc framerate=25/1", kCaps);
  for (int frame = 0; frame < end; ++frame) {
    BufferPtr buffer(gst_buffer_copy(source.pull().get()));
    if (frame < first) continue;
    if (change) change(buffer.get());
    CHECK_EQUAL(gst_harness_push(parse.get(), buffer.release()), GST_FLOW_OK);
  }
}

// Each message's frame number, after checking that it is where that frame lies.
std::string frames_read(Harness& parse, bool stamped = true) {
  std::string frames;
  for (const GstStructure* word : parse.messages("ltc")) {
    const int frame = std::stoi(string_of(word, "timecode").substr(9));
    CHECK_EQUAL(count_of(word, "sample-offset"), frame * 1920);
    CHECK_EQUAL(gst_structure_has_field(word, "timestamp") != 0, stamped);
    if (stamped) CHECK_EQUAL(count_of(word, "timestamp"), frame * 40 * GST_MSECOND);
    frames += std::to_string(frame) + " ";
  }
  return frames;
}

}  // namespace

TEST(ltcsrc_stamps_each_buffer_by_its_samples) {
  const Pipeline pipeline(std::string(kNtsc) + " num-buffers=10");
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  gint64 duration = 0;
  CHECK(gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &duration));
  CHECK_NEAR(duration, 10 * 1001e9 / 30000, 1);
  guint64 samples = 0;
  for (int frame = 0; frame < 10; ++frame) {
    const BufferPtr buffer = pipeline.pull();
    CHECK_EQUAL(buffer->offset, samples);
    CHECK_EQUAL(buffer->pts, samples * GST_SECOND / 48000);
    samples += gst_buffer_get_size(buffer.get()) / 2;
    CHECK_EQUAL(samples, std::lround((frame + 1) * 1601.6));
    CHECK_EQUAL(buffer->offset_end, samples);
    CHECK_EQUAL(buffer->pts + buffer->duration, samples * GST_SECOND / 48000);
  }
  CHECK(!pipeline.pull());
}

TEST(ltc_comes_back_in_every_sample_format_that_is_offered) {
  const Harness probe("ltcparse", kCaps);
  const ObjectPtr<GstPad> pad(gst_element_get_static_pad(probe.element(), "sink"));
  const CapsPtr offered(gst_pad_get_pad_template_caps(pad.get()));
  const GValue* formats =
      gst_structure_get_value(gst_caps_get_structure(offered.get(), 0), "format");
  CHECK(gst_value_list_get_size(formats) >= 30);
  for (guint i = 0; i < gst_value_list_get_size(formats); ++i) {
    const std::string caps =
        std::string(kCaps) + ",format=" + g_value_get_string(gst_value_list_get_value(formats, i));
    set_context(caps);
    Harness source("ltcsrc framerate=25/1", caps);
    Harness parse("ltcparse", caps);
    for (int frame = 0; frame < 8; ++frame)
      CHECK_EQUAL(gst_harness_push(parse.get(), source.pull().release()), GST_FLOW_OK);
    parse.end();
    CHECK_EQUAL(frames_read(parse), "0 1 2 3 4 5 6 7 ");
  }
}

TEST(ltcsrc_gives_the_same_samples_after_a_seek) {
  const Pipeline pipeline(kNtsc);
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  std::string whole;
  for (int frame = 0; frame < 40; ++frame) whole += bytes_of(pipeline.pull());
  const std::string expected = whole.substr(2 * 43248, 2 * (57648 - 43248));

  for (const double rate : {1, -1}) {
    CHECK(pipeline.seek(rate, 901 * GST_MSECOND, 1201 * GST_MSECOND));
    std::string part;
    while (const BufferPtr buffer = pipeline.pull()) {
      part.insert(rate > 0 ? part.size() : 0, bytes_of(buffer));
    }
    CHECK(part == expected);
  }
}

TEST(ltcsrc_carries_on_at_a_new_sample_rate) {
  Harness source("ltcsrc framerate=25/1", kCaps);
  BufferPtr buffer = source.pull();
  gst_harness_set_sink_caps_str(source.get(), "audio/x-raw,rate=44100");
  for (guint64 frame = 1; gst_buffer_get_size(buffer.get()) != 2 * 1764; ++frame) {
    buffer = source.pull();
    CHECK_EQUAL(buffer->pts, frame * 40 * GST_MSECOND);
    CHECK(frame < 1000);
  }
}

TEST(ltcsrc_is_live_with_a_frame_of_latency) {
  const Pipeline pipeline("ltcsrc name=source is-live=true framerate=25/1");
  CHECK_EQUAL(gst_element_set_state(pipeline.get(), GST_STATE_PAUSED), GST_STATE_CHANGE_NO_PREROLL);
  const gint64 began_us = g_get_monotonic_time();
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  for (int frame = 0; frame <= 3; ++frame) CHECK(pipeline.pull());
  CHECK(g_get_monotonic_time() - began_us >= 3 * 40000);

  const MiniObjectPtr<GstQuery> query(gst_query_new_latency());
  CHECK(gst_element_query(pipeline.element("source").get(), query.get()));
  gboolean live = FALSE;
  GstClockTime latency = 0;
  gst_query_parse_latency(query.get(), &live, &latency, nullptr);
  CHECK(live);
  CHECK_EQUAL(latency, 40 * GST_MSECOND);
}

TEST(ltcparse_places_words_on_both_sides_of_missing_audio) {
  Harness parse("ltcparse", kCaps);
  feed(parse, 0, 4);
  feed(parse, 10, 14);
  parse.end();
  CHECK_EQUAL(frames_read(parse), "0 1 2 3 10 11 12 13 ");
  const GstStructure* summary = parse.messages("ltc-summary").at(0);
  CHECK_EQUAL(count_of(summary, "words"), 8);
  CHECK_EQUAL(string_of(summary, "last-timecode"), "00:00:00:13");
}

TEST(ltcparse_forgets_at_a_flush) {
  Harness parse("ltcparse", kCaps);
  feed(parse, 0, 2);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_harness_push_event(parse.get(), gst_event_new_flush_start());
  gst_harness_push_event(parse.get(), gst_event_new_flush_stop(TRUE));
  gst_harness_push_event(parse.get(), gst_event_new_segment(&segment));
  feed(parse, 2, 5);
  parse.end();
  CHECK_EQUAL(frames_read(parse), "2 3 4 ");
}

TEST(ltcparse_counts_samples_without_timestamps) {
  Harness parse("ltcparse", kCaps);
  feed(parse, 0, 4, [](GstBuffer* buffer) { buffer->pts = GST_CLOCK_TIME_NONE; });
  parse.end();
  CHECK_EQUAL(frames_read(parse, false), "0 1 2 3 ");
}

TEST(ltcparse_refuses_part_of_a_sample) {
  Harness parse("ltcparse", kCaps);
  CHECK_EQUAL(parse.push(BufferPtr(gst_buffer_new_wrapped(g_malloc0(3), 3))), GST_FLOW_ERROR);
  CHECK_CONTAINS(parse.error(), "not a whole number");
}

TEST(ltcparse_refuses_audio_without_caps) {
  const Pipeline pipeline("fakesrc num-buffers=1 sizetype=fixed filltype=zero ! ltcparse");
  pipeline.set_state(GST_STATE_PLAYING);
  CHECK(!pipeline.pull());
  CHECK_CONTAINS(pipeline.error(), "before its caps");
}

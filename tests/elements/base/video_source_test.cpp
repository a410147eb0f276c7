// The manners that all video sources share, tried on the zone plate.

#include <gst/controller/controller.h>

#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/picture.h"
#include "tests/support/pipeline.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

const std::string kNtsc = video_caps("I420", 32, 16, "framerate=30000/1001");

GstClockTime ntsc_time(guint64 frame) { return frame * 1001 * GST_SECOND / 30000; }

bool same_pixels(const BufferPtr& a, const BufferPtr& b) {
  const Picture first(kNtsc, a.get());
  const Picture second(kNtsc, b.get());
  for (int y = 0; y < 16; ++y) {
    if (first.row(y) != second.row(y)) return false;
  }
  return true;
}

}  // namespace

TEST(source_gives_1080p30_when_unconstrained) {
  Harness source("smptezoneplate", "video/x-raw");
  source.pull();
  for (const char* part :
       {"format=(string)I420", "width=(int)1920", "height=(int)1080", "framerate=(fraction)30/1",
        "progressive", "colorimetry=(string)bt709"}) {
    CHECK_CONTAINS(source.output_caps(), part);
  }
}

TEST(source_stamps_counts_and_ends_as_videotestsrc_does) {
  const std::string rest = " num-buffers=5 timestamp-offset=7000 ! " + kNtsc;
  const Pipeline ours("smptezoneplate kt=1" + rest);
  const Pipeline theirs("videotestsrc" + rest);
  CHECK(ours.set_state(GST_STATE_PLAYING) && theirs.set_state(GST_STATE_PLAYING));
  gint64 duration = 0;
  CHECK(gst_element_query_duration(ours.get(), GST_FORMAT_TIME, &duration));
  CHECK_EQUAL(duration, ntsc_time(5));
  for (int frame = 0; frame < 5; ++frame) {
    const BufferPtr a = ours.pull();
    const BufferPtr b = theirs.pull();
    CHECK_EQUAL(a->pts, b->pts);
    CHECK_EQUAL(a->duration, b->duration);
    CHECK_EQUAL(a->offset, b->offset);
    CHECK_EQUAL(a->offset_end, b->offset_end);
  }
  CHECK(!ours.pull());
}

TEST(source_frames_are_the_same_after_a_seek_either_way) {
  const Pipeline pipeline("smptezoneplate kt=1.7 kxt=3 ! " + kNtsc);
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  std::vector<BufferPtr> frames(12);
  for (BufferPtr& frame : frames) frame = pipeline.pull();
  CHECK(!same_pixels(frames[7], frames[8]));

  for (const GstClockTime into_frame : {0, 30'000'000}) {
    CHECK(pipeline.seek(1, ntsc_time(7) + into_frame));
    const BufferPtr sought = pipeline.pull();
    CHECK_EQUAL(sought->pts, ntsc_time(7));
    CHECK(same_pixels(sought, frames[7]));
  }
  CHECK(pipeline.seek(-1, ntsc_time(4), ntsc_time(11)));
  for (int frame = 10; frame >= 4; --frame) {
    const BufferPtr backward = pipeline.pull();
    CHECK_EQUAL(backward->pts, ntsc_time(frame));
    CHECK(same_pixels(backward, frames[frame]));
  }
  CHECK(!pipeline.pull());
}

TEST(source_is_on_time_ten_hours_in) {
  const std::string caps = video_caps("GRAY16_LE", 16, 16, "framerate=60000/1001");
  const Pipeline pipeline("smptezoneplate pattern=custom kt=29.5 kt2=0.5 ! " + caps);
  CHECK(pipeline.set_state(GST_STATE_PLAYING) && pipeline.seek(1, 36000 * GST_SECOND));
  const BufferPtr buffer = pipeline.pull();
  CHECK_EQUAL(buffer->offset, 2157842);
  const double t = 2157842 * 1001.0 / 60000;
  CHECK_NEAR(Picture(caps, buffer.get()).row(0)[0][0],
             32767.5 * (1 + std::sin(2 * G_PI * std::fmod(29.5 * t + t * t / 4, 1))), 0.6);
}

TEST(source_keeps_time_through_a_change_of_caps) {
  const Pipeline pipeline("smptezoneplate ! capsfilter name=caps caps=" +
                          video_caps("I420", 32, 16));
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  BufferPtr last = pipeline.pull();
  gst_util_set_object_arg(G_OBJECT(pipeline.element("caps").get()), "caps",
                          video_caps("GRAY8", 64, 64, "framerate=50/1").c_str());
  for (int frame = 1; frame < 10; ++frame) {
    BufferPtr next = pipeline.pull();
    CHECK_EQUAL(next->pts, last->pts + last->duration);
    CHECK_EQUAL(next->offset, frame);
    last = std::move(next);
  }
  CHECK_EQUAL(last->duration, 20 * GST_MSECOND);
  CHECK_EQUAL(gst_buffer_get_size(last.get()), 64 * 64);
}

TEST(source_gives_one_frame_at_rate_zero) {
  const Pipeline pipeline("smptezoneplate ! " + video_caps("RGB", 16, 16, "framerate=0/1"));
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  CHECK(!GST_CLOCK_TIME_IS_VALID(pipeline.pull()->duration));
  CHECK(!pipeline.pull());
}

TEST(live_source_waits_for_the_clock_and_reports_a_frame_of_latency) {
  Harness source("smptezoneplate is-live=true", video_caps("I420", 16, 16, "framerate=25/1"));
  source.play();
  for (int frame = 0; frame < 3; ++frame) {
    CHECK(gst_harness_wait_for_clock_id_waits(source.get(), 1, 10));
    CHECK_EQUAL(gst_harness_buffers_received(source.get()), frame);
    CHECK(gst_harness_crank_single_clock_wait(source.get()));
    CHECK_EQUAL(source.pull()->pts, 40 * GST_MSECOND * frame);
  }
  CHECK_EQUAL(gst_harness_query_latency(source.get()), 40 * GST_MSECOND);
}

TEST(source_flags_interlaced_frames) {
  Harness source("smptezoneplate", video_caps("UYVY", 16, 16, "interlace-mode=interleaved"));
  CHECK(GST_BUFFER_FLAG_IS_SET(source.pull().get(), GST_VIDEO_BUFFER_FLAG_TFF));
  CHECK_CONTAINS(source.output_caps(), "top-field-first");
}

TEST(source_draws_each_field_at_its_own_time_in_either_interlace_mode) {
  // A quarter of a cycle passes from one field to the next.
  const std::string plate = "smptezoneplate pattern=custom kt=12.5";
  for (const char* mode : {"interleaved", "mixed"}) {
    for (const int first_row : {0, 1}) {
      const std::string caps =
          video_caps("GRAY8", 16, 16,
                     std::string("framerate=25/1,interlace-mode=") + mode +
                         (first_row == 0 ? "" : ",field-order=bottom-field-first"));
      set_context(caps);
      const BufferPtr buffer = Harness(plate, caps).pull();
      CHECK(GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED));
      CHECK_EQUAL(GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF), first_row == 0);
      const Picture picture(caps, buffer.get());
      CHECK_EQUAL(picture.row(first_row)[0][0], 128);
      CHECK_EQUAL(picture.row(1 - first_row)[0][0], 255);
    }
  }
}

TEST(source_paints_into_a_padded_pool) {
  const std::string caps = video_caps("I420", 32, 16);
  Harness source("smptezoneplate", caps);
  const auto offer_pool = [](GstPad*, GstPadProbeInfo* info, gpointer) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    GstCaps* wanted = nullptr;
    gst_query_parse_allocation(query, &wanted, nullptr);
    const ObjectPtr<GstBufferPool> pool(gst_video_buffer_pool_new());
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    const GstVideoAlignment padding = {2, 2, 6, 26, {}};
    gst_buffer_pool_config_set_params(config, wanted, 768, 0, 0);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    gst_buffer_pool_config_set_video_alignment(config, &padding);
    gst_buffer_pool_set_config(pool.get(), config);
    gst_query_add_allocation_pool(query, pool.get(), 768, 0, 0);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(source.get()->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer_pool, nullptr,
                    nullptr);
  const BufferPtr padded = source.pull();
  CHECK(gst_buffer_get_video_meta(padded.get())->stride[0] >= 6 + 32 + 26);
  CHECK(same_pixels(padded, Harness("smptezoneplate", caps).pull()));
}

TEST(still_source_shares_one_picture_until_a_property_changes) {
  const Pipeline pipeline("smptezoneplate name=source amplitude=0 ! " + kNtsc);
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  BufferPtr first = pipeline.pull();
  CHECK(gst_buffer_peek_memory(first.get(), 0) == gst_buffer_peek_memory(pipeline.pull().get(), 0));
  first.reset(gst_buffer_make_writable(first.release()));
  gst_buffer_memset(first.get(), 0, 0, 32);
  CHECK_EQUAL(Picture(kNtsc, pipeline.pull().get()).row(0)[0][0], 126);

  g_object_set(pipeline.element("source").get(), "offset", 100.0, nullptr);
  for (int queued = 0; queued < 3; ++queued) pipeline.pull();
  CHECK_EQUAL(Picture(kNtsc, pipeline.pull().get()).row(0)[0][0], 235);
}

TEST(zone_plate_follows_a_control_source) {
  const std::string caps = video_caps("I422_10LE", 16, 16, "framerate=4/1");
  Harness source("smptezoneplate amplitude=0", caps);
  const ObjectPtr<GstControlSource> ramp(gst_interpolation_control_source_new());
  g_object_set(ramp.get(), "mode", GST_INTERPOLATION_MODE_LINEAR, nullptr);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp.get()), 0, 0);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(ramp.get()), GST_SECOND, 100);
  GstObject* object = GST_OBJECT(source.element());
  gst_object_add_control_binding(
      object, gst_direct_control_binding_new_absolute(object, "offset", ramp.get()));
  for (int frame = 0; frame < 5; ++frame) {
    CHECK_EQUAL(Picture(caps, source.pull().get()).row(0)[0][0], 64 + 219 * frame);
  }
}

TEST(zone_plate_square_wave_has_even_bars) {
  const std::string caps = video_caps("v210", 600, 16);
  Harness source("smptezoneplate pattern=custom kx=100 waveform=square", caps);
  const std::vector<Codes> row = Picture(caps, source.pull().get()).row(5);
  for (int x = 0; x < 600; ++x) CHECK_EQUAL(row[x][0], x % 6 < 3 ? 940 : 64);
}

TEST(source_names_the_cause_of_bad_input) {
  const std::string cases[][3] = {
      {"kx=nan", kNtsc, "kx must be a finite number"},
      {"kt2=-inf", kNtsc, "kt2 must be a finite number"},
      {"component=cb", video_caps("GRAY8", 16, 16), "GRAY8 cannot carry chroma"},
      {"", video_caps("I420", 16385, 16), "from 16x16 to 16384x16384"},
      {"", "audio/x-raw", "downstream wants audio/x-raw"},
      {"", video_caps("I420", 16, 16, "pixel-aspect-ratio=0/1"), "pixel-aspect-ratio"}};
  for (const auto& [properties, caps, sentence] : cases) {
    Harness source("smptezoneplate " + properties, caps);
    source.play();
    CHECK_CONTAINS(source.error(10 * GST_SECOND), sentence);
  }
}

// What every element must survive. These are worth most under ./dev sanitize.

#include <atomic>
#include <thread>

#include "common/card/description.h"
#include "common/text.h"
#include "gst/base/stream/stopping.h"
#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/picture.h"
#include "tests/support/subjects.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

using Kind = Subject::Kind;

void for_each_subject(
    const std::function<void(const Subject&, const Pipeline&, GstElement*)>& test) {
  for (const Subject& subject : subjects()) {
    set_context(subject.name);
    const Pipeline pipeline(subject.launch());
    test(subject, pipeline, subject.attach(pipeline).get());
  }
}

void expect_buffers(const Pipeline& pipeline, int count) {
  for (int i = 0; i < count; ++i) CHECK_THAT(pipeline.pull(), "no buffer: " + pipeline.error());
}

// An element may refuse, but in words of its own.
void expect_clear(const std::string& error) {
  CHECK_THAT(!error.empty() && error.find("Internal data") == std::string::npos &&
                 error.find("std::") == std::string::npos &&
                 error.find("vector") == std::string::npos,
             "an unclear error: " + error);
}

std::string random_video_caps(std::mt19937& random, int smallest) {
  static const std::vector<std::string> formats = all_formats();
  const int sizes[][2] = {{20, 20}, {900, 40}, {700, 500}};
  const auto& [width, height] = sizes[random() % std::size(sizes)];
  const char* const more[] = {"framerate=25/1",
                              "framerate=0/1",
                              "framerate=60000/1001,pixel-aspect-ratio=10/11",
                              "framerate=30000/1001,interlace-mode=interleaved",
                              "interlace-mode=mixed,pixel-aspect-ratio=40/1",
                              "framerate=1000/1,pixel-aspect-ratio=1/40"};
  const auto& pool = random() % 2 == 0 ? formats : kTunedFormats;
  return video_caps(pool[random() % pool.size()], smallest + static_cast<int>(random() % width),
                    smallest + static_cast<int>(random() % height),
                    more[random() % std::size(more)]);
}

// Noise, now and then as a crop of a larger picture with its own strides.
BufferPtr random_frame(const std::string& caps, std::mt19937& random) {
  GstVideoInfo info;
  CHECK(gst_video_info_from_caps(&info, CapsPtr(gst_caps_from_string(caps.c_str())).get()));
  GstVideoInfo whole = info;
  const int left = random() % 3 == 0 ? static_cast<int>(random() % 9) : -1;
  if (left >= 0) {
    gst_video_info_set_format(&whole, info.finfo->format, info.width + left + 40, info.height + 4);
  }
  BufferPtr buffer(gst_buffer_new_allocate(nullptr, whole.size, nullptr));
  std::vector<uint32_t> noise(whole.size / 4 + 1);
  uint32_t state = random();
  for (uint32_t& word : noise) word = state = state * 1664525 + 1013904223;
  gst_buffer_fill(buffer.get(), 0, noise.data(), whole.size);
  if (left >= 0) {
    gst_buffer_add_video_meta(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                              whole.width, whole.height);
    GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer.get());
    crop->x = left, crop->y = random() % 5;
    crop->width = info.width - random() % 2 * (info.width / 3);
    crop->height = info.height - random() % 2 * (info.height / 3);
  }
  return buffer;
}

// Timestamps come and go, jump and stall, with gaps between.
GstFlowReturn push_unsteadily(Harness& filter, BufferPtr buffer, std::mt19937& random) {
  const GstClockTime pts =
      random() % 3 == 0 ? GST_CLOCK_TIME_NONE : random() % 50 * GST_MSECOND * 17;
  if (random() % 4 == 0 && GST_CLOCK_TIME_IS_VALID(pts)) {
    gst_harness_push_event(filter.get(), gst_event_new_gap(pts, GST_MSECOND));
    BufferPtr gap(gst_buffer_new());
    GST_BUFFER_FLAG_SET(gap.get(), GST_BUFFER_FLAG_GAP);
    if (const GstFlowReturn flow = filter.push(std::move(gap), pts); flow != GST_FLOW_OK)
      return flow;
  }
  return filter.push(std::move(buffer), pts, random() % 2 ? GST_CLOCK_TIME_NONE : random());
}

}  // namespace

TEST(every_element_survives_1000_random_state_changes) {
  for_each_subject([](const Subject&, const Pipeline& pipeline, GstElement*) {
    // GStreamer's own filters can raise an error when they are stopped just as they start.
    for (const char* stock : {"caps", "screen", "payloader", "depayloader"}) {
      if (const auto filter = pipeline.element(stock)) stop_without_error(filter.get());
    }
    // A full appsink can deadlock by itself on a quick change from PLAYING to PAUSED and back.
    g_object_set(pipeline.element("sink").get(), "drop", TRUE, nullptr);
    std::mt19937 random(1000);
    for (int turn = 0; turn < run_length(100, 1000); ++turn) {
      const auto state = static_cast<GstState>(GST_STATE_NULL + random() % 4);
      // Now and then a start is broken off. GstBin itself can hang if PLAYING and PAUSED overlap.
      if (state <= GST_STATE_READY && random() % 2 == 0) {
        CHECK(gst_element_set_state(pipeline.get(), GST_STATE_PAUSED) != GST_STATE_CHANGE_FAILURE);
        g_usleep(random() % 500);
      }
      CHECK_THAT(pipeline.set_state(state), pipeline.error());
    }
    CHECK(pipeline.set_state(GST_STATE_PLAYING));
    expect_buffers(pipeline, 2);
  });
}

TEST(a_filter_that_is_half_stopped_answers_flushing_and_not_error) {
  for (const Subject& subject : subjects()) {
    if (subject.kind != Kind::video_filter && subject.kind != Kind::audio_filter) continue;
    for (const bool new_caps : {false, true}) {
      set_context(subject.name + (new_caps ? " caps" : " segment"));
      Harness filter(subject.name, subject.caps(0));
      const ObjectPtr<GstPad> source(gst_pad_get_peer(filter.get()->sinkpad));
      CHECK(gst_pad_set_active(source.get(), FALSE));
      GstSegment segment;
      gst_segment_init(&segment, GST_FORMAT_TIME);
      const CapsPtr caps(gst_caps_from_string(subject.caps(1).c_str()));
      gst_harness_push_event(filter.get(), new_caps ? gst_event_new_caps(caps.get())
                                                    : gst_event_new_segment(&segment));
      CHECK_EQUAL(filter.push(BufferPtr(gst_buffer_new())), GST_FLOW_FLUSHING);
      CHECK_EQUAL(filter.error(), "");
    }
  }
}

TEST(every_element_survives_flushing_and_reverse_seeks) {
  for_each_subject([](const Subject& subject, const Pipeline& pipeline, GstElement*) {
    const int seconds = subject.kind == Kind::file_source ? 6 : 100000;
    std::mt19937 random(12);
    CHECK(pipeline.set_state(GST_STATE_PLAYING));
    for (int turn = 0; turn < run_length(12, 100); ++turn) {
      const GstClockTime start = random() % seconds * GST_SECOND + random() % GST_SECOND;
      const double rates[] = {1, -1, 2, -0.5};
      CHECK(pipeline.seek(rates[turn % 4], start, start + GST_SECOND));
      if (turn % 3 != 0) expect_buffers(pipeline, 2);
    }
    CHECK_EQUAL(pipeline.error(), "");
  });
}

TEST(every_element_follows_caps_that_change_in_mid_stream) {
  for_each_subject([](const Subject& subject, const Pipeline& pipeline, GstElement*) {
    if (subject.kind == Kind::file_source) return;  // Its file sets them.
    CHECK(pipeline.set_state(GST_STATE_PLAYING));
    for (int turn = 1; turn <= run_length(3, 20); ++turn) {
      expect_buffers(pipeline, 5);
      gst_util_set_object_arg(G_OBJECT(pipeline.element("caps").get()), "caps",
                              subject.caps(turn % 2).c_str());
    }
    expect_buffers(pipeline, 5);
  });
}

TEST(every_element_takes_properties_from_another_thread) {
  for (int turn = 0; turn < run_length(3, 30); ++turn) {
    for_each_subject([=](const Subject&, const Pipeline& pipeline, GstElement* element) {
      CHECK(pipeline.set_state(GST_STATE_PLAYING));
      std::atomic<bool> done = false;
      std::thread setter([&] {
        std::mt19937 random(turn);
        for (; !done; g_usleep(200)) set_random_property(element, random);
      });
      int buffers = 0;
      while (buffers < 10 && pipeline.pull()) ++buffers;
      done = true;
      setter.join();
      if (buffers < 10) expect_clear(pipeline.error());
    });
  }
}

TEST(sixteen_of_every_element_run_in_one_process) {
  for (const Subject& subject : subjects()) {
    set_context(subject.name);
    std::vector<std::unique_ptr<Pipeline>> pipelines(16);
    for (auto& pipeline : pipelines) {
      pipeline = std::make_unique<Pipeline>(subject.launch());
      subject.attach(*pipeline);
      gst_element_set_state(pipeline->get(), GST_STATE_PLAYING);
    }
    for (const auto& pipeline : pipelines) CHECK(pipeline->set_state(GST_STATE_PLAYING));
    for (const auto& pipeline : pipelines) expect_buffers(*pipeline, 2);
  }
}

TEST(every_element_takes_random_formats_sizes_and_properties) {
  for (const Subject& subject : subjects()) {
    // These take no raw caps; fuzzers feed them.
    if (subject.kind == Kind::rtp_extension || subject.kind == Kind::packet_filter ||
        subject.kind == Kind::file_source)
      continue;
    const bool audio = subject.is_audio();
    const bool source = subject.kind == Kind::audio_source || subject.kind == Kind::video_source;
    int worked = 0;
    for (int turn = 0; turn < run_length(40, 600); ++turn) {
      std::mt19937 random(turn);
      const auto random_caps = [&] {
        const int smallest =
            subject.name == "testcardsrc" && turn % 2 == 0 ? kMinCardSize : kMinSourceSize;
        if (!audio) return random_video_caps(random, source ? smallest : 1);
        const char* const formats[] = {"U8", "S16LE", "S24LE", "S32LE", "F32LE", "F64LE"};
        return text(
            "audio/x-raw,layout=interleaved,format=%s,rate=%d,channels=%d,channel-mask=(bitmask)0",
            formats[random() % 6], 16000 + static_cast<int>(random() % 170000),
            1 + static_cast<int>(random() % 8));
      };
      std::string caps = random_caps();
      Harness harness(subject.name, caps);
      std::string context = subject.name + " turn " + std::to_string(turn) + " " + caps;
      for (int i = turn % 6; i > 0; --i)
        context += " " + set_random_property(harness.element(), random);
      set_context(context);
      GST_INFO("%s", context.c_str());

      bool works = true;
      if (source) {
        harness.play();
        while (works && !BufferPtr(gst_harness_try_pull(harness.get()))) {
          works = harness.error(GST_MSECOND).empty();
        }
      }
      for (int frame = 0; frame < 3 && works && !source; ++frame) {
        if (frame == 2) gst_harness_set_src_caps_str(harness.get(), (caps = random_caps()).c_str());
        // A whole number of samples for any of the audio caps.
        BufferPtr buffer = random_frame(audio ? video_caps("GRAY8", 840, 24) : caps, random);
        if (audio) gst_buffer_set_size(buffer.get(), 840 * 24);
        works = push_unsteadily(harness, std::move(buffer), random) == GST_FLOW_OK;
        worked += frame == 0 && works;
      }
      if (!works) expect_clear(harness.error());
      if (!source) harness.end();
      worked += source && works;
    }
    set_context(subject.name);
    CHECK(worked > 0);
  }
}

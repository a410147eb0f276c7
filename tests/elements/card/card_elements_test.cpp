// The manners of the card's elements. tests/interop/card has their verdicts on real chains.

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/picture.h"
#include "tests/support/pipeline.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

std::string card(const std::string& properties, const std::string& more = "") {
  return "testcardsrc " + properties + " ! " +
         video_caps("I420", 640, 360, "framerate=25/1" + more);
}

class Judged {
 public:
  explicit Judged(const std::string& launch)
      : pipeline_(launch), bus_(gst_element_get_bus(pipeline_.get())) {
    gst_bus_set_sync_handler(
        bus_.get(),
        [](GstBus*, GstMessage* message, gpointer summary) {
          if (gst_message_has_name(message, "chain-summary")) {
            static_cast<StructurePtr*>(summary)->reset(
                gst_structure_copy(gst_message_get_structure(message)));
          }
          return GST_BUS_PASS;
        },
        &summary_, nullptr);
  }
  ~Judged() { pipeline_.set_state(GST_STATE_NULL); }

  const Pipeline& pipeline() const { return pipeline_; }
  // Plays to the end, and gives the number of frames.
  int run() {
    gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);
    int frames = 0;
    while (pipeline_.pull()) ++frames;
    return frames;
  }
  const GstStructure* summary() const {
    CHECK_THAT(summary_ != nullptr, "no summary: " + pipeline_.error());
    return summary_.get();
  }
  std::string list(const char* field) const {
    const GValue* items = gst_structure_get_value(summary(), field);
    std::string all;
    for (guint i = 0; i < gst_value_array_get_size(items); ++i) {
      all +=
          (i > 0 ? "|" : "") + std::string(g_value_get_string(gst_value_array_get_value(items, i)));
    }
    return all;
  }

 private:
  StructurePtr summary_;
  Pipeline pipeline_;
  ObjectPtr<GstBus> bus_;
};

}  // namespace

TEST(sound_that_is_not_connected_is_said_to_be_unmeasured_unless_required) {
  Judged alone(card("duration=400000000") + " ! chainanalyzer");
  CHECK_EQUAL(alone.run(), 10);
  CHECK(flag_of(alone.summary(), "passed"));
  CHECK_CONTAINS(alone.list("unmeasured"), "none is connected");

  Judged required(card("duration=400000000") + " ! chainanalyzer require-audio=true");
  required.run();
  CHECK_EQUAL(required.list("diagnoses"), "no-audio");
  Judged mute(card("duration=400000000 audio-channels=0") + " ! chainanalyzer require-audio=true");
  mute.run();
  CHECK_EQUAL(string_of(mute.summary(), "diagnosis"), "ok");
}

TEST(a_stalled_audio_pad_holds_up_neither_the_video_nor_the_summary) {
  Judged judged("appsrc format=time ! judge.audio_sink " + card("duration=2000000000") +
                " ! chainanalyzer name=judge");
  CHECK_EQUAL(judged.run(), 50);
  CHECK_EQUAL(judged.list("diagnoses"), "no-audio");
}

TEST(audio_that_is_blocked_downstream_does_not_block_the_video) {
  Judged judged(
      "testcardaudiosrc ! judge.audio_sink judge.audio_src ! appsink max-buffers=70 sync=false "
      "async=false " +
      card("duration=2000000000") + " ! chainanalyzer name=judge judge.video_src");
  CHECK_EQUAL(judged.run(), 50);
  CHECK_CONTAINS(judged.list("unmeasured"), "stalled");
  CHECK_NEAR(double_of(judged.summary(), "av-offset"), 0, 0.1);
  CHECK_EQUAL(judged.list("diagnoses"), "");
}

TEST(the_analyzer_joins_a_stream_at_any_point) {
  for (const GstClockTime start :
       {7 * GST_SECOND + 130 * GST_MSECOND, 90000 * GST_SECOND + 700 * GST_MSECOND}) {
    Judged judged("testcardaudiosrc ! judge.audio_sink judge.audio_src ! fakesink " + card("") +
                  " ! chainanalyzer name=judge judge.video_src");
    CHECK(judged.pipeline().set_state(GST_STATE_PAUSED));
    CHECK(judged.pipeline().seek(1, start, start + 2200 * GST_MSECOND));
    judged.run();
    CHECK_EQUAL(judged.list("diagnoses"), "");
    CHECK_NEAR(double_of(judged.summary(), "av-offset"), 0, 0.1);
  }
}

TEST(a_limit_that_is_set_by_name_wins_over_the_preset_in_either_order) {
  for (const char* launch : {"chainanalyzer max-audio-late=7 limits=streaming",
                             "chainanalyzer limits=streaming max-audio-late=7"}) {
    const Harness harness(launch, video_caps("I420", 64, 64));
    double late = 0;
    double early = 0;
    g_object_get(harness.element(), "max-audio-late", &late, "max-audio-early", &early, nullptr);
    CHECK_EQUAL(late, 7.0);
    CHECK_EQUAL(early, 45.0);
  }
}

TEST(allowed_faults_pass_and_are_listed) {
  const std::string chain = card("duration=200000000") +
                            " ! videocrop top=8 ! videobalance saturation=0 ! chainanalyzer ";
  Judged some(chain + "allow=cropped");
  some.run();
  CHECK_EQUAL(some.list("diagnoses"), "no-chroma");
  CHECK_EQUAL(some.list("allowed"), "cropped");
  Judged all(chain + "allow=cropped,no-chroma on-violation=error");
  CHECK_EQUAL(all.run(), 5);
  CHECK(flag_of(all.summary(), "passed"));
  Judged misspelt(chain + "allow=croped");
  misspelt.run();
  CHECK_CONTAINS(misspelt.pipeline().error(), "\"croped\" is not the name of a fault");
}

TEST(a_violation_stops_an_endless_stream_or_comes_at_the_end) {
  Judged endless(card("") + " ! videocrop top=8 ! chainanalyzer on-violation=error");
  CHECK(endless.run() < 25);
  CHECK_CONTAINS(endless.pipeline().error(),
                 "8 at the top, past max-crop 1.25. First at 0:00:00.000. Usual cause");
  Judged cut(card("duration=2000000000 num-buffers=30") + " ! chainanalyzer on-violation=error");
  cut.run();
  CHECK_CONTAINS(cut.pipeline().error(), "last 0.80 s of 2.00 s are missing");
  Judged other("smptezoneplate ! " + video_caps("I420", 320, 180) +
               " ! chainanalyzer on-violation=error");
  other.run();
  CHECK_CONTAINS(other.pipeline().error(), "No frame holds the test card");
}

TEST(single_fields_and_a_change_of_format_pass) {
  Judged fields(
      "testcardsrc duration=400000000 ! "
      "video/x-raw(format:Interlaced),format=UYVY,width=720,height=576,"
      "framerate=25/1,interlace-mode=alternate ! chainanalyzer limits=lossless");
  CHECK_EQUAL(fields.run(), 20);
  CHECK_EQUAL(fields.list("diagnoses"), "");
  CHECK_EQUAL(count_of(fields.summary(), "identified"), 10);

  Judged changing("testcardsrc num-buffers=40 ! capsfilter name=caps caps=" +
                  video_caps("I420", 640, 360) + " ! chainanalyzer");
  CHECK(changing.pipeline().set_state(GST_STATE_PLAYING));
  for (int frame = 0; frame < 10; ++frame) changing.pipeline().pull();
  gst_util_set_object_arg(G_OBJECT(changing.pipeline().element("caps").get()), "caps",
                          video_caps("v210", 480, 360).c_str());
  changing.run();
  CHECK_EQUAL(changing.list("diagnoses"), "");
  CHECK_CONTAINS(string_of(changing.summary(), "source-format"), "480x360p30");
}

// The first frame of this size takes far longer to draw than the first sound.
TEST(live_picture_and_sound_start_in_step) {
  Judged judged(
      "testcardaudiosrc is-live=true duration=1200000000 ! judge.audio_sink testcardsrc "
      "is-live=true duration=1200000000 ! " +
      video_caps("I420", 1920, 1080, "framerate=10/1") + " ! chainanalyzer name=judge");
  CHECK_EQUAL(judged.run(), 12);
  CHECK_NEAR(double_of(judged.summary(), "av-offset"), 0, 0.1);
}

// testcardsrc: the moving test card, which tells chainanalyzer all that it needs.
//
//   gst-launch-1.0 testcardsrc label="Studio 2" ! videoconvert ! autovideosink

#include "common/card/painter.h"
#include "gst/base/video_source.h"
#include "gst/card/live_start.h"

namespace testsignal {
namespace {

class TestCardSource : public VideoSource {
 public:
  static constexpr const char* kTypeName = "GstTestCardSrc";
  using VideoSource::VideoSource;

  static void class_init(GstElementClass* klass) {
    VideoSource::class_init(klass);
    describe(klass, "Test card", "Source/Video",
             "Makes a moving test card that describes itself, for people and for chainanalyzer");
    Properties(klass, &TestCardSource::settings_)
        .number(&Settings::duration_ns, "duration",
                "Nanoseconds until the card ends, which it states (0 = endless)", 0, G_MAXINT64)
        .string(&Settings::label, "label", "A line of text to letter on the card")
        .number(&Settings::audio_channels, "audio-channels",
                "How many channels its sound has, which it states (0 = none)", 0, kMaxCardChannels)
        .number(&Settings::threads, "n-threads", kThreadsBlurb, 0, kMaxThreads);

    GST_BASE_SRC_CLASS(klass)->get_times = [](GstBaseSrc* src, GstBuffer* buffer,
                                              GstClockTime* start, GstClockTime* end) {
      of<TestCardSource>(src).live_start_.times(src, buffer, start, end);
    };
    static const auto base_stop = GST_BASE_SRC_CLASS(klass)->stop;
    GST_BASE_SRC_CLASS(klass)->stop = [](GstBaseSrc* src) {
      auto& self = of<TestCardSource>(src);
      self.live_start_.reset();
      self.painter_.reset();
      self.start_us_.reset();
      return base_stop(src);
    };
  }

 private:
  struct Settings {
    guint64 duration_ns = 0;
    std::string label;
    int audio_channels = 2;
    unsigned threads = 1;
  };

  bool is_still() const override { return false; }
  GstClockTime duration() const override { return settings_.get().duration_ns; }

  void draw(const Frame& frame, long double seconds) override {
    const Settings settings = settings_.get();
    const Format& format = frame.format;
    const Fraction rate = format.frame_rate;
    const guint64 frames = gst_util_uint64_scale_ceil(settings.duration_ns, rate.numerator,
                                                      rate.denominator * GST_SECOND);
    const CardDescription card =
        describe_card(format, settings.audio_channels,
                      static_cast<int64_t>(std::min<guint64>(frames, G_MAXINT64)));
    const Team team(workers_, settings.threads);
    if (!painter_ || !same_card(card, card_) || format.layout != layout_ ||
        settings.label != label_) {
      painter_.reset();
      painter_.emplace(card, format, settings.label, team);
      card_ = card;
      layout_ = format.layout;
      label_ = settings.label;
    }
    painter_->draw(frame,
                   std::llround(seconds * card.frame_rate.numerator / card.frame_rate.denominator),
                   clock(seconds), team);
  }

  // The wall clock at the card's time 0. It follows the pipeline's clock where the two drift apart.
  int clock(long double seconds) {
    if (!gst_base_src_is_live(GST_BASE_SRC_CAST(element()))) return 0;
    gint64 offset_ns = 0;
    g_object_get(element(), "timestamp-offset", &offset_ns, nullptr);
    const auto since_start = static_cast<GstClockTime>(seconds * GST_SECOND);
    const gint64 before_us = g_get_real_time();
    const std::optional<GstClockTimeDiff> late =
        live_start_.lateness(element(), since_start + offset_ns);
    if (!late) return 0;
    const bool interrupted = g_get_real_time() - before_us > kCardClockTickUs;
    const int64_t start_us = before_us - (*late + static_cast<int64_t>(since_start)) / 1000;
    if (!start_us_ || (!interrupted && std::abs(start_us - *start_us_) > 2 * kCardClockTickUs))
      start_us_ = start_us;
    return static_cast<int>(1 + (*start_us_ + kCardClockTickUs / 2) / kCardClockTickUs %
                                    kCardClockTicks);
  }

  Locked<Settings> settings_;

  // The streaming thread's.
  Workers workers_;
  std::optional<CardPainter> painter_;
  CardDescription card_;
  const GstVideoFormatInfo* layout_ = nullptr;
  std::string label_;
  LiveStart live_start_;
  std::optional<int64_t> start_us_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(testcardsrc, testsignal::TestCardSource)

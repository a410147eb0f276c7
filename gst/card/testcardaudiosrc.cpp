// testcardaudiosrc: the test card's sound.
//
//   gst-launch-1.0 testcardaudiosrc duration=5000000000 ! wavenc ! filesink location=card.wav

#include <gst/base/gstpushsrc.h>

#include "common/card/description.h"
#include "common/card/sound/sound_code.h"
#include "common/card/sound/sound_signal.h"
#include "gst/base/properties.h"
#include "gst/base/source/seeking.h"
#include "gst/base/source/source_caps.h"
#include "gst/base/stream/audio.h"
#include "gst/card/live_start.h"

namespace testsignal {
namespace {

constexpr int kBuffersPerSecond = 50;

GstBaseSrcClass* parent() { return class_of<GstBaseSrcClass>(GST_TYPE_PUSH_SRC); }

// Only these layouts have their LFE where the low tone is.
guint64 mask_for(int channels) {
  return channels == 6 || channels == 8 ? gst_audio_channel_get_fallback_mask(channels) : 0;
}

class TestCardAudioSource : public Element {
 public:
  static constexpr const char* kTypeName = "GstTestCardAudioSrc";
  static GType parent_type() { return GST_TYPE_PUSH_SRC; }

  explicit TestCardAudioSource(GstElement* element) : Element(element) {
    gst_base_src_set_format(base(), GST_FORMAT_TIME);
  }

  static void class_init(GstElementClass* klass) {
    describe(klass, "Test card sound", "Source/Audio",
             "Makes the test card's sound, which tells its channel, polarity, level and time");
    add_pad(klass, GST_PAD_SRC,
            audio_caps("interleaved", kMinSoundRate, kMaxSoundRate, kMaxCardChannels));
    Properties(klass, &TestCardAudioSource::settings_)
        .number(&Settings::duration_ns, "duration",
                "Nanoseconds until the sound ends (0 = endless)", 0, G_MAXINT64)
        .number(&Settings::level_dbfs, "level",
                "The tones' level in dBFS, which the sound states; it is rounded to 0.5 dB",
                kLowestSoundLevelDb, kHighestSoundLevelDb)
        .flag(&Settings::is_live, "is-live", "Give each buffer at its time, as a generator does");

    make_seekable(klass);
    GstBaseSrcClass* source = GST_BASE_SRC_CLASS(klass);
    source->fixate = [](GstBaseSrc*,
                        GstCaps* caps) {  // An encoder may list mono first, and the picture says
                                          // stereo unless it is told otherwise.
      return fixate_audio(narrow_if_possible(CapsPtr(caps), "channels=2").release(), 2, mask_for);
    };
    source->get_times = [](GstBaseSrc* src, GstBuffer* buffer, GstClockTime* start,
                           GstClockTime* end) {
      self(src).live_start_.times(src, buffer, start, end);
    };
    source->start = source->stop = [](GstBaseSrc* src) -> gboolean {
      self(src).live_start_.reset();
      self(src).info_.reset();
      return TRUE;
    };
    source->set_caps = [](GstBaseSrc* src, GstCaps* caps) -> gboolean {
      return self(src).attempt([&] { self(src).info_ = audio_info(caps); });
    };
    source->query = [](GstBaseSrc* src, GstQuery* query) -> gboolean {
      return self(src).answer(query) || parent()->query(src, query);
    };
    source->do_seek = [](GstBaseSrc* src, GstSegment* segment) -> gboolean {
      if (!begin_source_seek(src, *segment)) return FALSE;
      self(src).segment_ = *segment;
      return TRUE;
    };
    source->create = [](GstBaseSrc* src, guint64, guint, GstBuffer** buffer) {
      return self(src).guard(GST_FLOW_ERROR, [&] { return self(src).create(buffer); });
    };
  }

 private:
  struct Settings {
    guint64 duration_ns = 0;
    double level_dbfs = -18;
    bool is_live = false;
  };

  static TestCardAudioSource& self(GstBaseSrc* source) { return of<TestCardAudioSource>(source); }
  GstBaseSrc* base() const { return GST_BASE_SRC_CAST(element()); }

  void property_changed(const GParamSpec* property) override {
    if (g_str_equal(property->name, "is-live"))
      gst_base_src_set_live(base(), settings_.get().is_live);
  }

  bool answer(GstQuery* query) const {
    const Settings settings = settings_.get();
    if (GST_QUERY_TYPE(query) == GST_QUERY_LATENCY) {
      gst_query_set_latency(query, settings.is_live, GST_SECOND / kBuffersPerSecond,
                            GST_CLOCK_TIME_NONE);
      return true;
    }
    if (GST_QUERY_TYPE(query) != GST_QUERY_DURATION || settings.duration_ns == 0) return false;
    GstFormat unit = GST_FORMAT_UNDEFINED;
    gst_query_parse_duration(query, &unit, nullptr);
    if (unit == GST_FORMAT_TIME)
      gst_query_set_duration(query, unit, static_cast<gint64>(settings.duration_ns));
    return unit == GST_FORMAT_TIME;
  }

  GstFlowReturn create(GstBuffer** result) {
    if (!info_) return GST_FLOW_NOT_NEGOTIATED;
    check_properties();
    const Settings settings = settings_.get();
    const int rate = info_->rate;
    const auto time_of = [&](guint64 sample) {
      return gst_util_uint64_scale(sample, GST_SECOND, rate);
    };
    const auto sample_at = [&](GstClockTime time) {
      const GstClockTime last = settings.duration_ns > 0 ? settings.duration_ns : G_MAXINT64;
      return gst_util_uint64_scale_ceil(std::min(time, last), rate, GST_SECOND);
    };
    const bool reverse = segment_.rate < 0;
    guint64 first = sample_at(reverse ? segment_.start : segment_.position);
    guint64 end = sample_at(reverse ? segment_.position : segment_.stop);
    if (first >= end) return GST_FLOW_EOS;
    const guint64 count = std::min<guint64>(end - first, rate / kBuffersPerSecond);
    first = reverse ? end - count : first;
    end = first + count;

    // Interleaved samples are packed as one long channel would be.
    samples_.resize(count * info_->channels);
    render_card_sound(first, rate, info_->channels, settings.level_dbfs, samples_);
    GstAudioInfo flat;
    gst_audio_info_set_format(&flat, GST_AUDIO_INFO_FORMAT(&*info_), rate, 1, nullptr);
    BufferPtr buffer = pack_audio(flat, samples_, sound_amplitude(settings.level_dbfs), -1);
    buffer->pts = time_of(first);
    buffer->duration = time_of(end) - time_of(first);
    buffer->offset = first;
    buffer->offset_end = end;
    segment_.position = time_of(reverse ? first : end);
    *result = buffer.release();
    return GST_FLOW_OK;
  }

  Locked<Settings> settings_;

  // The streaming thread's. A seek holds that thread.
  std::optional<GstAudioInfo> info_;
  GstSegment segment_{};
  LiveStart live_start_;
  std::vector<double> samples_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(testcardaudiosrc, testsignal::TestCardAudioSource)

// ltcsrc: linear timecode as audio, one frame to a buffer.
//
//   gst-launch-1.0 ltcsrc start=10:00:00:00 framerate=25/1 num-buffers=250 ! wavenc
//     ! filesink location=ltc.wav

#include <gst/base/gstpushsrc.h>

#include <algorithm>
#include <cmath>

#include "common/timecode/ltc/ltc_signal.h"
#include "common/timecode/time_of_day.h"
#include "common/timecode/word.h"
#include "gst/base/source/seeking.h"
#include "gst/base/stream/audio.h"
#include "gst/base/stream/times.h"
#include "gst/timecode/start_time.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

GstBaseSrcClass* parent() { return class_of<GstBaseSrcClass>(GST_TYPE_PUSH_SRC); }

class LtcSource : public Element {
 public:
  static constexpr const char* kTypeName = "GstLtcSrc";
  static GType parent_type() { return GST_TYPE_PUSH_SRC; }

  explicit LtcSource(GstElement* element) : Element(element) {
    gst_base_src_set_format(base(), GST_FORMAT_TIME);
  }

  static void class_init(GstElementClass* klass) {
    describe(klass, "LTC source", "Source/Audio", "Makes SMPTE 12M linear timecode");
    add_pad(klass, GST_PAD_SRC,
            audio_caps("interleaved", kMinLtcSampleRate, kMaxLtcSampleRate, kMaxLtcChannels));
    Properties properties(klass, &LtcSource::settings_);
    start_property(properties);
    framerate_property<ltc_frame_rate>(
        properties, "Frames a second: 23.976, 24, 25, 29.97, 30, or twice those", G_MAXINT)
        .number(&Settings::user_bits, "user-bits", kUserBitsBlurb, 0, G_MAXUINT)
        .number(&Settings::level_dbfs, "level", "The peak level, in dBFS", -90, 0)
        .number(&Settings::channel, "channel",
                "The channel that carries the code, from 0; the rest are silent (-1 = all)", -1,
                kMaxLtcChannels - 1)
        .flag(&Settings::is_live, "is-live", "Give each frame at its time, as a generator does");

    GstBaseSrcClass* source = GST_BASE_SRC_CLASS(klass);
    source->fixate = [](GstBaseSrc*, GstCaps* caps) {
      return fixate_audio(caps, 1, [](int) { return guint64{0}; });
    };
    source->get_times = live_source_times;
    make_seekable(klass);
    source->start = source->stop = [](GstBaseSrc* src) -> gboolean {
      self(src).stream_.change([](Stream& stream) { stream = {}; });
      return TRUE;
    };
    source->set_caps = [](GstBaseSrc* src, GstCaps* caps) -> gboolean {
      return self(src).attempt([&] { self(src).set_info(audio_info(caps)); });
    };
    source->query = [](GstBaseSrc* src, GstQuery* query) -> gboolean {
      return self(src).answer(query) || parent()->query(src, query);
    };
    source->do_seek = [](GstBaseSrc* src, GstSegment* segment) -> gboolean {
      return self(src).seek(*segment);
    };
    source->create = [](GstBaseSrc* src, guint64, guint, GstBuffer** buffer) {
      return self(src).guard(GST_FLOW_ERROR, [&] { return self(src).create(buffer); });
    };
  }

 private:
  struct Settings {
    StartTime start;
    FrameRate rate;
    guint user_bits = 0;
    double level_dbfs = -18;
    int channel = -1;
    bool is_live = false;
  };
  struct Stream {
    std::optional<GstAudioInfo> info;
    GstSegment segment{};
    GstClockTime position = 0;  // A time, because the sample rate may change.
    bool follows_on = false;    // From the last buffer.
  };
  // The code's place against the time of day.
  struct Jam {
    StartTime::Clock zone;
    FrameRate rate;
    int sample_rate;
    int64_t lateness_ns = 0;  // The base class stamps a live stream from when it starts.
    guint64 phase = 0;        // The samples of a word that lie before the stream's first.
    Timecode start = {};
    WallClock wall = {};
    TimeOfDay count = {};
  };

  static LtcSource& self(GstBaseSrc* source) { return of<LtcSource>(source); }
  GstBaseSrc* base() const { return GST_BASE_SRC_CAST(element()); }

  void property_changed(const GParamSpec* property) override {
    if (g_str_equal(property->name, "is-live")) {
      gst_base_src_set_live(base(), settings_.get().is_live);
    } else if (g_str_equal(property->name, "framerate")) {
      gst_element_post_message(element(), gst_message_new_latency(GST_OBJECT(element())));
    }
  }

  void set_info(const GstAudioInfo& info) {
    stream_.change([&](Stream& stream) { stream.info = info; });
  }

  bool seek(GstSegment& segment) {
    if (!begin_source_seek(base(), segment)) return false;
    stream_.change([&](Stream& stream) {
      stream.segment = segment;
      stream.position = segment.position;
      stream.follows_on = false;
    });
    return true;
  }

  bool answer(GstQuery* query) const {
    const Settings settings = settings_.get();
    const auto time_of = [&](guint64 frames) {
      return gst_util_uint64_scale_ceil(frames, settings.rate.denominator * GST_SECOND,
                                        settings.rate.numerator);
    };
    GstFormat from = GST_FORMAT_UNDEFINED;
    GstFormat to = GST_FORMAT_UNDEFINED;
    gint64 value = 0;
    switch (GST_QUERY_TYPE(query)) {
      case GST_QUERY_LATENCY:
        gst_query_set_latency(query, settings.is_live, time_of(1), GST_CLOCK_TIME_NONE);
        return true;
      case GST_QUERY_DURATION:
        gst_query_parse_duration(query, &to, nullptr);
        if (to != GST_FORMAT_TIME || base()->num_buffers < 0) return false;
        gst_query_set_duration(query, to, static_cast<gint64>(time_of(base()->num_buffers)));
        return true;
      case GST_QUERY_CONVERT: {
        gst_query_parse_convert(query, &from, &value, &to, nullptr);
        const std::optional<GstAudioInfo> info = stream_.get().info;
        gint64 converted = 0;
        if (!info || !gst_audio_info_convert(&*info, from, value, to, &converted)) return false;
        gst_query_set_convert(query, from, value, to, converted);
        return true;
      }
      default:
        return false;
    }
  }

  GstFlowReturn create(GstBuffer** result) {
    const Stream stream = stream_.get();
    if (!stream.info) return GST_FLOW_NOT_NEGOTIATED;
    const GstAudioInfo& info = *stream.info;
    check_properties();
    const Settings settings = settings_.get();
    check_channel(info, settings.channel);

    // Times are rounded down and samples up, so each is the other's inverse.
    const auto time_of = [&](guint64 n) { return gst_util_uint64_scale(n, GST_SECOND, info.rate); };
    const auto sample_at = [&](GstClockTime time) {
      return gst_util_uint64_scale_ceil(time, info.rate, GST_SECOND);
    };
    const bool reverse = stream.segment.rate < 0;
    guint64 first = sample_at(reverse ? stream.segment.start : stream.position);
    guint64 end = sample_at(
        std::min<GstClockTime>(reverse ? stream.position : stream.segment.stop, G_MAXINT64));
    if (first >= end) return GST_FLOW_EOS;
    const guint64 next_sample = reverse ? end - 1 : first;
    follow_clock(settings, stream, next_sample);
    const guint64 phase = jam_ ? jam_->phase : 0;
    const LtcSignal signal(jam_ ? jam_->start : settings.start.timecode, settings.rate,
                           settings.user_bits, info.rate);
    const guint64 frame = signal.frame_at(next_sample + phase);
    first = std::max(first + phase, signal.first_sample(frame)) - phase;
    end = std::min(end, signal.first_sample(frame + 1) - phase);

    wave_.resize(end - first);
    signal.render(first + phase, wave_);
    BufferPtr buffer =
        pack_audio(info, wave_, std::pow(10, settings.level_dbfs / 20), settings.channel);
    buffer->pts = time_of(first);
    buffer->duration = time_of(end) - time_of(first);
    buffer->offset = first;
    buffer->offset_end = end;
    stream_.change([&](Stream& next) {
      next.position = time_of(reverse ? first : end);
      next.follows_on = true;
    });
    *result = buffer.release();
    return GST_FLOW_OK;
  }

  // The words begin in step with the clock. After that only their numbers are put right, and only
  // between words, so that the signal is never broken.
  void follow_clock(const Settings& settings, const Stream& stream, guint64 sample) {
    const StartTime::Clock zone = settings.start.clock;
    if (zone == StartTime::Clock::none) return jam_.reset();
    const int sample_rate = stream.info.value().rate;
    const int frames = counts_frame_pairs(settings.rate) ? 2 : 1;
    const FrameRate word_rate = {settings.rate.numerator / frames, settings.rate.denominator};
    const double word_samples = 1.0 * sample_rate * word_rate.denominator / word_rate.numerator;
    const auto running_time = [&](double at) {
      const double since =
          at / sample_rate * GST_SECOND - static_cast<double>(stream.segment.start);
      return static_cast<int64_t>(std::clamp(since, -4e18, 4e18));
    };
    const auto time_at = [&](double at) {
      return jam_->wall.time_at(element(), running_time(at) + jam_->lateness_ns, settings.is_live,
                                zone);
    };

    const bool is_new = !stream.follows_on || !jam_ || jam_->zone != zone ||
                        jam_->rate != settings.rate || jam_->sample_rate != sample_rate;
    const auto here = static_cast<double>(sample);
    if (is_new) {
      jam_ = Jam{zone, settings.rate, sample_rate};
      if (const auto now = current_running_time(element()); now && settings.is_live) {
        jam_->lateness_ns = *now - running_time(here);
      }
      const double words = jam_->count.position(time_at(here), word_rate) - here / word_samples;
      jam_->phase = std::lrint((words - std::floor(words)) * word_samples);
    }
    const LtcSignal words({}, word_rate, 0, sample_rate);
    const guint64 word = words.frame_at(sample + jam_->phase);
    if (!is_new && words.first_sample(word) != sample + jam_->phase) return;
    const double middle =
        (static_cast<double>(word) + 0.5) * word_samples - static_cast<double>(jam_->phase);
    jam_->start = jam_->count.start(static_cast<int64_t>(word), time_at(middle), word_rate);
    jam_->start.frames *= frames;
  }

  Locked<Settings> settings_;
  Locked<Stream> stream_;  // Queries read it from other threads.

  // The streaming thread's.
  std::vector<double> wave_;
  std::optional<Jam> jam_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(ltcsrc, testsignal::LtcSource)

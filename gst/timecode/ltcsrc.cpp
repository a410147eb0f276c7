// ltcsrc: linear timecode as audio, one frame to a buffer.
//
//   gst-launch-1.0 ltcsrc start=10:00:00:00 framerate=25/1 num-buffers=250 ! wavenc
//     ! filesink location=ltc.wav

#include <gst/base/gstpushsrc.h>

#include <algorithm>
#include <cmath>

#include "common/timecode/ltc/ltc_signal.h"
#include "gst/base/stream/times.h"
#include "gst/timecode/ltc_audio.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

constexpr int kUsualSampleRate = 48000;

GstBaseSrcClass* parent() { return class_of<GstBaseSrcClass>(GST_TYPE_PUSH_SRC); }

GstCaps* fixate(GstBaseSrc* source, GstCaps* caps) {
  caps = gst_caps_make_writable(gst_caps_truncate(caps));
  GstStructure* fields = gst_caps_get_structure(caps, 0);
  gst_structure_fixate_field_string(fields, "format", GST_AUDIO_NE(S16));
  gst_structure_fixate_field_nearest_int(fields, "rate", kUsualSampleRate);
  gst_structure_fixate_field_nearest_int(fields, "channels", 1);
  int channels = 1;
  gst_structure_get_int(fields, "channels", &channels);
  if (channels > 2 && !gst_structure_has_field(fields, "channel-mask")) {
    gst_structure_set(fields, "channel-mask", GST_TYPE_BITMASK, guint64{0}, nullptr);
  }
  return parent()->fixate(source, caps);
}

class LtcSource : public Element {
 public:
  static constexpr const char* kTypeName = "GstLtcSrc";
  static GType parent_type() { return GST_TYPE_PUSH_SRC; }

  explicit LtcSource(GstElement* element) : Element(element) {
    gst_base_src_set_format(base(), GST_FORMAT_TIME);
  }

  static void class_init(GstElementClass* klass) {
    describe(klass, "LTC source", "Source/Audio", "Makes SMPTE 12M linear timecode");
    add_pad(klass, GST_PAD_SRC, ltc_caps("interleaved"));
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
    source->fixate = fixate;
    source->get_times = live_source_times;
    source->is_seekable = [](GstBaseSrc*) -> gboolean { return TRUE; };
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
    Timecode start;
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
    if (!begin_source_seek(segment)) return false;
    stream_.change([&](Stream& stream) {
      stream.segment = segment;
      stream.position = segment.position;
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
    const LtcSignal signal(settings.start, settings.rate, settings.user_bits, info.rate);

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
    const guint64 frame = signal.frame_at(reverse ? end - 1 : first);
    first = std::max(first, signal.first_sample(frame));
    end = std::min(end, signal.first_sample(frame + 1));

    wave_.resize(end - first);
    signal.render(first, wave_);
    BufferPtr buffer =
        pack_audio(info, wave_, std::pow(10, settings.level_dbfs / 20), settings.channel);
    buffer->pts = time_of(first);
    buffer->duration = time_of(end) - time_of(first);
    buffer->offset = first;
    buffer->offset_end = end;
    stream_.change([&](Stream& next) { next.position = time_of(reverse ? first : end); });
    *result = buffer.release();
    return GST_FLOW_OK;
  }

  Locked<Settings> settings_;
  Locked<Stream> stream_;     // Queries read it from other threads.
  std::vector<double> wave_;  // The streaming thread's.
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(ltcsrc, testsignal::LtcSource)

// ltcparse: passes audio on, and posts a message for each word of linear timecode in it.
//
//   gst-launch-1.0 -m filesrc location=take.wav ! wavparse ! ltcparse ! fakesink

#include <gst/base/gstbasetransform.h>

#include <cmath>

#include "common/timecode/ltc/ltc_reader.h"
#include "common/timecode/ltc/ltc_signal.h"
#include "gst/base/properties.h"
#include "gst/base/stream/messages.h"
#include "gst/base/stream/times.h"
#include "gst/timecode/ltc_audio.h"

namespace testsignal {
namespace {

// Timestamps that stray further than this from the count of samples mean that audio is missing.
constexpr GstClockTimeDiff kMaxTimestampError = 20 * GST_MSECOND;

class LtcParse : public Element {
 public:
  static constexpr const char* kTypeName = "GstLtcParse";
  static GType parent_type() { return GST_TYPE_BASE_TRANSFORM; }

  explicit LtcParse(GstElement* element) : Element(element) {
    gst_base_transform_set_passthrough(base(), TRUE);
    gst_base_transform_set_gap_aware(base(), TRUE);
  }

  static void class_init(GstElementClass* klass) {
    describe(klass, "LTC reader", "Filter/Analyzer/Audio",
             "Reads SMPTE 12M linear timecode, and finds its channel and rate");
    const std::string caps = ltc_caps("{interleaved, non-interleaved}");
    add_pad(klass, GST_PAD_SINK, caps);
    add_pad(klass, GST_PAD_SRC, caps);
    Properties(klass, &LtcParse::settings_)
        .number(&Settings::channel, "channel", "The channel to read, from 0 (-1 = find it)", -1,
                kMaxLtcChannels - 1)
        .flag(&Settings::post_messages, "post-messages", "Post the words and the summary");

    GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
    transform->start = transform->stop = [](GstBaseTransform* trans) -> gboolean {
      self(trans).stretch_.reset();
      self(trans).totals_ = {};
      self(trans).info_ = {};
      return TRUE;
    };
    transform->set_caps = [](GstBaseTransform* trans, GstCaps* caps, GstCaps*) -> gboolean {
      return self(trans).attempt([&] { self(trans).set_info(audio_info(caps)); });
    };
    transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
      self(trans).attempt([&] { self(trans).handle_event(event); });
      return class_of<GstBaseTransformClass>(GST_TYPE_BASE_TRANSFORM)->sink_event(trans, event);
    };
    transform->transform_ip = [](GstBaseTransform* trans, GstBuffer* buffer) {
      return self(trans).attempt([&] { self(trans).read(buffer); }) ? GST_FLOW_OK : GST_FLOW_ERROR;
    };
  }

 private:
  struct Settings {
    int channel = -1;
    bool post_messages = true;
  };
  // Audio without a break. Its samples are counted from its own start.
  struct Stretch {
    LtcReader reader;
    int channel;
    guint64 offset;  // Of its first sample in the stream.
    gint64 samples = 0;
    gint64 stamped_sample = 0;  // The latest that came with a timestamp.
    GstClockTime stamp = GST_CLOCK_TIME_NONE;
  };
  struct Totals {
    guint64 next_offset = 0;
    uint64_t words = 0;
    Timecode first;
    Timecode last;
  };

  static LtcParse& self(GstBaseTransform* transform) { return of<LtcParse>(transform); }
  GstBaseTransform* base() const { return GST_BASE_TRANSFORM_CAST(element()); }

  void set_info(const GstAudioInfo& info) {
    if (info.rate != info_.rate || info.channels != info_.channels) end_stretch();
    info_ = info;
  }

  void handle_event(const GstEvent* event) {
    switch (GST_EVENT_TYPE(event)) {
      case GST_EVENT_FLUSH_STOP:
        stretch_.reset();
        break;
      case GST_EVENT_SEGMENT:
      case GST_EVENT_GAP:
        end_stretch();
        break;
      case GST_EVENT_EOS:
        end_stretch();
        post_summary();
        break;
      default:
        break;
    }
  }

  void read(GstBuffer* buffer) {
    // The base class asks for no caps in passthrough.
    if (info_.rate == 0) throw Error(Error::Cause::format, "Audio came before its caps");
    const int channel = settings_.get().channel;
    check_channel(info_, channel);
    if (stretch_ && (stretch_->channel != channel || breaks_stretch(buffer))) end_stretch();
    const int channels = channel < 0 ? info_.channels : 1;
    if (!stretch_) stretch_ = Stretch{LtcReader(info_.rate, channels), channel, offset_of(buffer)};
    if (GST_BUFFER_PTS_IS_VALID(buffer)) {
      stretch_->stamped_sample = stretch_->samples;
      stretch_->stamp = buffer->pts;
    }
    unpack_audio(info_, buffer, channel, samples_);
    stretch_->samples += static_cast<gint64>(samples_.size()) / channels;
    totals_.next_offset = stretch_->offset + stretch_->samples;
    for (const LtcWord& word : stretch_->reader.read(samples_)) post(*stretch_, word);
  }

  bool breaks_stretch(const GstBuffer* buffer) const {
    const GstClockTime due = time_of(*stretch_, stretch_->samples);
    return GST_BUFFER_IS_DISCONT(buffer) ||
           (GST_BUFFER_PTS_IS_VALID(buffer) && GST_CLOCK_TIME_IS_VALID(due) &&
            std::abs(GST_CLOCK_DIFF(due, buffer->pts)) > kMaxTimestampError);
  }

  void end_stretch() {
    if (!stretch_) return;
    for (const LtcWord& word : stretch_->reader.finish()) post(*stretch_, word);
    stretch_.reset();
  }

  // From the stream time, so that a word has the same offset after a seek.
  guint64 offset_of(const GstBuffer* buffer) const {
    const GstClockTime time = stream_time(base()->segment, buffer->pts);
    return GST_CLOCK_TIME_IS_VALID(time) ? gst_util_uint64_scale_round(time, info_.rate, GST_SECOND)
                                         : totals_.next_offset;
  }

  GstClockTime time_of(const Stretch& stretch, gint64 sample) const {
    if (!GST_CLOCK_TIME_IS_VALID(stretch.stamp)) return GST_CLOCK_TIME_NONE;
    const gint64 ahead = sample - stretch.stamped_sample;
    const GstClockTime apart = gst_util_uint64_scale_round(std::abs(ahead), GST_SECOND, info_.rate);
    return ahead >= 0 ? stretch.stamp + apart : stretch.stamp - std::min(apart, stretch.stamp);
  }

  void post(const Stretch& stretch, const LtcWord& word) {
    if (totals_.words++ == 0) totals_.first = word.timecode;
    totals_.last = word.timecode;
    if (!settings_.get().post_messages) return;

    const auto first_sample = static_cast<gint64>(std::max(0.0, std::ceil(word.start)));
    Record record;
    record.set("timecode", to_string(word.timecode));
    if (word.user_bits) record.set("user-bits", *word.user_bits);
    record.set("channel", static_cast<uint32_t>(std::max(stretch.channel, word.channel)));
    record.set("sample-offset", uint64_t{stretch.offset + first_sample});
    set_times(record, base()->segment, time_of(stretch, first_sample));
    record.set("duration", static_cast<uint64_t>(word.length / info_.rate * GST_SECOND));
    record.set("framerate", info_.rate / word.length);
    record.set("level", 20 * std::log10(word.level));
    post_record(element(), "ltc", record);
  }

  void post_summary() {
    Record summary;
    summary.set("words", totals_.words);
    if (totals_.words > 0) {
      summary.set("first-timecode", to_string(totals_.first));
      summary.set("last-timecode", to_string(totals_.last));
    }
    totals_ = {};
    if (settings_.get().post_messages) post_record(element(), "ltc-summary", summary);
  }

  Locked<Settings> settings_;

  // The streaming thread's.
  GstAudioInfo info_{};
  std::optional<Stretch> stretch_;
  Totals totals_;
  std::vector<float> samples_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(ltcparse, testsignal::LtcParse)

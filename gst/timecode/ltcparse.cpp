// ltcparse: passes audio on, and reports each word of linear timecode in it, the gaps and jumps
// between them, and the timecode of the first sample.
//
//   gst-launch-1.0 -m filesrc location=take.wav ! wavparse ! ltcparse ! fakesink

#include <cmath>
#include <utility>

#include "common/timecode/ltc/ltc_log.h"
#include "common/timecode/ltc/ltc_reader.h"
#include "common/timecode/ltc/ltc_signal.h"
#include "gst/base/stream/audio.h"
#include "gst/base/stream/times.h"
#include "gst/timecode/stream_reporter.h"

namespace testsignal {
namespace {

// Timestamps that stray further than this from the count of samples mean that audio is missing.
constexpr GstClockTimeDiff kMaxTimestampError = 20 * GST_MSECOND;

// So long a silence is a fault even if no word ever follows it.
constexpr double kLostSeconds = 2;

constexpr Field kFields[] = {
    {"user-bits", Hold::latest},
    {"channel", Hold::latest},
    {"sample-offset", Hold::lowest},
    {"framerate", Hold::latest},
    {"level", Hold::lowest},
    {"reverse", Hold::highest},
    {"speed", Hold::farthest, nullptr, 1},
    {"count-rate", Hold::latest},
    {"dropped", Hold::sum},
    {"gaps", Hold::sum},
    {"jumps", Hold::sum},
    {"repeated", Hold::sum},
    {"words", Hold::latest},
    {"first-timecode", Hold::latest},
    {"last-timecode", Hold::latest},
    {"start-timecode", Hold::latest},
    {"start-fraction", Hold::latest},
    {"start-stream-time", Hold::latest},
};

class LtcParse : public StreamReporter {
 public:
  static constexpr const char* kTypeName = "GstLtcParse";
  explicit LtcParse(GstElement* element) : StreamReporter(element, "ltc", kFields) {}

  static void class_init(GstElementClass* klass) {
    describe(klass, "LTC reader", "Filter/Analyzer/Audio",
             "Reads SMPTE 12M linear timecode at any speed, and reports its gaps and jumps");
    StreamReporter::class_init(
        klass, audio_caps("{interleaved, non-interleaved}", kMinLtcSampleRate, kMaxLtcSampleRate,
                          kMaxLtcChannels));
    Properties(klass, &LtcParse::settings_)
        .number(&Settings::channel, "channel", "The channel to read, from 0 (-1 = find it)", -1,
                kMaxLtcChannels - 1)
        .flag(
            &Settings::accept_lone_words, "accept-lone-words",
            "Believe a clean word that no run of words confirms; damage can then give a wrong one");
  }

 private:
  struct Settings {
    int channel = -1;
    bool accept_lone_words = false;
    bool operator==(const Settings&) const = default;
  };
  // Audio without a break. Its samples are counted from its own start.
  struct Stretch {
    LtcReader reader;
    Settings settings;
    guint64 offset;  // Of its first sample in the stream.
    gint64 samples = 0;
    gint64 stamped_sample = 0;  // The latest that came with a timestamp.
    GstClockTime stamp = GST_CLOCK_TIME_NONE;
  };
  struct Totals {
    guint64 next_offset = 0;
    uint64_t words = 0;
    LtcLog log;
    bool follows_on = false;  // The next audio belongs after the last.
    double heard_until = 0;   // These two are seconds of stream time.
    double last_sign = 0;     // Of LTC, or else the start.
  };

  void set_caps(const GstCaps* caps) override {
    const GstAudioInfo info = audio_info(caps);
    if (info.rate != info_.rate || info.channels != info_.channels) end_stretch();
    info_ = info;
  }

  void forget() override { stretch_.reset(); }

  void end_part() override {
    end_stretch();
    totals_.follows_on = false;
  }

  void pass_gap(GstClockTime timestamp, GstClockTime duration) override {
    end_stretch();
    const GstClockTime time = stream_time(segment(), timestamp);
    if (!GST_CLOCK_TIME_IS_VALID(time) || !GST_CLOCK_TIME_IS_VALID(duration)) return;
    begin_at(static_cast<double>(time) / GST_SECOND);
    hear_until((static_cast<double>(time) + static_cast<double>(duration)) / GST_SECOND);
  }

  void read(GstBuffer* buffer) override {
    // The base class asks for no caps in passthrough.
    if (!gst_pad_has_current_caps(GST_BASE_TRANSFORM_SINK_PAD(element()))) {
      throw Error(Error::Cause::format, "Audio came before its caps");
    }
    const Settings settings = settings_.get();
    check_channel(info_, settings.channel);
    if (stretch_ && (stretch_->settings != settings || breaks_stretch(buffer))) end_stretch();
    const int channels = settings.channel < 0 ? info_.channels : 1;
    if (!stretch_) {
      stretch_ = Stretch{LtcReader(info_.rate, channels, settings.accept_lone_words), settings,
                         offset_of(buffer)};
      begin_at(seconds_at(*stretch_, 0));
    }
    Stretch& stretch = *stretch_;
    if (GST_BUFFER_PTS_IS_VALID(buffer)) {
      stretch.stamped_sample = stretch.samples;
      stretch.stamp = buffer->pts;
    }
    unpack_audio(info_, buffer, settings.channel, samples_);
    stretch.samples += static_cast<gint64>(samples_.size()) / channels;
    totals_.next_offset = stretch.offset + stretch.samples;
    for (const LtcWord& word : stretch.reader.read(samples_)) post_word(stretch, word);
    if (const double sign = stretch.reader.last_sign(); sign > 0) {
      totals_.last_sign = seconds_at(stretch, sign);
    }
    hear_until(seconds_at(stretch, static_cast<double>(stretch.samples)));
  }

  // In reverse playback each piece of audio lies before the last.
  void begin_at(double seconds) {
    if (totals_.follows_on && segment().rate > 0) return;
    totals_.log.begin(seconds);
    totals_.last_sign = seconds;
    totals_.follows_on = true;
  }

  void hear_until(double seconds) {
    totals_.heard_until = seconds;
    if (seconds - totals_.last_sign <= kLostSeconds || !stops_at_violation()) return;
    end_stretch();
    if (totals_.words == 0 || !totals_.log.end(seconds).fault.empty()) end();
  }

  Ending ending() override {
    const Continuity::Step step = totals_.log.end(totals_.heard_until);
    return {counts_with_gaps(step), totals_.words > 0 ? step.fault : "no LTC was found"};
  }

  static Record counts_with_gaps(const Continuity::Step& step) {
    Record counts = counts_of(step);
    counts.set("gaps", uint64_t{step.dropped > 0});
    return counts;
  }

  bool breaks_stretch(const GstBuffer* buffer) const {
    const GstClockTime due = time_of(*stretch_, stretch_->samples);
    return GST_BUFFER_IS_DISCONT(buffer) ||
           (GST_BUFFER_PTS_IS_VALID(buffer) && GST_CLOCK_TIME_IS_VALID(due) &&
            std::abs(GST_CLOCK_DIFF(due, buffer->pts)) > kMaxTimestampError);
  }

  void end_stretch() {
    if (!stretch_) return;
    for (const LtcWord& word : stretch_->reader.finish()) post_word(*stretch_, word);
    stretch_.reset();
  }

  // From the stream time, so that a word has the same offset after a seek.
  guint64 offset_of(const GstBuffer* buffer) const {
    const GstClockTime time = stream_time(segment(), buffer->pts);
    return GST_CLOCK_TIME_IS_VALID(time) ? gst_util_uint64_scale_round(time, info_.rate, GST_SECOND)
                                         : totals_.next_offset;
  }

  GstClockTime time_of(const Stretch& stretch, gint64 sample) const {
    if (!GST_CLOCK_TIME_IS_VALID(stretch.stamp)) return GST_CLOCK_TIME_NONE;
    const gint64 ahead = sample - stretch.stamped_sample;
    const GstClockTime apart = gst_util_uint64_scale_round(std::abs(ahead), GST_SECOND, info_.rate);
    return ahead >= 0 ? stretch.stamp + apart : stretch.stamp - std::min(apart, stretch.stamp);
  }

  double seconds_at(const Stretch& stretch, double sample) const {
    return (static_cast<double>(stretch.offset) + sample) / info_.rate;
  }

  void post_word(const Stretch& stretch, const LtcWord& word) {
    ++totals_.words;
    LtcWord timed = word;
    timed.start = seconds_at(stretch, word.start);
    timed.length = word.length / info_.rate;
    const Continuity::Step step = totals_.log.add(timed);

    const auto first_sample = static_cast<gint64>(std::max(0.0, std::ceil(word.start)));
    Record values;
    if (word.user_bits) values.set("user-bits", *word.user_bits);
    values.set("channel", static_cast<uint32_t>(std::max(stretch.settings.channel, word.channel)));
    values.set("sample-offset", uint64_t{stretch.offset + first_sample});
    values.set("framerate", 1 / timed.length);
    values.set("level", 20 * std::log10(word.level));
    values.set("reverse", word.reverse);
    if (word.counting) {
      const double play = word.counting->nominal() / (word.timecode.drop_frame ? 1.001 : 1);
      values.set("speed", 1 / timed.length / play);
      values.set("count-rate", static_cast<uint32_t>(word.counting->nominal()));
    }
    values.set_all(counts_with_gaps(step));
    post(std::move(values), step.fault, time_of(stretch, first_sample), to_string(word.timecode),
         static_cast<GstClockTime>(timed.length * GST_SECOND));
  }

  void summarise(Record& summary) override {
    StreamReporter::summarise(summary);
    const Totals totals = std::exchange(totals_, {});
    summary.set("words", totals.words);
    if (const std::optional<LtcLog::Start> start = totals.log.start()) {
      summary.set("start-timecode", to_string(start->timecode));
      summary.set("start-fraction", start->fraction);
      summary.set("start-stream-time", static_cast<uint64_t>(std::round(start->time * GST_SECOND)));
    }
  }

  // Scripts match these at the head of a printed message.
  void arrange(Record& record) const override {
    Record arranged;
    for (const char* name : {"words", "first-timecode", "last-timecode", "timecode", "user-bits",
                             "channel", "sample-offset"}) {
      if (const Value* value = record.find(name)) arranged.set(name, *value);
    }
    arranged.set_all(record);
    record = std::move(arranged);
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

// chainanalyzer: says what a chain did to the test card's picture, colour, time and sound.
//
//   gst-launch-1.0 -m testcardsrc duration=2000000000 ! x264enc ! avdec_h264 ! chainanalyzer !
//   fakesink

#include <condition_variable>

#include "common/card/chain_judge.h"
#include "gst/base/fields/field_weaver.h"
#include "gst/base/stream/audio.h"
#include "gst/base/stream/times.h"
#include "gst/card/chain_properties.h"
#include "gst/card/chain_records.h"
#include "gst/card/pad_pair.h"

namespace testsignal {
namespace {

// At the end of the pictures, the sound is waited for as long as it keeps coming.
constexpr std::chrono::seconds kStalled(2);
constexpr double kMostSoundLag = 11;
// A live pipeline with on-violation=error gives up on the card after so long.
constexpr double kSecondsToFind = 5;

std::optional<double> running_seconds(const GstSegment& segment, GstClockTime timestamp) {
  if (segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(timestamp)) return std::nullopt;
  guint64 size = 0;
  const int sign = gst_segment_to_running_time_full(&segment, GST_FORMAT_TIME, timestamp, &size);
  return sign != 0 ? std::optional(sign * static_cast<double>(size) / GST_SECOND) : std::nullopt;
}

GstCaps* caps_in(GstEvent* event) {
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  return caps;
}

// From the start, or a summary, to the next summary.
struct Session {
  ChainJudge judge;
  bool live = false;
  bool trick_play = false;
  bool sought = false;
  std::optional<bool>
      joined;  // The first frame's timestamp says that it is not the stream's first.
  bool at_end = false;
  bool ended = false;
  double stream_lead = 0;
  double video_time = 0;
  double audio_time = 0;
  uint64_t audio_buffers = 0;
  bool audio_stalled = false;
  Record faults;
  std::string violation;
};

class ChainAnalyzer : public ChainProperties {
 public:
  static constexpr const char* kTypeName = "GstChainAnalyzer";
  static GType parent_type() { return GST_TYPE_ELEMENT; }

  explicit ChainAnalyzer(GstElement* element)
      : ChainProperties(element, "chain", chain_fields()),
        video_(element, "video",
               {[this](GstBuffer* buffer) { return watch([&] { take_video(buffer); }); },
                [this](GstEvent* event) { return attempt([&] { take_video(event); }); },
                {}}),
        audio_(element, "audio",
               {[this](GstBuffer* buffer) { return watch([&] { take_audio(buffer); }); },
                [this](GstEvent* event) { return attempt([&] { take_audio(event); }); },
                [this] { audio_is_downstream_ = false; }}) {}

  static void class_init(GstElementClass* klass) {
    ChainProperties::class_init(klass);
    describe(klass, "Chain analyzer", "Filter/Analyzer/Video",
             "Reads the test card and its sound, and names what the chain changed and what it got "
             "wrong");
    PadPair::add_templates(klass, "video", any_video_caps());
    PadPair::add_templates(klass, "audio",
                           audio_caps("{interleaved, non-interleaved}", kMinSoundRate,
                                      kMaxSoundRate, kMaxHeardChannels));
    klass->change_state = [](GstElement* element, GstStateChange change) {
      return of<ChainAnalyzer>(element).change_state(change);
    };
  }

 private:
  using Lock = std::unique_lock<std::mutex>;

  GstStateChangeReturn change_state(GstStateChange change) {
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED && !attempt([&] { start(); }))
      return GST_STATE_CHANGE_FAILURE;
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) set_flushing(true);
    playing_ = GST_STATE_TRANSITION_NEXT(change) == GST_STATE_PLAYING;
    const GstStateChangeReturn result =
        class_of<GstElementClass>(GST_TYPE_ELEMENT)->change_state(element(), change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
      const Lock lock(mutex_);
      stop_reporting();
      weaver_ = {};
      session_.reset();
    }
    return result;
  }

  void start() {
    const Lock lock(mutex_);
    session_.emplace();
    flushing_ = failed_ = audio_ended_ = false;
    caps_.reset();
    sound_.reset();
    gst_segment_init(&video_segment_, GST_FORMAT_UNDEFINED);
    audio_segment_ = video_segment_;
    start_reporting();
    session_.emplace();
  }

  void set_flushing(bool flushing) {
    const Lock lock(mutex_);
    flushing_ = flushing;
    progress_.notify_all();
  }

  // After an error nothing more is measured, and there is no summary.
  template <class Body>
  bool watch(const Body& body) {
    if (!failed_ && !attempt(body)) failed_ = true;
    return !failed_;
  }

  ChainJudge::Circumstances circumstances(const ChainSettings& chosen) const {
    const bool live = session_->live;
    const bool whole = !live && !chosen.partial && !session_->sought;
    return {.limits = chosen.limits(),
            .expects_sound = chosen.require_audio || gst_pad_is_linked(audio_.sink()),
            .live = live,
            .trick_play = session_->trick_play,
            .ends = {whole && !session_->joined.value_or(false), whole},
            .threads = chosen.threads};
  }

  void take_video(GstBuffer* buffer) {
    if (is_empty_gap(buffer)) return;
    if (!caps_) throw Error(Error::Cause::format, "video came before its caps");
    check_properties();
    if (caps_->has_single_fields()) {
      weaver_.add(*caps_, buffer, video_segment_, [this](const auto& woven) {
        if (woven.whole) take_frame(woven.frame, woven.buffer);
      });
    } else {
      take_frame(MappedFrame(*caps_, buffer, GST_MAP_READ).frame(), buffer);
    }
  }

  void take_frame(const Frame& frame, GstBuffer* buffer) {
    const int64_t clock_us = g_get_real_time();
    const std::optional<CardFrame> read = reader_->read(frame);
    if (!asked_live_) live_ = video_.is_live();
    asked_live_ = true;
    const ChainSettings chosen = settings();
    const std::optional<double> time = running_seconds(video_segment_, GST_BUFFER_PTS(buffer));
    const GstClockTime in_stream = stream_time(video_segment_, GST_BUFFER_PTS(buffer));

    const Lock lock(mutex_);
    Session& session = resume();
    session.live = live_;
    session.trick_play = video_segment_.rate * video_segment_.applied_rate != 1;
    unknown_version_ = reader_->unknown_version();
    session.video_time = time.value_or(session.video_time);
    if (time && GST_CLOCK_TIME_IS_VALID(in_stream))
      session.stream_lead = static_cast<double>(in_stream) / GST_SECOND - *time;
    Reading reading = {session.judge.add_frame(frame, read, time, clock_us, circumstances(chosen)),
                       {}};
    if (const auto* source_time = std::get_if<double>(reading.values.find("source-time"));
        source_time != nullptr && !session.joined) {
      session.joined = *source_time > 0 &&
                       std::abs(session.video_time + session.stream_lead - *source_time) < 0.05;
    }
    if (!read || read->survey) {
      const Verdict verdict =
          session.judge.found() || session.judge.seconds_of_pictures() < kSecondsToFind
              ? session.judge.verdict_so_far(circumstances(chosen))
              : not_found();
      session.violation =
          write_faults(verdict, {chosen.allowed, session.stream_lead}, session.faults);
    }
    reading.values.set_all(session.faults);
    reading.violation = session.violation;
    report(std::move(reading), moment_of(buffer, video_segment_, caps_->format.frame_rate));
  }

  // A stream that goes on after its summary is judged anew.
  Session& resume() {
    if (session_->ended) {
      session_.emplace();
      if (sound_) session_->judge.set_sound_format(sound_->rate, sound_->channels);
    }
    return *session_;
  }

  Verdict not_found() const {
    Verdict verdict;
    verdict.add(Fault::not_found, -session_->stream_lead,
                unknown_version_ > 0
                    ? text("the test card is of version %d, and this release reads up to %d",
                           unknown_version_, kCardVersion)
                    : "no frame holds the test card");
    return verdict;
  }

  void take_video(GstEvent* event) {
    switch (GST_EVENT_TYPE(event)) {
      case GST_EVENT_CAPS:
        weaver_.reset();
        caps_.reset();
        caps_.emplace(caps_in(event));
        reader_.emplace(caps_->format);
        asked_live_ = false;
        break;
      case GST_EVENT_FLUSH_START:
        set_flushing(true);
        break;
      case GST_EVENT_FLUSH_STOP: {
        weaver_.reset();
        const Lock lock(mutex_);
        flushing_ = failed_ = false;
        resume().sought = true;
        session_->judge.restart_pictures();
        break;
      }
      case GST_EVENT_SEGMENT: {
        const GstSegment old = video_segment_;
        gst_event_copy_segment(event, &video_segment_);
        if (old.format == GST_FORMAT_UNDEFINED || gst_segment_is_equal(&old, &video_segment_))
          break;
        const Lock lock(mutex_);
        close_interval();
        session_->judge.restart_pictures();
        break;
      }
      case GST_EVENT_EOS:
        end_video();
        break;
      default:
        break;
    }
  }

  void end_video() {
    Lock lock(mutex_);
    Session& session = *session_;
    const double lag = session.live ? 0 : kMostSoundLag;
    while (session.judge.found() && gst_pad_is_linked(audio_.sink()) && !audio_ended_ &&
           !flushing_ && !failed_ && !session.audio_stalled &&
           session.audio_time < session.video_time + lag) {
      const uint64_t seen = session.audio_buffers;
      const bool moved = progress_.wait_for(lock, kStalled, [&] {
        return session.audio_buffers != seen || audio_ended_ || flushing_;
      });
      session.audio_stalled = !moved && (playing_ || !audio_is_downstream_);
    }
    if (flushing_ || failed_ || session.ended) return;
    session.at_end = true;
    end_stream();
  }

  void take_audio(GstBuffer* buffer) {
    if (!sound_) throw Error(Error::Cause::format, "sound came before its caps");
    unpack_audio(*sound_, buffer, -1, samples_);
    const std::optional<double> time = running_seconds(audio_segment_, GST_BUFFER_PTS(buffer));
    const ChainLimits limits = settings().limits();
    const Lock lock(mutex_);
    audio_is_downstream_ = true;
    Session& session = *session_;
    if (session.ended) return;
    session.judge.add_sound(samples_, time, limits);
    session.audio_time = time.value_or(session.audio_time) +
                         static_cast<double>(samples_.size()) / sound_->channels / sound_->rate;
    ++session.audio_buffers;
    progress_.notify_all();
  }

  void take_audio(GstEvent* event) {
    if (!is_serialized(event)) return;
    const Lock lock(mutex_);
    switch (GST_EVENT_TYPE(event)) {
      case GST_EVENT_CAPS:
        sound_ = audio_info(caps_in(event));
        session_->judge.set_sound_format(sound_->rate, sound_->channels);
        break;
      case GST_EVENT_FLUSH_STOP:
        resume().judge.restart_sound();
        audio_ended_ = false;
        break;
      case GST_EVENT_STREAM_START:
        audio_ended_ = false;
        break;
      case GST_EVENT_SEGMENT:
        gst_event_copy_segment(event, &audio_segment_);
        break;
      case GST_EVENT_EOS:
        audio_ended_ = true;
        progress_.notify_all();
        break;
      default:
        break;
    }
  }

  void summarise(Record& summary) override {
    const ChainSettings chosen = settings();
    ChainJudge::Circumstances now = circumstances(chosen);
    // A violation ends the stream where it is.
    if (!session_->at_end) now.ends = {false, false};
    now.sound_held_up = session_->audio_stalled && audio_is_downstream_;
    Verdict verdict = session_->judge.found() ? session_->judge.final_verdict(now) : not_found();
    summary.set("found", session_->judge.found());
    write_summary(verdict, {chosen.allowed, session_->stream_lead}, summary);
    session_->ended = true;
  }

  // A fault that seemed to stand may have been withdrawn by the end.
  void arrange(Record& record) const override {
    if (const auto* passed = std::get_if<bool>(record.find("passed"));
        passed != nullptr && *passed) {
      record.erase("violation");
      record.set("violations", uint64_t{0});
    }
  }

  std::mutex mutex_;  // For the judge, the reports, and these. It is never held across a push.
  std::condition_variable progress_;
  std::optional<Session> session_;
  std::optional<GstAudioInfo> sound_;  // The audio thread changes it, so may read it freely.
  int unknown_version_ = 0;
  bool flushing_ = false;
  bool audio_ended_ = false;

  std::atomic<bool> failed_ = false;
  std::atomic<bool> playing_ = false;
  std::atomic<bool> audio_is_downstream_ = false;

  // The video thread's.
  std::optional<VideoCaps> caps_;
  std::optional<CardReader> reader_;
  FieldWeaver weaver_;
  GstSegment video_segment_{};
  bool asked_live_ = false;
  bool live_ = false;

  // The audio thread's.
  GstSegment audio_segment_{};
  std::vector<float> samples_;

  PadPair video_;
  PadPair audio_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(chainanalyzer, testsignal::ChainAnalyzer)

#include "cli/media/media_input.h"

#include <filesystem>
#include <map>
#include <utility>

#include "cli/media/pictures.h"
#include "cli/media/sounds.h"
#include "common/text.h"
#include "common/video/format.h"

namespace testsignal::cli {
namespace {

namespace fs = std::filesystem;

constexpr int64_t kSecond = GST_SECOND;
constexpr size_t kMostTracks = 32;
// A network input that is silent for this long has ended, or never begun.
constexpr gint64 kPatienceUs = 10 * G_USEC_PER_SEC;
// A stream that was joined midway starts at a key frame, if one comes within so many packets.
constexpr int kMostPacketsToKey = 600;
constexpr int kMostReadErrors = 100;

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::format, sentence);
}

void check_file(const std::string& path) {
  std::error_code failure;
  const fs::file_status status = fs::status(path, failure);
  // FFmpeg reads a name such as "frame%04d.dpx" as a sequence.
  if (failure && av_filename_number_test(path.c_str()) == 0) refuse(failure.message());
  if (fs::is_directory(status)) refuse("Is a directory");
  if (fs::is_regular_file(status) && fs::is_empty(path, failure)) refuse("it is empty");
}

std::string timecode_in(const AVDictionary* metadata) {
  const AVDictionaryEntry* entry = av_dict_get(metadata, "timecode", nullptr, 0);
  return entry != nullptr ? entry->value : "";
}

CodecPtr open_decoder(const AVStream& stream) {
  const AVCodec* codec = avcodec_find_decoder(stream.codecpar->codec_id);
  if (codec == nullptr) return nullptr;
  CodecPtr decoder(avcodec_alloc_context3(codec));
  if (avcodec_parameters_to_context(decoder.get(), stream.codecpar) < 0) return nullptr;
  decoder->pkt_timebase = stream.time_base;
  decoder->thread_count = 0;
  decoder->max_pixels = int64_t{kMaxSize} * kMaxSize;
  // Frames inherit these, and are to show only what the bitstream says.
  decoder->color_range = AVCOL_RANGE_UNSPECIFIED;
  decoder->colorspace = AVCOL_SPC_UNSPECIFIED;
  decoder->color_trc = AVCOL_TRC_UNSPECIFIED;
  decoder->color_primaries = AVCOL_PRI_UNSPECIFIED;
  decoder->chroma_sample_location = AVCHROMA_LOC_UNSPECIFIED;
  if (avcodec_open2(decoder.get(), codec, nullptr) < 0) return nullptr;
  return decoder;
}

class MediaInput : public Input {
 public:
  MediaInput(const std::string& location, bool with_sound, Cancelled cancelled)
      : cancelled_(std::move(cancelled)) {
    open(location);
    std::vector<Tags> declared;
    for (const AVStream* stream : streams()) declared.push_back(tags_of(*stream));
    av_require(avformat_find_stream_info(file_.get(), nullptr), "its streams cannot be read");
    if (file_->duration > 0) outline.seconds = file_->duration / double{AV_TIME_BASE};
    outline.is_live = is_network_ && !outline.seconds;
    if (file_->start_time != AV_NOPTS_VALUE) {
      start_ns_ = av_rescale(file_->start_time, kSecond, AV_TIME_BASE);
    }
    account.timecode = timecode_in(file_->metadata);
    for (AVStream* stream : streams()) {
      const AVMediaType type = stream->codecpar->codec_type;
      if (account.timecode.empty()) account.timecode = timecode_in(stream->metadata);
      if (type == AVMEDIA_TYPE_AUDIO && with_sound) add_sound(*stream);
      if (type != AVMEDIA_TYPE_VIDEO || (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0) {
        continue;
      }
      add_video(*stream, stream->index < std::ssize(declared) ? declared[stream->index] : Tags());
    }
    outline.has_picture = pictures_.has_value();
    // One demuxer may have several names, such as "mov,mp4,m4a".
    const std::string names = is_format("yuv4mpegpipe") ? "y4m" : file_->iformat->name;
    const std::string container = av_match_ext(location.c_str(), names.c_str()) != 0
                                      ? location.substr(location.rfind('.') + 1)
                                      : names.substr(0, names.find(','));
    if (!container.starts_with("image2") && !container.ends_with("_pipe")) {
      account.coding += " in " + container;
    }
  }

  void read(const Taker& take) override {
    const PacketPtr packet(av_packet_alloc());
    int result = 0;
    for (int errors = 0; errors < kMostReadErrors && result != AVERROR_EOF && !must_stop();) {
      last_data_us_ = g_get_monotonic_time();
      result = av_read_frame(file_.get(), packet.get());
      if (result >= 0) {
        errors = 0;
        const Owned<AVPacket, av_packet_unref> contents(packet.get());
        if (!use(*packet, take)) return;
      } else if (result != AVERROR_EOF && !must_stop()) {
        ++errors;
        is_damaged_ = true;
      }
    }
    const bool ends_damaged = std::exchange(is_damaged_, false);
    for (auto& [index, track] : tracks_) {
      if (!decode(track, nullptr, take)) return;
    }
    if (pictures_ && frames_ == 0 && !cancelled_()) {
      refuse("its video, " + account.coding + ", has no frame that can be decoded");
    }
    if (!outline.is_live && !cancelled_()) judge_length(ends_damaged || is_damaged_);
  }

 private:
  struct Track {
    const AVStream* stream;
    CodecPtr decoder;
    std::optional<SoundMaker> sounds;
    std::optional<int64_t> last_dts_ns;
  };

  std::span<AVStream*> streams() const { return {file_->streams, file_->nb_streams}; }
  bool is_format(const char* name) const { return av_match_name(name, file_->iformat->name) != 0; }
  // Transport and program streams, which may start, jump and end anywhere.
  bool is_stream() const {
    return outline.is_live || (file_->iformat->flags & AVFMT_TS_DISCONT) != 0;
  }
  bool must_stop() const {
    return cancelled_() || (is_network_ && g_get_monotonic_time() - last_data_us_ > kPatienceUs);
  }

  void open(const std::string& location) {
    AVDictionary* options = nullptr;
    const Owned<AVDictionary*, av_dict_free> owner(&options);
    std::string url = location == "-" ? "pipe:0" : location;
    is_network_ = is_uri(location);
    if (!is_network_ && location != "-") {
      check_file(location);
      url = "file:" + location;
      if (fs::exists(location)) av_dict_set(&options, "pattern_type", "none", 0);
      is_network_ = av_match_ext(location.c_str(), "sdp") != 0;
      if (is_network_) av_dict_set(&options, "protocol_whitelist", "file,udp,rtp", 0);
    }
    // A live muxer's first table may lack a stream that starts a moment after the other.
    av_dict_set(&options, "scan_all_pmts", "1", 0);
    AVFormatContext* file = avformat_alloc_context();
    file->interrupt_callback = {
        [](void* self) { return static_cast<MediaInput*>(self)->must_stop() ? 1 : 0; }, this};
    const int result = avformat_open_input(&file, url.c_str(), nullptr, &options);
    file_.reset(file);
    if (must_stop()) refuse(cancelled_() ? "it was interrupted" : "nothing arrived in 10 s");
    if (result == AVERROR_INVALIDDATA || result == AVERROR_EOF ||
        (result == AVERROR(EINVAL) && !is_network_)) {
      refuse("it is in no format that FFmpeg knows, or its header is damaged or missing");
    }
    if (result < 0) refuse(av_reason(result));
    if (is_format("tty")) refuse("it is text");
    // The search for such streams would hold a link's first frames back for five seconds.
    if (is_network_ && is_format("mpegts")) file_->max_analyze_duration = AV_TIME_BASE;
  }

  void add_video(AVStream& stream, const Tags& declared) {
    if (pictures_) return account.note("only the first video stream was checked");
    account.coding = avcodec_get_name(stream.codecpar->codec_id);
    CodecPtr decoder = open_decoder(stream);
    if (!decoder) {
      char tag[AV_FOURCC_MAX_STRING_SIZE] = {};
      refuse(text("FFmpeg cannot decode its video, %s (%s)", account.coding.c_str(),
                  av_fourcc_make_string(tag, stream.codecpar->codec_tag)));
    }
    rate_ = av_guess_frame_rate(file_.get(), &stream, nullptr);
    if (rate_.num <= 0 || rate_.den <= 0) rate_ = {0, 1};
    pictures_.emplace(stream, declared, rate_, account);
    tracks_.emplace(stream.index, Track{&stream, std::move(decoder), std::nullopt, std::nullopt});
  }

  void add_sound(const AVStream& stream) {
    const char* codec = avcodec_get_name(stream.codecpar->codec_id);
    CodecPtr decoder = open_decoder(stream);
    if (!decoder || outline.track_channels.size() == kMostTracks) {
      return account.note(text("a sound track, %s, could not be read", codec));
    }
    if (account.coding.empty()) account.coding = codec;
    const int64_t slack_ns = std::max<int64_t>(2 * to_ns(1, stream), 2 * GST_MSECOND);
    const SoundMaker sounds(static_cast<int>(outline.track_channels.size()), slack_ns);
    outline.track_channels.push_back(stream.codecpar->ch_layout.nb_channels);
    tracks_.emplace(stream.index, Track{&stream, std::move(decoder), sounds, std::nullopt});
  }

  static int64_t to_ns(int64_t ticks, const AVStream& stream) {
    // A damaged file can give any number, and sums of these must not overflow.
    return std::clamp(av_rescale_q(ticks, stream.time_base, kNanoseconds), INT64_MIN / 4,
                      INT64_MAX / 4);
  }

  bool use(AVPacket& packet, const Taker& take) {
    const AVStream& stream = *file_->streams[packet.stream_index];
    const int64_t stamp = packet.pts != AV_NOPTS_VALUE ? packet.pts : packet.dts;
    const AVMediaType type = stream.codecpar->codec_type;
    if (stamp != AV_NOPTS_VALUE && (type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO ||
                                    type == AVMEDIA_TYPE_SUBTITLE)) {
      reached_ns_ = std::max(reached_ns_, to_ns(stamp, stream) + to_ns(packet.duration, stream));
    }
    const auto found = tracks_.find(packet.stream_index);
    if (found == tracks_.end()) return true;
    Track& track = found->second;
    if (!track.sounds) {
      end_of_video_ = packet.pos + packet.size;
      has_key_ = has_key_ || !is_stream() || (packet.flags & AV_PKT_FLAG_KEY) != 0 ||
                 ++packets_before_key_ > kMostPacketsToKey;
      if (!has_key_) return true;
      if (packets_before_key_ > 0 && !outline.is_live) {
        account.note("the pictures before the first key frame were left out");
      }
    }
    if ((packet.flags & AV_PKT_FLAG_CORRUPT) != 0 && !is_stream()) {
      is_damaged_ = true;
      return true;
    }
    if (is_stream()) close_jump(track, packet);
    return decode(track, &packet, take);
  }

  // Where recordings were joined, the clock starts afresh.
  void close_jump(Track& track, AVPacket& packet) {
    if (packet.dts == AV_NOPTS_VALUE) return;
    const AVStream& stream = *track.stream;
    const int64_t dts_ns = to_ns(packet.dts, stream);
    const int64_t step_ns = dts_ns + shift_ns_ - track.last_dts_ns.value_or(dts_ns + shift_ns_);
    if (step_ns < -kSecond / 10 || step_ns > 10 * kSecond) {
      shift_ns_ -= step_ns - to_ns(packet.duration, stream);
      account.note("the timestamps jump; times are counted on across the jump");
    }
    track.last_dts_ns = dts_ns + shift_ns_;
    const int64_t shift = av_rescale_q(shift_ns_, kNanoseconds, stream.time_base);
    packet.dts += shift;
    if (packet.pts != AV_NOPTS_VALUE) packet.pts += shift;
  }

  bool decode(Track& track, const AVPacket* packet, const Taker& take) {
    const AvFramePtr frame(av_frame_alloc());
    bool failed = avcodec_send_packet(track.decoder.get(), packet) < 0;
    for (int errors = 0; errors < kMostReadErrors;) {
      const int result = avcodec_receive_frame(track.decoder.get(), frame.get());
      if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) break;
      if (result < 0) {
        failed = true;
        ++errors;
        continue;
      }
      const std::optional<int64_t> time_ns = time_of(*frame, *track.stream);
      std::optional<Piece> piece =
          track.sounds ? track.sounds->make(*frame, time_ns) : picture(*frame, track, time_ns);
      if (piece && !take(std::move(*piece))) return false;
    }
    // A stream that was joined or left midway has parts of sound frames at its ends.
    if (failed && !(track.sounds && is_stream())) is_damaged_ = true;
    return true;
  }

  // From the start of the file, as a player shows it.
  std::optional<int64_t> time_of(const AVFrame& frame, const AVStream& stream) {
    if (frame.best_effort_timestamp == AV_NOPTS_VALUE) return std::nullopt;
    const int64_t time_ns = to_ns(frame.best_effort_timestamp, stream);
    if (!origin_ns_) {
      // The file's start is rounded to microseconds.
      origin_ns_ = start_ns_ && *start_ns_ < time_ns - 1000 ? *start_ns_ : time_ns;
    }
    return time_ns - *origin_ns_;
  }

  Piece picture(const AVFrame& frame, const Track& track, std::optional<int64_t> stamp_ns) {
    int64_t time_ns = std::max<int64_t>(stamp_ns.value_or(next_picture_ns_), 0);
    int64_t duration_ns = 0;
    if (frames_ == 0) first_picture_ns_ = time_ns;
    if (rate_.num > 0) {
      // Matroska rounds to milliseconds. A time within a tick of its field's is that field's.
      const AVRational field = av_inv_q(av_mul_q(rate_, {2, 1}));
      const int64_t number = av_rescale_q(time_ns - first_picture_ns_, kNanoseconds, field);
      const int64_t exact_ns = first_picture_ns_ + av_rescale_q(number, field, kNanoseconds);
      const int64_t tick_ns = std::min<int64_t>(to_ns(1, *track.stream), GST_MSECOND);
      if (std::abs(exact_ns - time_ns) <= tick_ns && exact_ns >= 0) time_ns = exact_ns;
      duration_ns = av_rescale_q(2 + frame.repeat_pict, field, kNanoseconds);
    }
    // Damage with good frames after it is a fault. At the very end it is a cut.
    if (is_damaged_ && (frames_ > 0 || !is_stream())) {
      ++account.decoding_errors;
      account.damage.add({time_ns / 1e9, (time_ns + duration_ns) / 1e9});
    }
    is_damaged_ = frame.decode_error_flags != 0 || (frame.flags & AV_FRAME_FLAG_CORRUPT) != 0;
    if (frames_++ == 0 && account.timecode.empty()) account.timecode = timecode_in(frame.metadata);
    next_picture_ns_ = time_ns + duration_ns;
    return pictures_->make(frame, time_ns, duration_ns);
  }

  // How long the header says that the file is; 0 where the length is only what was found.
  int64_t promised_ns() const {
    int64_t promised = 0;
    if (is_format("avi")) {
      for (const auto& [index, track] : tracks_) {
        if (!track.sounds) promised = to_ns(track.stream->nb_frames, *track.stream);
      }
    } else if (file_->duration > 0 && (is_format("mov") || is_format("matroska") ||
                                       is_format("mxf") || is_format("flv"))) {
      const bool stated = file_->duration_estimation_method == AVFMT_DURATION_FROM_STREAM;
      promised = stated ? av_rescale(file_->duration, kSecond, AV_TIME_BASE) : 0;
    }
    return promised;
  }

  void judge_length(bool ends_damaged) {
    const int64_t promised = promised_ns();
    if (is_format("yuv4mpegpipe")) ends_damaged |= avio_size(file_->pb) > end_of_video_;
    if (promised - reached_ns_ > std::max(kSecond / 4, promised / 100)) {
      account.cut = text("it is cut short at %.1f s of %.1f s", reached_ns_ / 1e9, promised / 1e9);
    } else if (ends_damaged && is_stream()) {
      account.note("the last frame is incomplete");
    } else if (ends_damaged) {
      account.cut = text("it is cut short or damaged at its end, at %.1f s", reached_ns_ / 1e9);
    }
  }

  Cancelled cancelled_;
  bool is_network_ = false;
  gint64 last_data_us_ = g_get_monotonic_time();
  AvPtr<AVFormatContext, avformat_close_input> file_;
  std::map<int, Track> tracks_;
  std::optional<PictureMaker> pictures_;
  AVRational rate_ = {0, 1};

  std::optional<int64_t> start_ns_;
  std::optional<int64_t> origin_ns_;
  int64_t shift_ns_ = 0;
  int64_t reached_ns_ = 0;
  int64_t first_picture_ns_ = 0;
  int64_t next_picture_ns_ = 0;
  int64_t end_of_video_ = 0;
  uint64_t frames_ = 0;
  int packets_before_key_ = 0;
  bool has_key_ = false;
  bool is_damaged_ = false;  // Since the last picture.
};

}  // namespace

bool is_uri(const std::string& location) {
  std::error_code ignored;
  return g_regex_match_simple("^[a-zA-Z][a-zA-Z0-9+.-]*://", location.c_str(), G_REGEX_RAW,
                              GRegexMatchFlags()) &&
         !fs::exists(location, ignored);
}

std::unique_ptr<Input> open_media(const std::string& location, bool with_sound,
                                  Input::Cancelled cancelled) {
  return std::make_unique<MediaInput>(location, with_sound, std::move(cancelled));
}

}  // namespace testsignal::cli

#include "cli/media/rtp_input.h"

#include <gst/rtp/rtp.h>
#include <gst/sdp/sdp.h>
#include <gst/video/video.h>

#include <atomic>
#include <list>
#include <mutex>
#include <numeric>

#include "cli/drive/elements.h"
#include "cli/drive/outlet.h"
#include "cli/media/av.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

using SessionPtr = Owned<GstSDPMessage, gst_sdp_message_free>;

constexpr gint64 kFirstPacketUs = 10 * G_USEC_PER_SEC;
constexpr gint64 kSilenceUs = 2 * G_USEC_PER_SEC;
constexpr int kSocketBytes = 64 << 20;
constexpr double kWrap = 0x1p32;
// A sequence number this far from the last is a sender that started afresh.
constexpr int kMostLost = 16384;

[[noreturn]] void refuse(const std::string& sentence) {
  throw Error(Error::Cause::format, sentence);
}

SessionPtr read_session(const std::string& path) {
  gchar* contents = nullptr;
  if (av_match_ext(path.c_str(), "sdp") == 0 ||
      !g_file_get_contents(path.c_str(), &contents, nullptr, nullptr)) {
    return nullptr;
  }
  GstSDPMessage* session = nullptr;
  gst_sdp_message_new_from_text(CharsPtr(contents).get(), &session);
  return SessionPtr(session);
}

// The fields of a stream's first payload type. Their names are in lower case.
StructurePtr fields_of(const GstSDPMedia* media) {
  const char* payload =
      gst_sdp_media_formats_len(media) > 0 ? gst_sdp_media_get_format(media, 0) : "";
  const CapsPtr caps(gst_sdp_media_get_caps_from_media(media, std::atoi(payload)));
  if (!caps) return StructurePtr(gst_structure_new_empty("application/x-rtp"));
  StructurePtr fields(gst_structure_copy(gst_caps_get_structure(caps.get(), 0)));
  gst_structure_set_name(fields.get(), "application/x-rtp");
  return fields;
}

std::string field(const StructurePtr& fields, const char* name) {
  const char* value = gst_structure_get_string(fields.get(), name);
  return value != nullptr ? value : "";
}

// What the description says of the pictures, and GStreamer's depayloader does not pass on.
StructurePtr picture_tags(const StructurePtr& fields, const GstSDPMedia* media) {
  StructurePtr tags(gst_structure_new_empty("tags"));
  const char* attribute = gst_sdp_media_get_attribute_val(media, "framerate");
  int numerator = 0;
  int denominator = 1;
  if (std::sscanf(field(fields, "exactframerate").c_str(), "%9d/%9d", &numerator, &denominator) <
          1 &&
      attribute != nullptr) {
    gst_video_guess_framerate(
        std::llround(GST_SECOND / std::max(g_ascii_strtod(attribute, nullptr), 1.0)), &numerator,
        &denominator);
  }
  if (numerator > 0 && denominator > 0) {
    gst_structure_set(tags.get(), "framerate", GST_TYPE_FRACTION, numerator, denominator, nullptr);
  }
  if (std::sscanf(field(fields, "par").c_str(), "%9d:%9d", &numerator, &denominator) == 2 &&
      numerator > 0 && denominator > 0) {
    gst_structure_set(tags.get(), "pixel-aspect-ratio", GST_TYPE_FRACTION, numerator, denominator,
                      nullptr);
  }
  const std::string system = field(fields, "colorimetry");
  const std::string transfer = field(fields, "tcs");
  const char* name = transfer == "PQ"              ? "bt2100-pq"
                     : transfer == "HLG"           ? "bt2100-hlg"
                     : system.starts_with("BT709") ? "bt709"
                     : system.starts_with("BT601") ? "bt601"
                     : system.starts_with("BT2")   ? "bt2020"
                                                   : nullptr;
  GstVideoColorimetry colours;
  if (name != nullptr && gst_video_colorimetry_from_string(&colours, name)) {
    if (field(fields, "range").starts_with("FULL")) colours.range = GST_VIDEO_COLOR_RANGE_0_255;
    gst_structure_set(tags.get(), "colorimetry", G_TYPE_STRING,
                      CharsPtr(gst_video_colorimetry_to_string(&colours)).get(), nullptr);
  }
  if (field(fields, "sampling") == "YCbCr-4:2:2") {
    gst_structure_set(tags.get(), "chroma-site", G_TYPE_STRING, "mpeg2", nullptr);
  }
  return tags;
}

class RtpInput : public Input {
 public:
  RtpInput(const std::string& path, Cancelled cancelled)
      : cancelled_(std::move(cancelled)), pipeline_(make_element("pipeline")) {
    outline.is_live = true;
    account.coding = "raw in RTP";
    const SessionPtr session = read_session(path);
    for (guint i = 0; session && i < gst_sdp_message_medias_len(session.get()); ++i) {
      add(gst_sdp_message_get_media(session.get(), i), *session);
    }
    if (!share_a_clock_ && streams_.size() > 1) {
      account.note("without a=mediaclk:direct, the streams were put in step by their arrival");
    }
  }
  RtpInput(const RtpInput&) = delete;
  RtpInput& operator=(const RtpInput&) = delete;
  ~RtpInput() override { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

  void read(const Taker& take) override {
    take_ = take;
    const ObjectPtr<GstBus> bus(gst_element_get_bus(pipeline_.get()));
    const gint64 start_us = g_get_monotonic_time();
    gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);
    MessagePtr error;
    while (!error && !cancelled_() &&
           g_get_monotonic_time() <
               (last_us_ > 0 ? last_us_ + kSilenceUs : start_us + kFirstPacketUs)) {
      error.reset(gst_bus_timed_pop_filtered(bus.get(), 100 * GST_MSECOND, GST_MESSAGE_ERROR));
    }
    const bool was_cancelled = cancelled_();
    gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
    if (error) throw error_of(error.get());
    for (const Stream& stream : streams_) {
      if (stream.last_stamp) continue;
      const std::string sentence = text("no packet arrived on port %u", stream.port);
      if (stream.kind == Piece::Kind::picture) refuse(sentence);
      account.note(sentence);
    }
    if (!was_cancelled) account.note("the packets stopped");
  }

 private:
  struct Stream {
    RtpInput* input;
    Piece::Kind kind;
    int track;
    guint port;
    int rate = 0;
    uint32_t offset = 0;  // Of its timestamps from the common clock.
    StructurePtr tags = nullptr;
    SharedCaps given_caps = nullptr;
    SharedCaps caps = nullptr;

    std::optional<uint32_t> last_stamp = {};
    uint16_t last_number = 0;
    double start = 0;   // The time of its first packet, in seconds.
    int64_t ticks = 0;  // Since then.
  };

  void add(const GstSDPMedia* media, const GstSDPMessage& session) {
    const StructurePtr fields = fields_of(media);
    const std::string coding = field(fields, "encoding-name");
    const bool is_sound = coding == "L24" || coding == "L16";
    const Piece::Kind kind = coding == "RAW" ? Piece::Kind::picture
                             : is_sound      ? Piece::Kind::sound
                                             : Piece::Kind::ancillary;
    Stream stream = {this, kind, static_cast<int>(outline.track_channels.size()), media->port};
    const bool is_second =
        !is_sound && std::any_of(streams_.begin(), streams_.end(),
                                 [&](const Stream& s) { return s.kind == kind; });
    if ((kind == Piece::Kind::ancillary && coding != "SMPTE291") || is_second ||
        !gst_structure_get_int(fields.get(), "clock-rate", &stream.rate) || stream.rate <= 0) {
      return account.note(text("the stream on port %u was not checked", media->port));
    }
    const char* clock = gst_sdp_media_get_attribute_val(media, "mediaclk");
    if (clock == nullptr) clock = gst_sdp_message_get_attribute_val(&session, "mediaclk");
    share_a_clock_ = share_a_clock_ && clock != nullptr && g_str_has_prefix(clock, "direct");
    if (share_a_clock_ && g_str_has_prefix(clock, "direct=")) {
      stream.offset = g_ascii_strtoull(clock + std::strlen("direct="), nullptr, 10);
    }
    common_rate_ = std::lcm<int64_t>(common_rate_ % INT32_MAX, stream.rate);
    if (kind == Piece::Kind::picture) {
      if (gst_structure_has_field(fields.get(), "interlace")) {
        refuse("GStreamer's rtpvrawdepay does not read interlaced video");
      }
      stream.tags = picture_tags(fields, media);
    }
    if (is_sound) {
      outline.track_channels.push_back(
          std::max(std::atoi(field(fields, "encoding-params").c_str()), 1));
      // The channels keep their order, under names that the depayloader would not know.
      gst_structure_remove_field(fields.get(), "channel-order");
    }
    const char* address = gst_sdp_media_connections_len(media) > 0
                              ? gst_sdp_media_get_connection(media, 0)->address
                              : session.connection.address;
    if (address == nullptr) refuse("it has no c= line with an address");
    receive(streams_.emplace_back(std::move(stream)), address, fields,
            kind == Piece::Kind::picture ? "rtpvrawdepay" : "rtp" + coding + "depay");
  }

  void receive(Stream& stream, const char* address, const StructurePtr& fields,
               const std::string& depayloader) {
    GstElement* last = nullptr;
    const auto append = [&](const std::string& name, const Settings& settings = {}) {
      const ObjectPtr<GstElement> element = make_element(name, settings);
      gst_bin_add(GST_BIN(pipeline_.get()), element.get());
      if (last != nullptr && !gst_element_link(last, element.get())) {
        refuse(text("GStreamer cannot read the stream on port %u", stream.port));
      }
      last = element.get();
    };
    append("udpsrc", {{"address", address},
                      {"port", std::to_string(stream.port)},
                      {"buffer-size", std::to_string(kSocketBytes)},
                      {"retrieve-sender-address", "false"},
                      {"caps", CharsPtr(gst_structure_to_string(fields.get())).get()}});
    const GstPadProbeCallback stamp = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
      auto& own = *static_cast<Stream*>(data);
      return own.input->stamp(own, GST_PAD_PROBE_INFO_BUFFER(info)) ? GST_PAD_PROBE_OK
                                                                    : GST_PAD_PROBE_DROP;
    };
    gst_pad_add_probe(ObjectPtr<GstPad>(gst_element_get_static_pad(last, "src")).get(),
                      GST_PAD_PROBE_TYPE_BUFFER, stamp, &stream, nullptr);
    if (stream.kind != Piece::Kind::ancillary) append(depayloader);
    if (stream.kind == Piece::Kind::sound) {
      append("audioconvert");
      append("capsfilter", {{"caps", "audio/x-raw, format=F32LE, layout=interleaved"}});
    }
    const auto take = [this, &stream](const Piece& piece) { return hand_over(stream, piece); };
    outlets_.emplace_back(last, "src", Outlet::Handlers{take, nullptr});
  }

  // Gives the packet the time that its RTP timestamp stands for. False for one to leave out.
  bool stamp(Stream& stream, GstBuffer* packet) {
    GstRTPBuffer rtp = GST_RTP_BUFFER_INIT;
    if (!gst_rtp_buffer_map(packet, GST_MAP_READ, &rtp)) return false;
    const uint32_t stamp = gst_rtp_buffer_get_timestamp(&rtp) - stream.offset;
    const uint16_t number = gst_rtp_buffer_get_seq(&rtp);
    gst_rtp_buffer_unmap(&rtp);
    const gint64 now_us = last_us_ = g_get_monotonic_time();

    const std::lock_guard lock(mutex_);
    const double clock = share_a_clock_ ? 1.0 * stamp / stream.rate : now_us / 1e6;
    if (!origin_) origin_ = clock;
    if (!stream.last_stamp) {
      // Clocks of different rates wrap at different times, but all at multiples of this one.
      stream.start = std::remainder(clock - *origin_, kWrap / static_cast<double>(common_rate_));
    }
    stream.ticks += static_cast<int32_t>(stamp - stream.last_stamp.value_or(stamp));
    const double time = stream.start + static_cast<double>(stream.ticks) / stream.rate;
    const int step = static_cast<int16_t>(number - stream.last_number);
    if (stream.last_stamp && step > 1 && step < kMostLost) {
      account.lost_packets += step - 1;
      account.damage.add({std::max(time, 0.0), std::max(time, 0.0)});
    }
    if (!stream.last_stamp || step > 0 || step < -kMostLost) stream.last_number = number;
    stream.last_stamp = stamp;
    packet->pts = packet->dts = std::llround(std::max(time, 0.0) * GST_SECOND);
    // The first picture was probably joined midway.
    return time >= 0 && (stream.kind != Piece::Kind::picture || stream.ticks > 0);
  }

  bool hand_over(Stream& stream, const Piece& piece) {
    if (piece.caps != stream.given_caps) {
      stream.caps = stream.given_caps = piece.caps;
      if (stream.tags) stream.caps = tagged(piece.caps.get(), stream.tags);
    }
    if (!GST_BUFFER_PTS_IS_VALID(piece.buffer.get())) return true;
    return take_({stream.kind, stream.track, stream.caps, piece.buffer});
  }

  static SharedCaps tagged(const GstCaps* given, const StructurePtr& tags) {
    CapsPtr caps(gst_caps_copy(given));
    GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
    gst_structure_remove_fields(fields, "colorimetry", "chroma-site", nullptr);
    for (int i = 0; i < gst_structure_n_fields(tags.get()); ++i) {
      const char* name = gst_structure_nth_field_name(tags.get(), i);
      gst_structure_set_value(fields, name, gst_structure_get_value(tags.get(), name));
    }
    return caps;
  }

  Cancelled cancelled_;
  Taker take_;
  ObjectPtr<GstElement> pipeline_;
  std::list<Stream> streams_;
  std::list<Outlet> outlets_;
  bool share_a_clock_ = true;
  int64_t common_rate_ = 1;

  std::atomic<gint64> last_us_ = 0;
  std::mutex mutex_;  // For the origin and the account, while packets come.
  std::optional<double> origin_;
};

}  // namespace

// It makes no caps, because GStreamer may not have started.
bool describes_raw_video(const std::string& path) {
  const SessionPtr session = read_session(path);
  for (guint i = 0; session && i < gst_sdp_message_medias_len(session.get()); ++i) {
    const char* map =
        gst_sdp_media_get_attribute_val(gst_sdp_message_get_media(session.get(), i), "rtpmap");
    if (map != nullptr && strcasestr(map, " raw/") != nullptr) return true;
  }
  return false;
}

std::unique_ptr<Input> open_rtp(const std::string& path, Input::Cancelled cancelled) {
  return std::make_unique<RtpInput>(path, std::move(cancelled));
}

}  // namespace testsignal::cli

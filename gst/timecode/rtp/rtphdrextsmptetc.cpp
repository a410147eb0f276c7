// rtphdrextsmptetc: carries a frame's timecode meta in the RTP header extension of RFC 5484.
// Payloaders and depayloaders make one by themselves when their caps name its URI.
//
//   uri=urn:ietf:params:rtp-hdrext:smpte-tc
//   gst-launch-1.0 videotestsrc ! timecodestamper ! rtpvrawpay
//     ! "application/x-rtp,extmap-1=(string)<\"\",$uri,\"3000@90000/30\">" ! udpsink host=127.0.0.1

#include <gst/rtp/rtp.h>

#include <atomic>

#include "common/timecode/rtp/rtp_mappings.h"
#include "common/timecode/word.h"
#include "gst/base/handles.h"
#include "gst/timecode/rtp/rtphdrext_packet.h"

namespace testsignal {
namespace {

class TimecodeExtension : public Element {
 public:
  static constexpr const char* kTypeName = "GstRTPHeaderExtensionSmpteTc";
  using Element::Element;
  static GType parent_type() { return GST_TYPE_RTP_HEADER_EXTENSION; }

  static void class_init(GstElementClass* klass) {
    describe(klass, "SMPTE timecode RTP header extension", GST_RTP_HDREXT_ELEMENT_CLASS,
             "Carries each frame's timecode from payloader to depayloader (RFC 5484)");
    Properties(klass, &TimecodeExtension::settings_)
        .choice(&Settings::form, "form", "The form that is sent; all three are received",
                "GstRTPHeaderExtensionSmpteTcForm",
                {{RtpForm::compact, "short", "3 bytes, or the long form where they would mislead"},
                 {RtpForm::full, "long", "12 bytes: the 12M word and an offset"},
                 {RtpForm::word, "nmos", "8 bytes: the 12M word alone"}})
        .flag(&Settings::drop_frame, "drop-frame",
              "Announce drop frame in the payloader's caps, at 29.97 and 59.94 frames a second")
        .flag(&Settings::every_packet, "every-packet",
              "Write into every packet of a video frame, not only into its last");

    GstRTPHeaderExtensionClass* extension = GST_RTP_HEADER_EXTENSION_CLASS(klass);
    gst_rtp_header_extension_class_set_uri(extension, kRtpTimecodeUri);
    extension->get_supported_flags = [](GstRTPHeaderExtension*) {
      return static_cast<GstRTPHeaderExtensionFlags>(GST_RTP_HEADER_EXTENSION_ONE_BYTE |
                                                     GST_RTP_HEADER_EXTENSION_TWO_BYTE);
    };
    extension->get_max_size = [](GstRTPHeaderExtension*, const GstBuffer*) {
      return static_cast<gsize>(RtpForm::full);
    };
    extension->set_attributes = [](GstRTPHeaderExtension* ext, GstRTPHeaderExtensionDirection,
                                   const gchar* attributes) -> gboolean {
      return self(ext).or_warn([&] { self(ext).set_attributes(attributes); });
    };
    extension->set_non_rtp_sink_caps = [](GstRTPHeaderExtension* ext,
                                          const GstCaps* caps) -> gboolean {
      self(ext).set_media(gst_caps_get_structure(caps, 0));
      return TRUE;
    };
    extension->set_caps_from_attributes = [](GstRTPHeaderExtension* ext,
                                             GstCaps* caps) -> gboolean {
      return self(ext).or_warn([&] { self(ext).announce(caps); });
    };
    extension->write = [](GstRTPHeaderExtension* ext, const GstBuffer* input,
                          GstRTPHeaderExtensionFlags, GstBuffer* packet, guint8* data, gsize size) {
      gssize written = 0;
      self(ext).or_warn([&] { written = self(ext).write(input, packet, {data, size}); });
      return written;
    };
    // GStreamer 1.22's depayloader keeps its lock for ever if this fails, so it never does.
    extension->read = [](GstRTPHeaderExtension* ext, GstRTPHeaderExtensionFlags, const guint8* data,
                         gsize size, GstBuffer* frame) -> gboolean {
      self(ext).or_warn([&] { self(ext).read({data, size}, frame); });
      return TRUE;
    };
  }

 private:
  struct Settings {
    RtpForm form = RtpForm::compact;
    bool drop_frame = false;
    bool every_packet = false;
  };
  struct Stream {
    std::optional<RtpSetup> setup;
    FrameRate input_rate = {0, 1};  // The payloader's.
    bool marks_frames = false;
    bool packs_frames = false;
    // Until the payloader has shown that it sets the marker.
    bool has_marked = false;
    std::optional<Timecode> first_timecode;
    TheoraPackets theora;
  };

  static TimecodeExtension& self(GstRTPHeaderExtension* ext) { return of<TimecodeExtension>(ext); }
  GstRTPHeaderExtension* base() const { return GST_RTP_HEADER_EXTENSION_CAST(element()); }

  // An extension is in no bin and has no bus, so the first fault of each negotiation is printed.
  template <class Body>
  bool or_warn(const Body& body) noexcept {
    try {
      body();
      return true;
    } catch (const std::exception& error) {
      if (!warned_.exchange(true)) g_warning("rtphdrextsmptetc: %s", error.what());
      return false;
    }
  }

  bool is_active() const {
    return gst_rtp_header_extension_get_direction(base()) !=
           GST_RTP_HEADER_EXTENSION_DIRECTION_INACTIVE;
  }

  void set_attributes(const char* attributes) {
    warned_ = false;
    std::optional<RtpSetup> setup;
    if (attributes != nullptr && *attributes != '\0') setup = parse_rtp_setup(attributes);
    stream_.change([&](Stream& stream) { stream.setup = setup; });
  }

  void set_media(const GstStructure* media) {
    FrameRate rate = {0, 1};
    gst_structure_get_fraction(media, "framerate", &rate.numerator, &rate.denominator);
    gboolean multiplexed = FALSE;
    gst_structure_get_boolean(media, "systemstream", &multiplexed);
    const std::string_view name = gst_structure_get_name(media);
    stream_.change([&](Stream& stream) {
      stream.input_rate = rate;
      stream.packs_frames = name == "video/x-theora";
      stream.theora = {};
      stream.has_marked = false;
      stream.first_timecode.reset();
      stream.marks_frames = !multiplexed && !stream.packs_frames &&
                            (name.starts_with("video/") || name.starts_with("image/"));
    });
  }

  void announce(GstCaps* caps) {
    const GstStructure* fields = gst_caps_get_structure(caps, 0);
    const CharsPtr name(gst_rtp_header_extension_get_sdp_caps_field_name(base()));
    // Downstream asked for this spelling, and would refuse any other.
    if (gst_structure_has_field(fields, name.get())) return;

    int clock_rate = kVideoClockRate;
    gst_structure_get_int(fields, "clock-rate", &clock_rate);
    const bool drop_frame = settings_.get().drop_frame;
    std::string attributes;
    stream_.change([&](Stream& stream) {
      const FrameRate rate = stream.input_rate;
      if (exists(Timecode{}, rate)) {
        stream.setup = rtp_setup(rate, drop_frame && rate.has_drop_frame(), clock_rate);
      }
      if (stream.setup) attributes = to_string(*stream.setup);
    });
    gst_rtp_header_extension_set_caps_from_attributes_helper(base(), caps, attributes.c_str());
  }

  // A payloader that reaches a second frame without having set a marker never will.
  void watch_markers(const GstBuffer* input, GstBuffer* packet) {
    stream_.change([&](Stream& stream) {
      stream.has_marked = stream.has_marked || has_marker(packet);
      if (!stream.marks_frames || stream.has_marked) return;
      const std::optional<TimecodeMeta> meta = timecode_of_packet(packet, input);
      if (!meta) return;
      if (!stream.first_timecode) stream.first_timecode = meta->timecode;
      stream.marks_frames = stream.first_timecode == meta->timecode;
    });
  }

  // GStreamer 1.22's depayloaders read only the packet that makes them give up a frame. When a
  // frame's last packet is lost, that is the first of the next frame, so it must have no timecode.
  gssize write(const GstBuffer* input, GstBuffer* packet, std::span<uint8_t> bytes) {
    watch_markers(input, packet);
    bool may_carry = true;
    stream_.change([&](Stream& stream) {
      may_carry = !stream.packs_frames || stream.theora.carries_timecode(packet);
    });
    const Settings settings = settings_.get();
    const Stream stream = stream_.get();
    if (!may_carry || !is_active() || bytes.size() < static_cast<size_t>(RtpForm::full)) return 0;
    if (stream.marks_frames && !settings.every_packet && !has_marker(packet)) return 0;
    const std::optional<TimecodeMeta> meta =
        stream.packs_frames ? timecode_of_packed_frames(packet) : timecode_of_packet(packet, input);
    if (!meta) return 0;

    const size_t written =
        write_rtp_timecode(meta->timecode, meta->rate, settings.form, stream.setup, bytes);
    if (written > 0) return static_cast<gssize>(written);
    check_word_rate(meta->rate);
    throw Error(Error::Cause::format,
                text("Timecode %s at %s frames a second is not sent: the caps announce %s",
                     to_string(meta->timecode).c_str(), to_string(meta->rate).c_str(),
                     to_string(stream.setup.value()).c_str()));
  }

  void read(std::span<const uint8_t> bytes, GstBuffer* frame) {
    if (!is_active()) return;
    const std::optional<RtpSetup> setup = stream_.get().setup;
    if (!setup) {
      throw Error(Error::Cause::format,
                  text("Timecode cannot be read without its rate. Give the caps attributes, as in "
                       "extmap-%u=(string)<\"\",%s,\"3600@90000/25\">",
                       gst_rtp_header_extension_get_id(base()), kRtpTimecodeUri));
    }
    const std::optional<int> place = unpacked_.next(bytes, frame);
    if (!place) return;
    if (const std::optional<Timecode> timecode = reader_.next(bytes, *setup)) {
      set_timecode_meta(frame, {advance(*timecode, *place, setup->rate), setup->rate});
    } else {
      GST_CAT_INFO_OBJECT(debug_category(), element(), "%zu bytes give no timecode", bytes.size());
    }
  }

  Locked<Settings> settings_;
  Locked<Stream> stream_;
  std::atomic<bool> warned_ = false;

  // The depayloader's streaming thread's.
  RtpFrameReader reader_;
  UnpackedFrames unpacked_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_RANKED_ELEMENT(rtphdrextsmptetc, testsignal::TimecodeExtension, GST_RANK_MARGINAL)

// rtpatcpay: sends each frame's timecode as ST 12-2 packets in RFC 8331 (ST 2110-40). The picture
// itself is not sent.
//
//   gst-launch-1.0 videotestsrc is-live=true ! smptetcoverlay start=now ! rtpatcpay
//     ! udpsink host=127.0.0.1 port=5008

#include <gst/rtp/rtp.h>

#include <utility>

#include "common/timecode/ancillary/atc.h"
#include "common/timecode/ancillary/rfc8331.h"
#include "common/timecode/rtp/rtp_timecode.h"
#include "gst/base/handles.h"
#include "gst/base/stream/times.h"
#include "gst/timecode/ancillary_meta.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

constexpr guint kUsualPayloadType = 100;

class AtcPayloader : public Element {
 public:
  static constexpr const char* kTypeName = "GstRtpAtcPay";
  static GType parent_type() { return GST_TYPE_RTP_BASE_PAYLOAD; }

  explicit AtcPayloader(GstElement* element) : Element(element) { base()->pt = kUsualPayloadType; }

  static void class_init(GstElementClass* klass) {
    describe(klass, "RTP ancillary timecode payloader", "Codec/Payloader/Network/RTP",
             "Sends the timecode of video as ST 12-2 packets in RFC 8331 (ST 2110-40)");
    add_pad(klass, GST_PAD_SINK, "video/x-raw(ANY)");
    add_pad(klass, GST_PAD_SRC,
            text("application/x-rtp, media=video, payload=[96, 127], clock-rate=%d, "
                 "encoding-name=SMPTE291",
                 kVideoClockRate));
    Properties(klass, &AtcPayloader::settings_)
        .number(&Settings::user_bits, "user-bits",
                "The 32 user bits (0 = those from smptetcoverlay or smptetcparse)", 0, G_MAXUINT);

    GstRTPBasePayloadClass* payloader = GST_RTP_BASE_PAYLOAD_CLASS(klass);
    payloader->set_caps = [](GstRTPBasePayload* pay, GstCaps* caps) -> gboolean {
      return self(pay).guard(false, [&] { return self(pay).set_caps(caps); });
    };
    payloader->sink_event = [](GstRTPBasePayload* pay, GstEvent* event) -> gboolean {
      if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) self(pay).warned_ = false;
      return class_of<GstRTPBasePayloadClass>(GST_TYPE_RTP_BASE_PAYLOAD)->sink_event(pay, event);
    };
    payloader->handle_buffer = [](GstRTPBasePayload* pay, GstBuffer* buffer) {
      const BufferPtr frame(buffer);
      return self(pay).guard(GST_FLOW_ERROR, [&] { return self(pay).send_frame(buffer); });
    };
  }

 private:
  struct Settings {
    guint user_bits = 0;
  };

  static AtcPayloader& self(GstRTPBasePayload* pay) { return of<AtcPayloader>(pay); }
  GstRTPBasePayload* base() const { return GST_RTP_BASE_PAYLOAD_CAST(element()); }

  bool set_caps(const GstCaps* caps) {
    if (!gst_video_info_from_caps(&info_, caps)) return false;
    gst_rtp_base_payload_set_options(base(), "video", TRUE, "SMPTE291", kVideoClockRate);
    const StructurePtr fields(gst_structure_new_empty("fields"));
    FrameRate rate = {info_.fps_n, info_.fps_d};
    if (rate.numerator > 0) {
      check_word_rate(rate);
      if (rate.is_slowed()) rate = standard_rate(rate);
      const std::string exact = rate.denominator == 1
                                    ? text("%d", rate.numerator)
                                    : text("%d/%d", rate.numerator, rate.denominator);
      gst_structure_set(fields.get(), "exactframerate", G_TYPE_STRING, exact.c_str(), nullptr);
    }
    return gst_rtp_base_payload_set_outcaps_structure(base(), fields.get()) != FALSE;
  }

  GstFlowReturn send_frame(GstBuffer* frame) {
    if (is_empty_gap(frame)) return GST_FLOW_OK;
    const std::optional<TimecodeMeta> meta = get_timecode_meta(frame);
    if (!meta && !std::exchange(warned_, true)) {
      GST_ELEMENT_WARNING(element(), STREAM, FORMAT,
                          ("A frame has no timecode, so its packet is empty. Put smptetcoverlay or "
                           "timecodestamper before rtpatcpay."),
                          (nullptr));
    }
    const guint user_bits = settings_.get().user_bits;
    for (const AncField field : fields_of(info_, frame)) {
      // A second field may come in a buffer of its own, with its frame's timestamp or a later one.
      GstClockTime time = frame->pts;
      if (field == AncField::first) first_field_time_ = time;
      if (field == AncField::second && GST_CLOCK_TIME_IS_VALID(time) && time == first_field_time_) {
        time += field_duration(frame, meta);
      }
      std::vector<AncPacket> packets;
      if (meta) {
        packets = atc_packets({meta->timecode, user_bits != 0 ? user_bits : meta->user_bits},
                              meta->rate, info_.height, field);
      }
      if (const GstFlowReturn flow = send_picture(packets, field, time); flow != GST_FLOW_OK)
        return flow;
    }
    return GST_FLOW_OK;
  }

  GstClockTime field_duration(const GstBuffer* frame,
                              const std::optional<TimecodeMeta>& meta) const {
    const FrameRate rate =
        info_.fps_n > 0 || !meta ? FrameRate{info_.fps_n, info_.fps_d} : meta->rate;
    if (rate.numerator > 0)
      return gst_util_uint64_scale(GST_SECOND / 2, rate.denominator, rate.numerator);
    return GST_BUFFER_DURATION_IS_VALID(frame) ? frame->duration / 2 : 0;
  }

  // Each has an RTP packet of its own, as some depayloaders lose all but the first.
  GstFlowReturn send_picture(std::span<const AncPacket> packets, AncField field,
                             GstClockTime time) {
    GstFlowReturn flow = GST_FLOW_OK;
    do {
      const std::span sent = packets.first(std::min<size_t>(packets.size(), 1));
      packets = packets.subspan(sent.size());
      const std::vector<uint8_t> payload = write_anc_payload(sequence_high_, field, sent);
      BufferPtr packet(gst_rtp_base_payload_allocate_output_buffer(base(), payload.size(), 0, 0));
      GstRTPBuffer rtp{};
      if (!gst_rtp_buffer_map(packet.get(), GST_MAP_WRITE, &rtp)) return GST_FLOW_ERROR;
      std::copy(payload.begin(), payload.end(),
                static_cast<uint8_t*>(gst_rtp_buffer_get_payload(&rtp)));
      gst_rtp_buffer_set_marker(&rtp, packets.empty());
      gst_rtp_buffer_unmap(&rtp);
      if (packets.empty()) GST_BUFFER_FLAG_SET(packet.get(), GST_BUFFER_FLAG_MARKER);
      packet->pts = on_its_tick(time);
      flow = gst_rtp_base_payload_push(base(), packet.release());
      if (base()->seqnum == G_MAXUINT16) ++sequence_high_;
    } while (!packets.empty() && flow == GST_FLOW_OK);
    return flow;
  }

  // A time that was rounded down to nanoseconds would be rounded down again, by a whole tick.
  GstClockTime on_its_tick(GstClockTime time) const {
    constexpr GstClockTime kRoundingNs = 3;
    const GstSegment& segment = base()->segment;
    if (segment.format != GST_FORMAT_TIME) return time;
    const GstClockTime running = gst_segment_to_running_time(&segment, GST_FORMAT_TIME, time);
    if (!GST_CLOCK_TIME_IS_VALID(running)) return time;
    const auto tick = [](GstClockTime ns) {
      return gst_util_uint64_scale(ns, kVideoClockRate, GST_SECOND);
    };
    return tick(running + kRoundingNs) > tick(running) ? time + kRoundingNs : time;
  }

  Locked<Settings> settings_;

  // The streaming thread's.
  GstVideoInfo info_{};
  GstClockTime first_field_time_ = GST_CLOCK_TIME_NONE;
  uint16_t sequence_high_ = 0;
  bool warned_ = false;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(rtpatcpay, testsignal::AtcPayloader)

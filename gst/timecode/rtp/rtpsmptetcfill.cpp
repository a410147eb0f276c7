// rtpsmptetcfill: before a depayloader, gives every frame the RFC 5484 timecode that the sender's
// mappings imply. A header extension sees only some packets, and none of their timestamps.
//
//   gst-launch-1.0 udpsrc caps="application/x-rtp,...,extmap-1=..." ! rtpsmptetcfill
//     ! rtpvrawdepay ! timeoverlay time-mode=time-code ! autovideosink

#include <gst/base/gstbasetransform.h>
#include <gst/rtp/rtp.h>

#include <array>

#include "common/timecode/rtp/rtp_header.h"
#include "common/timecode/rtp/rtp_mappings.h"
#include "gst/base/element.h"
#include "gst/timecode/rtp/rtphdrext_packet.h"

namespace testsignal {
namespace {

constexpr int kHighestExtensionId = 255;

// What the caps say.
struct Session {
  int id;
  RtpSetup setup;
  int clock_rate;
  bool is_video;  // And nothing else, so each timestamp is a frame's.
  bool is_theora;
};

bool has_text(const GValue* value, const char* words) {
  return G_VALUE_HOLDS_STRING(value) && g_strcmp0(g_value_get_string(value), words) == 0;
}

Session session_of(const GstStructure* caps) {
  for (int id = 1; id <= kHighestExtensionId; ++id) {
    const GValue* extmap = gst_structure_get_value(caps, text("extmap-%d", id).c_str());
    if (extmap == nullptr || !GST_VALUE_HOLDS_ARRAY(extmap) ||
        gst_value_array_get_size(extmap) != 3 ||
        !has_text(gst_value_array_get_value(extmap, 1), kRtpTimecodeUri)) {
      continue;
    }
    const GValue* attributes = gst_value_array_get_value(extmap, 2);
    int clock_rate = 0;
    gst_structure_get_int(caps, "clock-rate", &clock_rate);
    if (!G_VALUE_HOLDS_STRING(attributes) || g_value_get_string(attributes) == nullptr ||
        clock_rate <= 0)
      break;
    const auto is = [&](const char* field, const char* words) {
      return g_strcmp0(gst_structure_get_string(caps, field), words) == 0;
    };
    return {id, parse_rtp_setup(g_value_get_string(attributes)), clock_rate,
            is("media", "video") && !is("encoding-name", "MP2T"), is("encoding-name", "THEORA")};
  }
  throw Error(Error::Cause::format,
              text("The caps need a clock-rate, and the timecode extension with its attributes, as "
                   "in extmap-1=(string)<\"\",%s,\"3600@90000/25\">",
                   kRtpTimecodeUri));
}

class TimecodeFill : public Element {
 public:
  static constexpr const char* kTypeName = "GstRtpSmpteTcFill";
  static GType parent_type() { return GST_TYPE_BASE_TRANSFORM; }

  explicit TimecodeFill(GstElement* element) : Element(element) {
    gst_base_transform_set_in_place(GST_BASE_TRANSFORM_CAST(element), TRUE);
  }

  static void class_init(GstElementClass* klass) {
    describe(
        klass, "SMPTE timecode RTP filler", "Filter/Network/RTP",
        "Counts on between RFC 5484 mappings, and puts each frame's where a depayloader reads it");
    add_pad(klass, GST_PAD_SINK, "application/x-rtp");
    add_pad(klass, GST_PAD_SRC, "application/x-rtp");

    GstBaseTransformClass* transform = GST_BASE_TRANSFORM_CLASS(klass);
    transform->set_caps = [](GstBaseTransform* trans, GstCaps* caps, GstCaps*) -> gboolean {
      TimecodeFill& fill = self(trans);
      fill.session_.reset();
      fill.mappings_.reset();
      return fill.attempt([&] { fill.session_ = session_of(gst_caps_get_structure(caps, 0)); });
    };
    transform->sink_event = [](GstBaseTransform* trans, GstEvent* event) -> gboolean {
      if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) self(trans).mappings_.reset();
      return class_of<GstBaseTransformClass>(GST_TYPE_BASE_TRANSFORM)->sink_event(trans, event);
    };
    transform->transform_ip = [](GstBaseTransform* trans, GstBuffer* packet) {
      TimecodeFill& fill = self(trans);
      if (!fill.session_) return GST_FLOW_NOT_NEGOTIATED;
      return fill.attempt([&] { fill.fill(packet, *fill.session_); }) ? GST_FLOW_OK
                                                                      : GST_FLOW_ERROR;
    };
  }

 private:
  static TimecodeFill& self(GstBaseTransform* trans) { return of<TimecodeFill>(trans); }

  // What is not RTP is left for the depayloader to complain of. As in rtphdrextsmptetc, only a
  // frame's last packet gets the timecode, so that a frame which loses it does not take the next's.
  void fill(GstBuffer* packet, const Session& session) {
    GstRTPBuffer rtp{};
    if (!gst_rtp_buffer_map(packet, GST_MAP_READ, &rtp)) return;
    const uint32_t source = gst_rtp_buffer_get_ssrc(&rtp);
    const uint32_t timestamp = gst_rtp_buffer_get_timestamp(&rtp);
    const guint header_size = gst_rtp_buffer_get_header_len(&rtp);
    gst_rtp_buffer_unmap(&rtp);
    std::vector<uint8_t> bytes(header_size);
    gst_buffer_extract(packet, 0, bytes.data(), bytes.size());
    const std::optional<RtpHeader> header = RtpHeader::parse(bytes);
    if (!header) return;

    if (!mappings_ || source != source_) {
      mappings_.emplace(session.setup, session.clock_rate, session.is_video);
      theora_ = {};
    }
    source_ = source;
    const std::span own = header->extension(session.id);
    const std::optional<Timecode> timecode = mappings_->next(timestamp, own);
    std::array<uint8_t, static_cast<size_t>(RtpForm::full)> data{};
    size_t size = 0;
    const bool carries = session.is_theora ? theora_.carries_timecode(packet)
                                           : !session.is_video || has_marker(packet);
    if (timecode && carries) {
      size =
          write_rtp_timecode(*timecode, session.setup.rate, RtpForm::compact, session.setup, data);
      if (size == 0) return;  // No form holds this rate.
    }
    if (size == 0 && own.empty()) return;
    const std::vector filled = header->with_extension(session.id, std::span(data).first(size));
    gst_buffer_resize(packet, header_size, -1);
    gpointer copy = g_memdup2(filled.data(), filled.size());
    gst_buffer_prepend_memory(packet, gst_memory_new_wrapped(GstMemoryFlags{}, copy, filled.size(),
                                                             0, filled.size(), copy, g_free));
  }

  // The streaming thread's.
  std::optional<Session> session_;
  std::optional<RtpMappings> mappings_;
  TheoraPackets theora_;
  uint32_t source_ = 0;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(rtpsmptetcfill, testsignal::TimecodeFill)

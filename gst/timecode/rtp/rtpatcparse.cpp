// rtpatcparse: passes RFC 8331 (ST 2110-40) packets on, and reports the ST 12-2 timecode in them.
//
//   gst-launch-1.0 -m filesrc location=anc.pcap ! pcapparse caps=application/x-rtp ! rtpatcparse
//     ! fakesink

#include <gst/base/gstbasetransform.h>
#include <gst/rtp/rtp.h>

#include <cinttypes>
#include <cstdio>
#include <utility>

#include "common/timecode/ancillary/atc_monitor.h"
#include "common/timecode/rtp/rtp_timecode.h"
#include "gst/timecode/stream_reporter.h"
#include "gst/timecode/timecode_meta.h"

namespace testsignal {
namespace {

constexpr Field kFields[] = {
    {"kind", Hold::latest},
    {"user-bits", Hold::latest},
    {"line", Hold::latest},
    {"rtp-timestamp", Hold::latest},
    {"sequence", Hold::latest},
    {"offset", Hold::latest},
    {"field", Hold::latest},
    {"field-mark", Hold::latest},
    {"word", Hold::latest},
    {"frame-timecode", Hold::latest},
    {"dropped", Hold::sum},
    {"repeated", Hold::sum},
    {"jumps", Hold::sum},
    {"errors", Hold::sum},
    {"lost-packets", Hold::sum},
    {"first-timecode", Hold::latest},
    {"last-timecode", Hold::latest},
};

// RFC 5761: where RTCP shares the port, its second byte is one of these.
bool is_rtcp(GstBuffer* buffer) {
  guint8 type = 0;
  return gst_buffer_extract(buffer, 1, &type, 1) == 1 && type >= 192 && type <= 223;
}

// "25" or "30000/1001", as SDP has it.
FrameRate exact_frame_rate(const GstStructure* caps) {
  FrameRate rate = {0, 1};
  const char* spelling = gst_structure_get_string(caps, "exactframerate");
  if (spelling == nullptr) {
    gst_structure_get_int(caps, "exactframerate", &rate.numerator);
    gst_structure_get_fraction(caps, "exactframerate", &rate.numerator, &rate.denominator);
  } else if (std::sscanf(spelling, "%9d/%9d", &rate.numerator, &rate.denominator) < 1) {
    return {0, 1};
  }
  return exists(Timecode{}, rate) ? rate : FrameRate{0, 1};
}

class AtcParser : public StreamReporter {
 public:
  static constexpr const char* kTypeName = "GstRtpAtcParse";
  explicit AtcParser(GstElement* element) : StreamReporter(element, "atc", kFields) {}

  static void class_init(GstElementClass* klass) {
    describe(klass, "RTP ancillary timecode reader", "Filter/Analyzer/Network/RTP",
             "Reads the ST 12-2 timecode in RFC 8331 (ST 2110-40), and reports damage, losses and "
             "jumps");
    StreamReporter::class_init(klass, "application/x-rtp");
    Properties properties(klass, &AtcParser::settings_);
    framerate_property<word_rate_or_none>(
        properties,
        "The video's frames a second (0/1 = the caps' exactframerate, or else by the timestamps)",
        kMaxWordRate);
  }

 private:
  struct Settings {
    FrameRate rate{0, 1};
  };
  struct Timing {
    int clock_rate = kVideoClockRate;
    FrameRate rate{0, 1};
    bool operator==(const Timing&) const = default;
  };

  void set_caps(const GstCaps* caps) override {
    const GstStructure* fields = gst_caps_get_structure(caps, 0);
    const char* encoding = gst_structure_get_string(fields, "encoding-name");
    if (encoding != nullptr && g_ascii_strcasecmp(encoding, "SMPTE291") != 0) {
      throw Error(Error::Cause::format,
                  text("These RTP packets are %.40s, not SMPTE291", encoding));
    }
    stated_ = {kVideoClockRate, exact_frame_rate(fields)};
    if (int rate = 0; gst_structure_get_int(fields, "clock-rate", &rate) && rate > 0)
      stated_.clock_rate = rate;
  }

  void read(GstBuffer* buffer) override {
    check_properties();
    Timing timing = stated_;
    if (const FrameRate rate = settings_.get().rate; rate.numerator > 0) timing.rate = rate;
    if (timing != timing_) end_part();
    if (!monitor_) monitor_.emplace(timing.clock_rate, timing.rate);
    timing_ = timing;
    if (is_rtcp(buffer)) return;

    GstRTPBuffer rtp{};
    if (!gst_rtp_buffer_map(buffer, GST_MAP_READ, &rtp)) {
      const std::string fault =
          text("a packet of %zu bytes is not RTP", gst_buffer_get_size(buffer));
      return post(values_of({}), fault, buffer->pts, "");
    }
    const Owned<GstRTPBuffer, gst_rtp_buffer_unmap> mapped(&rtp);
    const std::span payload(static_cast<const uint8_t*>(gst_rtp_buffer_get_payload(&rtp)),
                            gst_rtp_buffer_get_payload_len(&rtp));
    const RtpPlace place = {gst_rtp_buffer_get_ssrc(&rtp), gst_rtp_buffer_get_seq(&rtp),
                            gst_rtp_buffer_get_timestamp(&rtp), buffer->pts};
    for (const AtcEvent& event : monitor_->add(place, read_anc_payload(payload))) post_event(event);
  }

  void forget() override { monitor_.reset(); }

  void end_part() override {
    if (!monitor_) return;
    for (const AtcEvent& event : monitor_->finish()) post_event(event);
    ending_ = monitor_->ending();
    monitor_.reset();
  }

  Ending ending() override {
    const AtcEvent event = std::exchange(ending_, {});
    Ending result{values_of(event), event.step.fault};
    result.counts.set("errors", uint64_t{0});
    if (!has_timecode()) result.fault = "no timecode packet was found";
    return result;
  }

  static Record values_of(const AtcEvent& event) {
    Record values = counts_of(event.step);
    values.set("errors", uint64_t{!event.time});
    values.set("lost-packets", event.lost_packets);
    return values;
  }

  void post_event(const AtcEvent& event) {
    Record values;
    if (const std::optional<AtcEvent::Time>& time = event.time) {
      values.set("kind", std::string(to_string(time->atc.kind)));
      values.set("user-bits", time->word.user_bits);
      values.set("line", uint32_t{time->line});
      values.set("offset", uint32_t{time->offset});
      if (time->field != AncField::none)
        values.set("field", time->field == AncField::first ? 1U : 2U);
      if (time->has_rate) values.set("field-mark", time->word.field_mark);
      values.set("word", text("%016" PRIX64, time->atc.word));
      if (time->frame) values.set("frame-timecode", to_string(*time->frame));
    }
    values.set("rtp-timestamp", event.place.timestamp);
    values.set("sequence", uint32_t{event.place.sequence});
    values.set_all(values_of(event));
    post(std::move(values), event.step.fault, event.place.arrival,
         event.time ? to_string(event.time->word.timecode) : "");
  }

  Locked<Settings> settings_;

  // The streaming thread's.
  Timing stated_;  // By the caps.
  Timing timing_;  // The monitor's.
  std::optional<AtcMonitor> monitor_;
  AtcEvent ending_;
};

}  // namespace
}  // namespace testsignal

TESTSIGNAL_ELEMENT(rtpatcparse, testsignal::AtcParser)

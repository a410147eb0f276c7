// What only an application can do: add the extension by hand, and set its properties.

#include <gst/rtp/rtp.h>
#include <gst/video/video.h>

#include <array>

#include "common/text.h"
#include "common/timecode/rtp/rtp_timecode.h"
#include "tests/support/check.h"
#include "tests/support/harness.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

using Settings = std::initializer_list<std::pair<const char*, const char*>>;

// A frame of 64×16 takes several packets.
class Sender {
 public:
  Sender(const char* rate, Settings properties, guint id = 3)
      : Sender("rtpvrawpay mtu=500",
               text("video/x-raw,format=UYVY,width=64,height=16,framerate=%s", rate), properties,
               id) {}

  Sender(const std::string& payloader, const std::string& caps, Settings properties = {},
         guint id = 3)
      : harness_(gst_harness_new_parse((payloader + " name=pay").c_str())), id_(id) {
    const ObjectPtr<GstRTPHeaderExtension> extension(
        gst_rtp_header_extension_create_from_uri(kRtpTimecodeUri));
    gst_rtp_header_extension_set_id(extension.get(), id);
    for (const auto& [name, value] : properties) {
      gst_util_set_object_arg(G_OBJECT(extension.get()), name, value);
    }
    const ObjectPtr<GstElement> pay(gst_bin_get_by_name(GST_BIN(harness_->element), "pay"));
    g_signal_emit_by_name(pay.get(), "add-extension", extension.get());
    gst_harness_set_src_caps_str(harness_.get(), caps.c_str());
  }

  // The extension of each packet in hexadecimal, with "-" for none.
  std::string send(const Timecode& time, FrameRate rate, GstClockTime pts = GST_CLOCK_TIME_NONE) {
    GstBuffer* frame = gst_buffer_new_wrapped(g_malloc0(2048), 2048);
    gst_buffer_fill(frame, 0, "\0\0\1\xb6", 4);  // To MPEG-4, the start of a picture.
    frame->pts = pts;
    gst_buffer_add_video_time_code_meta_full(
        frame, rate.numerator, rate.denominator, nullptr,
        time.drop_frame ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : GST_VIDEO_TIME_CODE_FLAGS_NONE,
        time.hours, time.minutes, time.seconds, time.frames, 0);
    CHECK_EQUAL(gst_harness_push(harness_.get(), frame), GST_FLOW_OK);
    std::string all;
    while (const BufferPtr packet{gst_harness_try_pull(harness_.get())}) {
      all += (all.empty() ? "" : " ") + extension_of(packet.get());
    }
    return all;
  }

  std::string attributes() const {
    const CapsPtr caps(gst_pad_get_current_caps(harness_->sinkpad));
    const GValue* extmap = gst_structure_get_value(gst_caps_get_structure(caps.get(), 0),
                                                   text("extmap-%u", id_).c_str());
    CHECK_EQUAL(g_value_get_string(gst_value_array_get_value(extmap, 1)),
                std::string("urn:ietf:params:rtp-hdrext:smpte-tc"));
    return g_value_get_string(gst_value_array_get_value(extmap, 2));
  }

 private:
  std::string extension_of(GstBuffer* packet) const {
    GstRTPBuffer rtp{};
    CHECK(gst_rtp_buffer_map(packet, GST_MAP_READ, &rtp));
    gpointer data = nullptr;
    guint size = 0;
    if (id_ < 15) {
      gst_rtp_buffer_get_extension_onebyte_header(&rtp, id_, 0, &data, &size);
    } else {
      gst_rtp_buffer_get_extension_twobytes_header(&rtp, nullptr, id_, 0, &data, &size);
    }
    std::string hex;
    for (const guint8 byte : std::span(static_cast<guint8*>(data), size)) hex += text("%02x", byte);
    gst_rtp_buffer_unmap(&rtp);
    return hex.empty() ? "-" : hex;
  }

  Owned<GstHarness, gst_harness_teardown> harness_;
  guint id_;
};

}  // namespace

TEST(rtp_extension_announces_the_frame_rate) {
  for (const auto& [rate, attributes] : {std::pair{"24/1", "3750@90000/24"},
                                         {"25/1", "3600@90000/25"},
                                         {"30000/1001", "3003@90000/30/drop"},
                                         {"24000/1001", "1001@24000/24"},
                                         {"60000/1001", "1001@60000/60/drop"}}) {
    CHECK_EQUAL(Sender(rate, {{"drop-frame", "true"}}).attributes(), attributes);
  }
  CHECK_EQUAL(Sender("30000/1001", {}).attributes(), "3003@90000/30");
}

TEST(rtp_extension_writes_each_form) {
  const Timecode time = {12, 34, 56, 21};
  // 0 01100 100010 111000 010101
  CHECK_EQUAL(Sender("25/1", {}).send(time, {25, 1}), "- - - - 322e15");
  CHECK_EQUAL(Sender("25/1", {}, 200).send(time, {25, 1}), "- - - - 322e15");
  CHECK_EQUAL(Sender("25/1", {{"form", "nmos"}}).send(time, {25, 1}), "- - - - 0102060504030201");
  CHECK_EQUAL(Sender("25/1", {{"form", "long"}}).send(time, {25, 1}),
              "- - - - 010206050403020100000000");
  CHECK_EQUAL(Sender("25/1", {{"every-packet", "true"}}).send(time, {25, 1}),
              "322e15 322e15 322e15 322e15 322e15");
}

// rtpmp4vpay holds each frame until the next comes.
TEST(rtp_extension_follows_a_payloader_that_sends_late) {
  for (const bool stamped : {true, false}) {
    Sender sender(
        "rtpmp4vpay",
        "video/mpeg,mpegversion=4,systemstream=false,framerate=25/1,codec_data=(buffer)000001b001");
    const auto send = [&](int frame) {
      return sender.send({0, 0, 0, frame}, {25, 1},
                         stamped ? frame * 40 * GST_MSECOND : GST_CLOCK_TIME_NONE);
    };
    CHECK_EQUAL(send(1), "");
    CHECK_EQUAL(send(2), stamped ? "- 000001" : "- -");
    CHECK_EQUAL(send(3), stamped ? "- 000002" : "- -");
  }
}

TEST(rtp_extension_notices_a_payloader_that_sets_no_marker) {
  const ObjectPtr<GstRTPHeaderExtension> extension(
      gst_rtp_header_extension_create_from_uri(kRtpTimecodeUri));
  gst_rtp_header_extension_set_id(extension.get(), 1);
  const CapsPtr media(gst_caps_from_string("video/x-unheard-of,framerate=25/1"));
  CHECK(gst_rtp_header_extension_set_non_rtp_sink_caps(extension.get(), media.get()));
  for (const int number : {0, 0, 1, 1, 2}) {
    const BufferPtr frame(gst_buffer_new());
    gst_buffer_add_video_time_code_meta_full(frame.get(), 25, 1, nullptr,
                                             GST_VIDEO_TIME_CODE_FLAGS_NONE, 0, 0, 0, number, 0);
    const BufferPtr packet(gst_rtp_buffer_new_allocate(0, 0, 0));
    std::array<guint8, 12> bytes{};
    CHECK_EQUAL(gst_rtp_header_extension_write(extension.get(), frame.get(),
                                               GST_RTP_HEADER_EXTENSION_ONE_BYTE, packet.get(),
                                               bytes.data(), bytes.size()),
                number == 0 ? 0 : 12);
    CHECK_EQUAL(bytes[0], number);
  }
}

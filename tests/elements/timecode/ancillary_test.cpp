// Ancillary timecode beside and in the picture, against GStreamer's own meta and VBI coder.

#include <gst/video/video.h>

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/harness.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

// The data of a captured VITC1 packet, 10:19:49;17, and of the LTC and VITC2 that go with it.
constexpr const char* kVitc1 = "78005000900040009000100000001000";
constexpr const char* kLtc = "70005000900040009000100000001000";
constexpr const char* kVitc2 = "700850009000c0009000100000001000";

std::string caps_of(const char* format, int width, const char* more = "framerate=30000/1001") {
  return text("video/x-raw,format=%s,width=%d,height=8,%s", format, width, more);
}

GstVideoInfo info_of(const std::string& caps) {
  GstVideoInfo info;
  CHECK(gst_video_info_from_caps(&info, CapsPtr(gst_caps_from_string(caps.c_str())).get()));
  return info;
}

std::string parsed_row(const GstVideoInfo& info, GstBuffer* frame, int y) {
  std::vector<guint8> row(info.stride[0]);
  gst_buffer_extract(frame, y * row.size(), row.data(), row.size());
  const Owned<GstVideoVBIParser, gst_video_vbi_parser_free> parser(
      gst_video_vbi_parser_new(info.finfo->format, info.width));
  gst_video_vbi_parser_add_line(parser.get(), row.data());
  std::string packets;
  GstVideoAncillary packet;
  while (gst_video_vbi_parser_get_ancillary(parser.get(), &packet) ==
         GST_VIDEO_VBI_PARSER_RESULT_OK) {
    CHECK_EQUAL(GST_VIDEO_ANCILLARY_DID16(&packet), 0x6060);
    for (int i = 0; i < packet.data_count; ++i) packets += text("%02x", packet.data[i]);
    packets += " ";
  }
  return packets;
}

// Row 5 has a caption packet and then these, from GStreamer's encoder.
BufferPtr encoded_frame(const GstVideoInfo& info, std::initializer_list<std::string> packets) {
  const Owned<GstVideoVBIEncoder, gst_video_vbi_encoder_free> encoder(
      gst_video_vbi_encoder_new(info.finfo->format, info.width));
  const guint8 caption[] = {0x8c, 0x80, 0x80};
  CHECK(gst_video_vbi_encoder_add_ancillary(encoder.get(), FALSE, 0x61, 0x02, caption, 3));
  for (const std::string& hex : packets) {
    std::vector<guint8> bytes;
    for (size_t i = 0; i < hex.size(); i += 2)
      bytes.push_back(std::stoi(hex.substr(i, 2), nullptr, 16));
    CHECK(gst_video_vbi_encoder_add_ancillary(encoder.get(), FALSE, 0x60, 0x60, bytes.data(),
                                              bytes.size()));
  }
  auto* memory = static_cast<guint8*>(g_malloc0(info.size));
  gst_video_vbi_encoder_write_line(encoder.get(), memory + 5 * info.stride[0]);
  return BufferPtr(gst_buffer_new_wrapped(memory, info.size));
}

constexpr std::pair<const char*, int> kRasters[] = {
    {"v210", 720}, {"v210", 1280}, {"v210", 1920}, {"UYVY", 720}, {"UYVY", 1920}};

}  // namespace

TEST(atc_rows_are_read_by_the_vbi_parser) {
  for (const auto& [format, width] : kRasters) {
    const std::string caps =
        caps_of(format, width,
                "framerate=30000/1001,interlace-mode=interleaved,field-order=top-field-first");
    set_context(caps);
    Harness overlay("smptetcoverlay marks=atc atc-row=2 start=10:19:49;17", caps);
    overlay.push(encoded_frame(info_of(caps), {}), 0);
    const BufferPtr frame = overlay.pull();
    CHECK_EQUAL(parsed_row(info_of(caps), frame.get(), 2), text("%s %s ", kVitc1, kLtc));
    CHECK_EQUAL(parsed_row(info_of(caps), frame.get(), 3), text("%s ", kVitc2));
  }
}

TEST(atc_rows_from_the_vbi_encoder_are_read) {
  for (const auto& [format, width] : kRasters) {
    const std::string caps = caps_of(format, width);
    set_context(caps);
    Harness parse("smptetcparse", caps);
    CHECK_EQUAL(parse.push(encoded_frame(info_of(caps), {kVitc1})), GST_FLOW_OK);
    const GstStructure* reading = parse.messages("smptetc").at(0);
    CHECK_EQUAL(string_of(reading, "timecode"), "10:19:49;17");
    CHECK_EQUAL(string_of(reading, "mark"), "atc");
  }
}

TEST(atc_rows_that_are_damaged_give_no_time) {
  for (const auto& [format, width] : kRasters) {
    const std::string caps = caps_of(format, width);
    set_context(caps);
    const GstVideoInfo info = info_of(caps);
    Harness parse("smptetcparse", caps);
    BufferPtr frame = encoded_frame(info, {kVitc1});
    // In each layout, this byte is in the timecode's data words.
    const bool is_v210 = info.finfo->format == GST_VIDEO_FORMAT_v210;
    gst_buffer_memset(frame.get(),
                      5 * info.stride[0] + (width < 1280 ? 28
                                            : is_v210    ? 52
                                                         : 41),
                      0x21, 1);
    parse.push(std::move(frame));
    parse.push(encoded_frame(info, {std::string(kVitc1).substr(2)}));
    const std::vector readings = parse.messages("smptetc");
    CHECK_CONTAINS(string_of(readings.at(0), "violation"), "checksum");
    CHECK_CONTAINS(string_of(readings.at(1), "violation"), "a count of 15");
    for (const GstStructure* reading : readings)
      CHECK(!gst_structure_has_field(reading, "timecode"));
  }
}

// The stream starts on a pair's second frame, which LTC cannot show.
TEST(atc_with_only_ltc_counts_frame_pairs) {
  const std::string caps = caps_of("v210", 1280, "framerate=60000/1001");
  Harness parse("smptetcparse", caps);
  for (const char* units : {"7", "8", "8", "9"})
    parse.push(encoded_frame(info_of(caps), {units + std::string(kLtc + 1)}));
  parse.end();
  CHECK_EQUAL(string_of(parse.messages("smptetc").at(2), "timecode"), "10:19:49;37");
  CHECK(flag_of(parse.messages("smptetc-summary").at(0), "passed"));
}

TEST(atc_goes_in_metas_and_leaves_the_picture_alone) {
#if GST_CHECK_VERSION(1, 24, 0)
  const std::string caps = caps_of("I420", 64, "framerate=30000/1001,interlace-mode=interleaved");
  Harness first("smptetcoverlay marks=atc user-bits=1", caps);
  first.push(BufferPtr(gst_buffer_new_wrapped(g_malloc0(768), 768)), 0);
  BufferPtr marked = first.pull();
  gst_buffer_remove_meta(marked.get(), &gst_buffer_get_video_time_code_meta(marked.get())->meta);
  Harness second("smptetcoverlay marks=atc start=10:19:49;17", caps);
  second.push(std::move(marked), 0);
  BufferPtr frame = second.pull();
  CHECK_EQUAL(gst_buffer_memcmp(frame.get(), 0, std::string(768, 0).data(), 768), 0);

  std::string all;
  gpointer state = nullptr;
  while (const GstAncillaryMeta* meta = gst_buffer_iterate_ancillary_meta(frame.get(), &state)) {
    all += text("%x %d %x %x %x ", meta->field, meta->line, meta->DID, meta->SDID_block_number,
                meta->data_count);
    for (int i = 0; i < 16; ++i) all += text("%02x", meta->data[i] & 0xff);
    all += text(" %x\n", meta->checksum);
  }
  CHECK_EQUAL(all,
              text("10 9 260 260 110 %s 118\n10 10 260 260 110 %s 210\n11 571 260 260 110 %s 298\n",
                   kVitc1, kLtc, kVitc2));

  Harness parse("smptetcparse", caps);
  parse.push(std::move(frame));
  CHECK_EQUAL(string_of(parse.messages("smptetc").at(0), "mark"), "atc");
  CHECK_EQUAL(string_of(parse.messages("smptetc").at(0), "timecode"), "10:19:49;17");
#else
  g_print("Skipped: GstAncillaryMeta needs GStreamer 1.24\n");
#endif
}

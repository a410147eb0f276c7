// The card in every pixel format. tests/interop/card checks it against other programs.

#include <random>

#include "common/card/reading/card_reader.h"
#include "common/card/reading/exactness.h"
#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/picture.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

void for_each_card(const std::function<void(const Picture&, const CardDescription&)>& test) {
  for (const std::string& format : run_length(0, 1) == 1 ? all_formats() : kTunedFormats) {
    if (format == "RGB8P") continue;
    for (const char* scan : {"progressive", "interleaved"}) {
      if (!can_interlace(format) && g_str_equal(scan, "interleaved")) continue;
      set_context(format + " " + scan);
      const Picture picture(video_caps(format, 482, 366, text("interlace-mode=%s", scan)));
      test(picture, describe_card(picture.frame().format, 2, 0));
    }
  }
}

}  // namespace

TEST(the_card_is_drawn_and_read_in_every_format) {
  for_each_card([&](const Picture& picture, const CardDescription& card) {
    const Frame& frame = picture.frame();
    CardPainter(card, frame.format, "A label").draw(frame, 1'000'000'007, 0);
    CHECK(!picture.overrun());
    const std::optional<CardFrame> read = CardReader(frame.format).read(frame);
    CHECK(read && same_card(read->found.card, card) && read->fields[0] && read->survey);
    CHECK_EQUAL(read->fields[0]->number, int64_t{1'000'000'007} * card.instants_per_frame());
    CHECK(!card.interlaced() || read->fields[1]->number == read->fields[0]->number + 1);
    CHECK_NEAR(read->found.placement.across.at(482), 482, 0.05);
    CHECK_NEAR(read->found.placement.down.at(366), 366, 0.05);
    CHECK_EQUAL(ExactnessCheck().difference(frame, card, 1'000'000'007, 1), "");
    CHECK_CONTAINS(ExactnessCheck().difference(frame, card, 1'000'000'008, 1), "differ");
  });
}

TEST(the_card_is_the_same_on_any_number_of_threads) {
  Workers workers;
  for_each_card([&](const Picture& picture, const CardDescription& card) {
    const Frame& frame = picture.frame();
    const Team team(workers, 5);
    CardPainter(card, frame.format, "", team).draw(frame, 17, 0, team);
    CHECK(!picture.overrun());
    ExactnessCheck alone;
    CHECK_EQUAL(alone.difference(frame, card, 17, 1), "");
    CHECK_EQUAL(ExactnessCheck().difference(frame, card, 18, 3),
                alone.difference(frame, card, 18, 1));
  });
}

TEST(the_description_survives_six_wrong_bytes_and_is_no_timecode_mark) {
  const Picture picture(
      video_caps("v210", 720, 486, "framerate=30000/1001,pixel-aspect-ratio=10/11"));
  const CardDescription card = describe_card(picture.frame().format, 16, kMaxCardFrames);
  CHECK(!decode_blocks(encode_description(card)));
  CHECK(!decode_description(encode_blocks({})));
  std::mt19937 random(6);
  for (int turn = 0; turn < 200; ++turn) {
    Codeword bytes = encode_description(card);
    for (int error = 0; error < 6; ++error) bytes[random() % kCodewordBytes] ^= random();
    const CardDescription read = *decode_description(bytes)->card;
    CHECK_EQUAL(to_string(read), "720x486p29.97, 1.35:1, 10-bit 4:2:2, BT.601, limited range");
    CHECK_EQUAL(read.frame_rate.denominator, 1001);
    CHECK_EQUAL(read.frames, kMaxCardFrames);
    CHECK_EQUAL(read.audio_channels, 16);
  }
}

TEST(the_card_refuses_what_it_cannot_state) {
  const auto refusal = [](int width, int height, const std::string& more, int64_t frames = 0) {
    const Picture picture(video_caps("I420", width, height, more));
    return error_from([&] { describe_card(picture.frame().format, 2, frames); });
  };
  CHECK_CONTAINS(refusal(640, 358, "framerate=25/1"), "at least 360 pixels");
  CHECK_CONTAINS(refusal(640, 360, "pixel-aspect-ratio=3/1"), "shape is 5.33");
  CHECK_CONTAINS(refusal(640, 360, "framerate=1/2"), "rate of 1/2");
  CHECK_CONTAINS(refusal(640, 360, "framerate=1000000/33333"), "rate of 1000000/33333");
  CHECK_CONTAINS(refusal(640, 360, "framerate=25/1", kMaxCardFrames + 1), "duration=0");
  for (const char* rate : {"2997/125", "120000/1001", "25/2", "1000/1", "0/1"}) {
    CHECK_EQUAL(refusal(640, 360, text("framerate=%s", rate)), "");
  }
}

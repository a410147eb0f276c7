// Noise and damaged marks give the right timecode or none. TESTSIGNAL_FULL=1 makes it a million
// frames of each.

#include <cstdio>

#include "common/timecode/blocks/block_writer.h"
#include "common/timecode/mark_reader.h"
#include "common/timecode/vitc/vitc.h"
#include "tests/support/check.h"
#include "tests/support/picture.h"

using namespace testsignal;

namespace {

constexpr FrameRate kRate{30, 1};

class Spoiler {
 public:
  explicit Spoiler(const Frame& frame) : frame_(frame) {}

  int below(int limit) {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return static_cast<int>((state_ >> 32) * limit >> 32);
  }

  template <class Change>
  void change(int left, int top, int width, int height, const Change& new_code) {
    for (int y = top; y < std::min(top + height, frame_.format.height); ++y) {
      uint8_t* row = frame_.line(0, y);
      for (int x = left; x < std::min(left + width, frame_.format.width); ++x) {
        row[x] = std::clamp<int>(new_code(row[x]), 0, 255);
      }
    }
  }
  template <class Change>
  void change(const Change& new_code) {
    change(0, 0, kMaxSize, kMaxSize, new_code);
  }

  // Close to Gaussian. It is weakened first, so that little is clipped.
  void add_noise(int sigma) {
    change([&](int code) {
      const int bytes = below(1 << 24);
      const int sum = (bytes & 255) + (bytes >> 8 & 255) + (bytes >> 16) - 382;
      return 80 + code / 2 + sum * sigma / 256;
    });
  }

  void add_dropouts(int count, int widest, int tallest) {
    for (; count > 0; --count) {
      const int code = below(3) == 0 ? below(256) : below(2) * 255;
      change(below(frame_.format.width), below(frame_.format.height), 1 + below(widest),
             1 + below(tallest), [&](int) { return code; });
    }
  }

 private:
  const Frame& frame_;
  uint64_t state_ = 1;
};

int frame_count() { return test::run_length(10'000, 1'000'000); }

// `make` draws a frame and spoils it. The count jumps now and then, so that a reader cannot do well
// by guessing. Gives the share of the frames that were read.
template <class Make>
double share_read(const Frame& frame, const Make& make) {
  Spoiler spoiler(frame);
  MarkReader reader(frame.format);
  int64_t number = 0;
  int read = 0;
  for (int index = 0; index < frame_count(); ++index) {
    number += spoiler.below(20) == 0 ? spoiler.below(100'000) : 1;
    const TimecodeWord word{timecode_at(number, kRate, false), 0x1badcafe};
    make(spoiler, word);
    const MarkReading reading = reader.read(frame, kRate, std::nullopt);
    if (!reading.blocks && !reading.vitc) continue;
    ++read;
    const uint32_t user_bits =
        reading.blocks ? reading.blocks->user_bits : reading.vitc->word.user_bits;
    CHECK_THAT(reading.label.timecode == word.timecode && user_bits == word.user_bits,
               "frame " + std::to_string(index) + " reads " + to_string(reading.label.timecode) +
                   " from " + (reading.vitc ? "VITC" : "blocks") + ", not " +
                   to_string(word.timecode) + ", or other user bits");
  }
  std::printf("%d of %d frames were read\n", read, frame_count());
  return 1.0 * read / frame_count();
}

// At 384 pixels, a bit is four of them and the first starts near pixel 13.
double vitc_share_read(int lines) {
  const test::Picture picture(test::video_caps("GRAY8", 384, 2));
  const Frame& frame = picture.frame();
  VitcWriter writer(frame.format);
  return share_read(frame, [&](Spoiler& spoiler, const TimecodeWord& word) {
    writer.draw(frame, 0, word, kRate);
    const int kind = spoiler.below(4);
    for (int flips = kind == 0 ? spoiler.below(6) : 0; flips > 0; --flips) {
      spoiler.change(13 + 4 * spoiler.below(kVitcBits), spoiler.below(lines), 4, 1,
                     [](int code) { return 204 - code; });
    }
    if (kind == 1) spoiler.add_dropouts(spoiler.below(6), 40, 1);
    if (kind == 2) spoiler.add_noise(spoiler.below(120));
    spoiler.change(0, lines, kMaxSize, 1, [](int) { return 0; });
  });
}

}  // namespace

TEST(damaged_vitc_gives_no_wrong_timecode) { CHECK_NEAR(vitc_share_read(2), 0.7, 0.15); }

TEST(damaged_vitc_on_one_line_gives_no_wrong_timecode) {
  CHECK_NEAR(vitc_share_read(1), 0.55, 0.15);
}

TEST(damaged_blocks_give_no_wrong_timecode) {
  const test::Picture picture(test::video_caps("GRAY8", 132, 12));
  const Frame& frame = picture.frame();
  BlockWriter writer(frame.format, {});
  const double share = share_read(frame, [&](Spoiler& spoiler, const TimecodeWord& word) {
    writer.draw(frame, {word.timecode, kRate, word.user_bits, spoiler.below(INT32_MAX)});
    for (int flips = spoiler.below(12); flips > 0; --flips) {
      spoiler.change(2 * spoiler.below(kBlockColumns), 2 * spoiler.below(kBlockRows), 2, 2,
                     [](int code) { return 255 - code; });
    }
    spoiler.add_dropouts(spoiler.below(3), 30, 12);
    if (spoiler.below(4) == 0) spoiler.add_noise(spoiler.below(150));
  });
  CHECK_NEAR(share, 0.55, 0.25);
}

TEST(noise_gives_no_timecode) {
  const test::Picture picture(test::video_caps("GRAY8", 384, 4));
  const double share = share_read(picture.frame(), [](Spoiler& spoiler, const TimecodeWord&) {
    // Grains up to a bit long, of any grey or only black and white.
    const int grain = 1 + spoiler.below(4);
    const int greys = spoiler.below(2) == 0 ? 2 : 256;
    int pixel = 0;
    int code = 0;
    spoiler.change([&](int) {
      if (pixel++ % grain == 0) code = spoiler.below(greys) * 255 / (greys - 1);
      return code;
    });
  });
  CHECK_EQUAL(share, 0.0);
}

TEST(stripes_give_no_timecode) {
  const test::Picture picture(test::video_caps("GRAY8", 384, 2));
  const double share = share_read(picture.frame(), [](Spoiler& spoiler, const TimecodeWord&) {
    const int period = 600 + spoiler.below(2000);  // In hundredths of a pixel.
    const int phase = spoiler.below(period);
    int pixel = 0;
    spoiler.change(
        [&](int) { return (pixel++ % 384 * 100 + phase) % period < period / 2 ? 200 : 0; });
    spoiler.add_dropouts(spoiler.below(3), 40, 2);
  });
  CHECK_EQUAL(share, 0.0);
}

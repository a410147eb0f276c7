#include "common/levels/level_meter.h"

#include <bit>
#include <random>

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/picture.h"

using namespace testsignal;
using namespace testsignal::test;

TEST(level_meter_reads_the_same_on_any_number_of_threads) {
  using Figures = std::array<double, sizeof(Levels) / sizeof(double)>;
  std::mt19937 random(205);
  for (const char* name : {"I420", "v210", "BGRx", "AYUV64"}) {
    Picture picture(video_caps(name, 1920, 101));
    const Format& format = picture.frame().format;
    picture.fill_grey([&](int, int y) {
      return static_cast<int>(random() % (y % 23 == 0 ? 256 : 30 + y)) << (format.depth() - 8);
    });
    LevelMeter meter(format);
    for (const FieldChoice field : {FieldChoice::both, FieldChoice::second}) {
      LevelSettings settings;
      settings.top = 2;
      settings.field = field;
      settings.min_level = 5;
      settings.max_level = 25;
      const Levels alone = meter.measure(picture.frame(), settings);
      CHECK(alone.area_above > 0 && alone.area_below > 0);
      for (const unsigned threads : {2, 3, 0, 64}) {
        set_context(text("%s on %u threads", name, threads));
        settings.threads = threads;
        const Levels shared = meter.measure(picture.frame(), settings);
        CHECK(std::bit_cast<Figures>(shared) == std::bit_cast<Figures>(alone));
      }
    }
  }
}

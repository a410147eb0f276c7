// The scope's words and its manners. tests/interop/scope/test_scope.py measures its trace.

#include <cstring>
#include <random>

#include "common/scope/layout.h"
#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/harness.h"
#include "tests/support/picture.h"
#include "tests/support/pipeline.h"

namespace testsignal::test {
namespace {

constexpr int kWidth = 960;
constexpr int kHeight = 540;

class Shown {
 public:
  explicit Shown(const BufferPtr& buffer) : pixels_(kWidth * kHeight) {
    CHECK(buffer != nullptr);
    CHECK_EQUAL(gst_buffer_get_size(buffer.get()), 4 * pixels_.size());
    gst_buffer_extract(buffer.get(), 0, pixels_.data(), 4 * pixels_.size());
  }

  // The middle row of the first place where the words stand alone, in any size; or -1.
  int row_of(const std::string& words, Colour colour, Colour ground) const {
    Typesetter typesetter;
    for (int letters = 10; letters <= 20; ++letters) {
      const int width = Typesetter::width(words, letters) + 8;
      std::vector<uint32_t> wanted(width * letters, ground);
      typesetter.write({wanted.data(), width, width, letters}, words, 4, letters / 2,
                       {letters, colour});
      const auto ink =
          std::find_if(wanted.begin(), wanted.end(), [&](Colour c) { return c != ground; });
      const ptrdiff_t first_ink =
          (ink - wanted.begin()) / width * kWidth + (ink - wanted.begin()) % width;
      for (int at = 0; at + letters * kWidth < kWidth * kHeight; ++at) {
        bool same = pixels_[at + first_ink] == *ink;
        for (int y = 0; same && y < letters; ++y) {
          same = std::memcmp(&pixels_[at + y * kWidth], &wanted[y * width], 4 * width) == 0;
        }
        if (same) return at / kWidth + letters / 2;
      }
    }
    return -1;
  }
  bool reads(const std::string& figure, Colour colour = colours::kText) const {
    return row_of(figure, colour, colours::kCard) >= 0;
  }
  bool warns(const std::string& words) const {
    return row_of(words, colours::kText, colours::kAlarmCard) >= 0;
  }
  Colour at(int x, int y) const { return pixels_[y * kWidth + x]; }

 private:
  std::vector<uint32_t> pixels_;
};

// 10-bit video: the top quarter has one code, and the rest another.
Shown show(const std::string& options, int top_code, int other_code) {
  const std::string caps = video_caps("I420_10LE", 64, 64);
  Harness harness("ieee205scope " + options, caps);
  Picture picture(caps);
  picture.fill_grey([&](int, int y) { return y < 16 ? top_code : other_code; });
  CHECK_EQUAL(harness.push(picture.copy()), GST_FLOW_OK);
  return Shown(harness.pull());
}

Shown show(const std::string& launch) {
  const Pipeline pipeline(launch);
  CHECK(pipeline.set_state(GST_STATE_PLAYING));
  return Shown(pipeline.pull());
}

TEST(scope_labels_stand_beside_their_levels) {
  const struct {
    const char *options, *white, *half;
    int half_code;
  } cases[] = {{"units=ire", "100", "50", 502},
               {"units=millivolts", "700", "350", 502},
               {"units=codes", "940", "502", 502},
               {"units=millivolts setup=7.5", "714", "357", 466}};
  for (const auto& [options, white, half, half_code] : cases) {
    set_context(options);
    const Shown shown = show(options, 940, half_code);
    for (const int y : {shown.row_of(white, colours::kText, colours::kCase),
                        shown.row_of(half, colours::kScaleText, colours::kCase)}) {
      CHECK(y > 0);
      const auto is_trace = [&](int row) { return (shown.at(300, row) & 0xff00) == 0xff00; };
      CHECK(is_trace(y - 1) || is_trace(y) || is_trace(y + 1));
    }
  }
}

// With the trace magnified, the readings come from the meter and not from the trace's pass.
TEST(scope_shows_readings_and_verdict) {
  for (const std::string options :
       {"", "magnification=4", "sweep=two-fields", "view=picture", "parade=true"}) {
    set_context(options);
    const Shown legal = show(options, 721, 283);  // 75 % and 25 %.
    CHECK(legal.reads("75.0") && legal.reads("37.5") && legal.reads("25.0"));
    CHECK(!legal.warns("OUT OF LIMITS"));
    const Shown hot = show(options, 1001, 64);
    CHECK(hot.reads("107.0", colours::kAlarm) && hot.reads("25.00", colours::kAlarm));
    CHECK(hot.reads("75.00") && hot.warns("OUT OF LIMITS"));
  }
  CHECK(show("units=codes", 721, 283).reads("392.5"));
  CHECK(show("units=millivolts", 721, 283).reads("525.0"));
}

TEST(scope_shows_the_area_beside_its_allowance) {
  const auto passes = [](const Shown& shown, const std::string& words) {
    return shown.row_of(words, colours::kGood, colours::kGoodCard) >= 0;
  };
  const Shown allowed = show("max-area=30", 1001, 64);
  CHECK(passes(allowed, "IN LIMITS") && passes(allowed, "25.00 <= 30%"));
  CHECK(allowed.reads("107.0", colours::kCaution) && allowed.reads("25.00", colours::kCaution));
  CHECK(passes(show("", 721, 283), "AREA 0.00 <= 1%"));
  CHECK(show("", 1001, 64).warns("AREA 25.00 > 1%"));
  // Of 62 rows, 14 are 22.5806 %, which would round to the allowance itself.
  CHECK(show("top=2 max-area=22.58", 1001, 64).warns("22.581 > 22.58%"));
}

TEST(scope_readings_follow_line_select) {
  CHECK(!show("line=16", 721, 283).reads("25.0"));
  CHECK(show("line=16", 721, 283).reads("75.0"));
  CHECK(!show("line=17", 721, 283).reads("75.0"));
  const Shown absent = show("line=65", 721, 283);
  CHECK(absent.warns("NO LINE 65") && !absent.reads("75.0"));
}

TEST(scope_reads_composite_or_says_that_there_is_no_sync) {
  const std::string source = "videotestsrc num-buffers=1 pattern=smpte75 ! ";
  const Shown pal =
      show(source + "compositeenc standard=pal ! ieee205scope signal=composite units=millivolts");
  CHECK(pal.reads("300.0") && !pal.warns("NO SYNC"));
  const Shown none = show(source + "ieee205scope signal=composite");
  CHECK(none.warns("NO SYNC") && none.reads("--", colours::kDimText));
}

TEST(scope_keeps_times_and_follows_caps) {
  Harness harness("ieee205scope", video_caps("I420", 64, 32));
  for (const auto& [format, width] : {std::pair("I420", 64), std::pair("v210", 100)}) {
    const std::string caps = video_caps(format, width, 32, "framerate=(fraction)25/1");
    gst_harness_set_src_caps_str(harness.get(), caps.c_str());
    CHECK_EQUAL(harness.push(Picture(caps).copy(), width * GST_SECOND, 7), GST_FLOW_OK);
    const BufferPtr out = harness.pull();
    CHECK_EQUAL(GST_BUFFER_PTS(out.get()), width * GST_SECOND);
    CHECK_EQUAL(GST_BUFFER_DURATION(out.get()), 7);
    CHECK_CONTAINS(harness.output_caps(), "framerate=(fraction)25/1");
    CHECK(Shown(out).row_of(text("0:01:%02d.000", width - 60), colours::kText, colours::kCase) > 0);
  }
}

TEST(scope_names_settings_that_it_cannot_follow) {
  for (const auto& [options, cause] : {std::pair("min-level=50 max-level=40", "min-level"),
                                       std::pair("left=40 right=40", "leave nothing")}) {
    const std::string caps = video_caps("I420", 64, 32);
    Harness harness(std::string("ieee205scope ") + options, caps);
    CHECK_EQUAL(harness.push(Picture(caps).copy()), GST_FLOW_ERROR);
    CHECK_CONTAINS(harness.error(), cause);
  }
}

TEST(scope_paints_any_format_size_and_settings) {
  std::mt19937 random(170);  // NOLINT: repeatable
  const auto pick = [&](std::initializer_list<const char*> words) {
    return words.begin()[random() % words.size()];
  };
  const auto size = [&](int least) {
    return least + static_cast<int>(random() % (random() % 2 != 0 ? 8 : 600));
  };
  for (const std::string& format : all_formats()) {
    const std::string caps = video_caps(format, size(1), size(1) / 4 + 1);
    const std::string options = text(
        "ieee205scope view=%s signal=%s sweep=%s filter=%s parade=%s magnification=%s "
        "center-time=%s gain=%s center-level=%s line=%s sample-rate=%s units=%s",
        pick({"waveform", "waveform", "picture"}), pick({"component", "component", "composite"}),
        pick({"one-line", "two-lines", "one-field", "two-fields"}),
        pick({"lum", "ire-1958", "flat"}), pick({"true", "false"}), pick({"1", "1", "3.3", "1000"}),
        pick({"0", "37", "100"}), pick({"1", "2.5", "20"}), pick({"-50", "35", "120"}),
        pick({"0", "0", "1", "9"}), pick({"0", "0", "1e-300", "1", "1e9"}),
        pick({"ire", "millivolts", "codes"}));
    const std::string screen =
        video_caps(pick({"BGRA", "BGRA", "I420", "v210"}), size(16), size(16));
    set_context(text("%s %s %s", caps.c_str(), options.c_str(), screen.c_str()));
    Harness harness(options, caps);
    const std::string label = std::string(random() % 2 * 100000, 'x') + "\xff\xfe%s%n";
    g_object_set(harness.element(), "label", label.c_str(), nullptr);
    gst_harness_set_sink_caps_str(harness.get(), screen.c_str());
    const BufferPtr noise = Picture(caps).copy();
    for (gsize i = 0; i < gst_buffer_get_size(noise.get()); i += 97) {
      gst_buffer_memset(noise.get(), i, random(), 50);
    }
    harness.push(BufferPtr(gst_buffer_ref(noise.get())));
    const std::string error = harness.error();
    if (error.empty()) {
      CHECK(harness.pull() != nullptr);
    } else {
      CHECK_CONTAINS(error, "white-code");  // A depth too small for the usual composite codes.
    }
  }
}

}  // namespace
}  // namespace testsignal::test

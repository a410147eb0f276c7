#include "common/readers/colour/colour_judge.h"

#include <algorithm>
#include <random>

#include "tests/support/check.h"

using namespace testsignal;

namespace {

using Chain = std::function<YCbCr(Rgb)>;
using Colours = std::vector<Rgb>;

Colours bars(double level, std::initializer_list<double> greys) {
  Colours colours;
  for (int bits = 1; bits < 7; ++bits) {
    colours.push_back({(bits & 1) * level, (bits >> 1 & 1) * level, (bits >> 2) * level});
  }
  for (const double grey : greys) colours.push_back({grey, grey, grey});
  return colours;
}

// EG 1's, EBU's two, and a chart of paler colours.
std::vector<Colours> charts() {
  Colours pale = bars(75, {0, 20, 40, 60, 80, 100});
  pale.insert(pale.end(), {{70, 50, 40}, {30, 45, 65}, {35, 55, 25}, {60, 30, 55}});
  return {bars(75, {0, 75, 100}), bars(75, {0, 100}), bars(100, {0, 100}), pale};
}

YCbCr in_8_bits(const YCbCr& colour) {
  const auto rounded = [](double percent, double zero, double span) {
    return (std::clamp(std::round(zero + percent * span / 100), 0.0, 255.0) - zero) * 100 / span;
  };
  return {rounded(colour.luma, 16, 219), rounded(colour.cb, 128, 224),
          rounded(colour.cr, 128, 224)};
}

Rgb clipped(const Rgb& colour) {
  const auto clip = [](double level) { return std::clamp(level, 0.0, 100.0); };
  return {clip(colour.red), clip(colour.green), clip(colour.blue)};
}

YCbCr expanded(const YCbCr& is) {
  return {(is.luma * 2.55 - 16) / 2.19, is.cb * 255 / 224, is.cr * 255 / 224};
}

YCbCr compressed(const YCbCr& is) {
  return {(is.luma * 2.19 + 16) / 2.55, is.cb * 224 / 255, is.cr * 224 / 255};
}

YCbCr turned(const YCbCr& is, double degrees, double gain = 1) {
  const double angle = degrees * M_PI / 180;
  return {is.luma, gain * (is.cb * std::cos(angle) - is.cr * std::sin(angle)),
          gain * (is.cb * std::sin(angle) + is.cr * std::cos(angle))};
}

YCbCr hd(const Rgb& colour) { return kBt709.to_ycbcr(colour); }

ColourVerdict judged(const Colours& colours, const Chain& chain, const Matrix& label = kBt709) {
  std::vector<ColourPatch> patches;
  for (const Rgb& colour : colours) patches.push_back({colour, in_8_bits(chain(colour))});
  return judge_colours(patches, label, {});
}

std::string names_in(const ColourVerdict& verdict) {
  std::string names;
  for (const auto& entry : verdict.diagnoses.entries()) {
    names += (names.empty() ? "" : " ") + std::string(info_of(entry.fault).name);
  }
  return names;
}

void check_names(const Colours& colours, const Chain& chain, const std::string& names) {
  const ColourVerdict verdict = judged(colours, chain);
  test::set_context(std::to_string(colours.size()) + " patches at " +
                    std::to_string(colours[0].red) + ", " + verdict.diagnoses.sentences());
  CHECK_EQUAL(names_in(verdict), names);
}

void check_names(const Chain& chain, const std::string& names) {
  for (const Colours& colours : charts()) check_names(colours, chain, names);
}

}  // namespace

TEST(colour_judge_passes_honest_colours_with_a_code_of_noise) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-0.35, 0.35);
  for (int i = 0; i < 50; ++i) {
    check_names(
        [&](Rgb colour) {
          const auto [luma, cb, cr] = hd(colour);
          return YCbCr{luma + noise(random), cb + noise(random), cr + noise(random)};
        },
        "");
  }
}

TEST(colour_judge_names_both_matrices_of_each_confusion) {
  for (const Colours& colours : charts()) {
    for (const Matrix& made : {kBt601, kBt709, kBt2020}) {
      for (const Matrix& label : {kBt601, kBt709, kBt2020}) {
        if (made == label) continue;
        const Chain relabelled = [&](Rgb colour) { return made.to_ycbcr(colour); };
        const Chain decoded = [&](Rgb colour) {
          return label.to_ycbcr(clipped(label.to_rgb(made.to_ycbcr(colour))));
        };
        for (const Chain& chain : {relabelled, decoded}) {
          const ColourVerdict verdict = judged(colours, chain, label);
          // The clip can take all the harm out of 100 % bars.
          if (colours[0].red == 100 && verdict.colour_error < 2) continue;
          test::set_context(std::string(name_of(made)) + " as " + name_of(label) + ": " +
                            verdict.diagnoses.sentences());
          CHECK_EQUAL(names_in(verdict), "wrong-matrix");
          CHECK(verdict.made_with == made);
          CHECK_CONTAINS(verdict.diagnoses.sentences(), name_of(label));
          CHECK_NEAR(verdict.saturation, 100, 1);
        }
      }
    }
  }
}

TEST(colour_judge_names_one_wrong_coefficient) {
  // BT.601's, in BT.709.
  const auto shown = [](Rgb c) {
    return Rgb{c.red, c.green + (0.4681 - 0.7141) * hd(c).cr, c.blue};
  };
  check_names([&](Rgb c) { return hd(shown(c)); }, "wrong-matrix");
  check_names(
      charts()[0], [&](Rgb c) { return hd(clipped(shown(c))); }, "wrong-matrix");
  check_names(
      [](Rgb c) {
        return YCbCr{hd(c).luma, hd(c).cb + 0.05 * c.red, hd(c).cr};
      },
      "wrong-matrix");
  check_names(
      [](Rgb c) {
        return YCbCr{hd(c).luma - 0.06 * c.green, hd(c).cb, hd(c).cr};
      },
      "wrong-matrix");
  check_names([](Rgb c) { return Matrix{0.299, 0.0722}.to_ycbcr(c); }, "wrong-matrix");
}

TEST(colour_judge_gives_one_cause_one_name) {
  check_names([](Rgb c) { return YCbCr{hd(c).luma, hd(c).cr, hd(c).cb}; }, "chroma-swapped");
  check_names([](Rgb c) { return hd({c.blue, c.green, c.red}); }, "channels-swapped");
  check_names([](Rgb c) { return hd({c.green, c.blue, c.red}); }, "channels-swapped");
  check_names([](Rgb c) { return YCbCr{kBt601.to_ycbcr(c).luma, 0, 0}; }, "no-chroma");
  check_names([](Rgb c) { return YCbCr{hd(c).luma, hd(c).cb, hd(c).cr + 2}; }, "color-cast");
  check_names([](Rgb c) { return hd({c.red + 2, c.green, c.blue}); }, "color-cast");
  check_names([](Rgb c) { return hd({c.red, c.green * 0.9, c.blue}); }, "color-cast");
  check_names([](Rgb c) { return turned(hd(c), 0, 0.9); }, "wrong-saturation");
  for (const double degrees : {-5, 30, 120, 180}) {
    check_names([&](Rgb c) { return turned(hd(c), degrees); }, "wrong-hue");
  }
  check_names([](Rgb c) { return expanded(hd(c)); }, "range-expanded");
  check_names([](Rgb c) { return compressed(hd(c)); }, "range-compressed");
  check_names([](Rgb c) { return YCbCr{hd(c).luma * 0.9, hd(c).cb, hd(c).cr}; }, "wrong-levels");
  const auto on_each = [](auto curve) {
    return [=](Rgb c) { return hd({curve(c.red), curve(c.green), curve(c.blue)}); };
  };
  check_names(on_each([](double level) { return 7.5 + 0.925 * level; }), "wrong-levels");
  check_names(on_each([](double level) { return 100 - level; }), "inverted");
  check_names(charts()[3], on_each([](double level) { return 100 * std::pow(level / 100, 1.2); }),
              "wrong-gamma");
  for (const int chart : {0, 3}) {
    check_names(
        charts()[chart], [](Rgb c) { return hd(clipped(kBt709.to_rgb(expanded(hd(c))))); },
        "range-expanded");
  }
  // The wrong matrix both ways undoes itself, but for what was clipped.
  check_names([](Rgb c) { return kBt601.to_ycbcr(clipped(kBt601.to_rgb(hd(c)))); }, "wrong-matrix");
}

TEST(colour_judge_gives_two_causes_two_names) {
  const auto sd = [](Rgb colour) { return kBt601.to_ycbcr(colour); };
  check_names([&](Rgb c) { return expanded(sd(c)); }, "range-expanded wrong-matrix");
  check_names([&](Rgb c) { return compressed(hd(clipped(kBt709.to_rgb(sd(c))))); },
              "range-compressed wrong-matrix");
  check_names(
      [&](Rgb c) {
        return YCbCr{100 * std::pow(sd(c).luma / 100, 0.8), sd(c).cb, sd(c).cr};
      },
      "wrong-gamma wrong-matrix");
  check_names(
      [&](Rgb c) {
        return YCbCr{sd(c).luma, sd(c).cr, sd(c).cb};
      },
      "chroma-swapped wrong-matrix");
  check_names([](Rgb c) { return turned(hd(c), 8, 0.8); }, "wrong-hue wrong-saturation");
}

TEST(colour_judge_reads_a_processing_amplifier) {
  for (const Colours& colours : charts()) {
    const ColourVerdict verdict = judged(colours, [](Rgb colour) {
      const auto [luma, cb, cr] = turned(hd(colour), -7, 0.85);
      return YCbCr{4 + 0.9 * luma, cb, cr};
    });
    CHECK_NEAR(verdict.black, 4, 0.25);
    CHECK_NEAR(verdict.gain(), 90, 0.5);
    CHECK_NEAR(verdict.saturation, 85, 0.5);
    CHECK_NEAR(verdict.hue_degrees, -7, 0.3);
  }
}

// The zone plate against its formula, written out here in the user's units.

#include "common/patterns/zone_plate/zone_plate.h"

#include <numbers>
#include <random>

#include "common/text.h"
#include "tests/support/check.h"
#include "tests/support/picture.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

constexpr double kTenHours = 36000 + 1.0 / 30;

ZonePlate busy_plate(bool with_kxy) {
  ZonePlate plate;
  static_cast<ZoneCoefficients&>(plate) = {
      17, -320.3, -180.9, 1.37, 0.71, -0.4, with_kxy ? 497.7 : 0, 787.7, 393.2, 0.013};
  plate.pattern = ZonePattern::custom;
  return plate;
}

double cycles_at(const ZoneCoefficients& k, double x, double y, double t) {
  return k.kphi / 360 + k.kx * x + k.ky * y + k.kt * t + k.kxy * x * y + k.kxt * x * t +
         k.kyt * y * t + (k.kx2 * x * x + k.ky2 * y * y + k.kt2 * t * t) / 2;
}

double exact_code(const Format& format, double percent) {
  const double step = std::ldexp(1, format.depth() - 8);
  if (format.range == Range::full) return std::clamp(percent / 100, 0.0, 1.0) * (256 * step - 1);
  return std::clamp(16 + 2.19 * percent, 1.0, 255 - 1 / step) * step;
}

// The picture of `plate` must be that of the formula with `k`: the nearest code, or at a tie its
// neighbour. That is tighter than one code at every depth.
void check_plate(const ZonePlate& plate, const ZoneCoefficients& k, const std::string& caps,
                 double t, ZonePlatePainter& painter) {
  set_context(caps);
  Picture picture(caps);
  const Format& format = picture.frame().format;
  painter.paint(plate, picture.frame(), t);
  CHECK(!picture.overrun());
  const double tolerance = 0.5 + std::ldexp(plate.gamma == 1 ? 1e-6 : 7e-6, format.depth());
  for (int y = 0; y < format.height; ++y) {
    const bool late = format.scan != Scan::progressive &&
                      (y % 2 == 0) == (format.scan == Scan::bottom_field_first);
    const std::vector<Codes> row = picture.row(y);
    for (int x = 0; x < format.width; ++x) {
      const double cycles =
          cycles_at(k, 1.0 * x / format.width, 1.0 * y / format.height, t + (late ? 1.0 / 60 : 0));
      double percent =
          plate.offset + plate.amplitude * std::sin(2 * std::numbers::pi * std::fmod(cycles, 1));
      if (plate.gamma != 1 && percent > 0) percent = 100 * std::pow(percent / 100, 1 / plate.gamma);
      CHECK_NEAR(row[x][0], exact_code(format, percent), tolerance);
      if (format.is_grey()) continue;
      const int others = format.is_rgb() ? row[x][0] : 1 << (format.depth() - 1);
      CHECK(row[x][1] == others && row[x][2] == others);
    }
  }
}

void check_plate(const ZonePlate& plate, const ZoneCoefficients& k, const std::string& caps,
                 double t) {
  ZonePlatePainter painter;
  check_plate(plate, k, caps, t, painter);
}

void check_plate(const ZonePlate& plate, const std::string& caps, double t) {
  check_plate(plate, plate, caps, t);
}

// In cycles per sample at `x`, from the samples around it: for a sine about its middle,
// s[x-1] + s[x+1] = 2 cos(w) s[x].
double frequency_at(const Picture& picture, int x, int y, int reach) {
  const std::vector<Codes> row = picture.row(y);
  double products = 0;
  double squares = 0;
  for (int i = x - reach; i <= x + reach; ++i) {
    const double middle = row[i][0] - 32767.5;
    products += middle * (row[i - 1][0] + row[i + 1][0] - 65535);
    squares += 2 * middle * middle;
  }
  return std::acos(products / squares) / 2 / std::numbers::pi;
}

}  // namespace

TEST(zone_plate_follows_its_formula_in_every_tuned_format) {
  std::vector<std::string> formats = kTunedFormats;
  formats.insert(formats.end(), {"I420_12LE", "Y444_16LE", "Y444_12BE", "AYUV64", "P016_LE"});
  for (const std::string& format : formats) {
    for (const bool with_kxy : {false, true}) {
      check_plate(busy_plate(with_kxy), video_caps(format, 333, 17), 0.1);
      check_plate(busy_plate(with_kxy), video_caps(format, 17, 75), kTenHours);
    }
  }
}

TEST(zone_plate_follows_its_formula_at_8k_after_ten_hours) {
  check_plate(busy_plate(false), video_caps("v210", 7680, 4320), kTenHours);
  check_plate(busy_plate(true), video_caps("GRAY16_LE", 7680, 4320), kTenHours);
}

TEST(zone_plate_follows_its_formula_at_any_level_and_gamma) {
  std::mt19937 random(205);
  const auto within = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  for (int turn = 0; turn < 60; ++turn) {
    ZonePlate plate = busy_plate(turn % 2 == 0);
    plate.kx = within(-9000, 9000);
    plate.threads = turn % 4;
    if (turn % 3 == 0) plate.offset = within(-20, 120), plate.amplitude = within(-90, 90);
    if (turn % 3 == 1) plate.gamma = within(0.4, 2.8), plate.amplitude = turn % 5 ? 50 : -50;
    const int width = turn < 3 ? kMaxSize : static_cast<int>(within(16, 300));
    check_plate(plate, video_caps(turn % 7 < 4 ? "GRAY16_LE" : "I420", width, 19), within(0, 9));
  }
}

TEST(zone_plate_fields_have_their_own_times) {
  for (const std::string order : {"top", "bottom"}) {
    const std::string more = "interlace-mode=interleaved,field-order=" + order + "-field-first";
    check_plate(busy_plate(true), video_caps("I420_10LE", 64, 34, more), 2);
  }
}

// Nyquist is 160 cycles per width and 90 per height.
TEST(zone_plate_patterns_reach_nyquist_at_their_edges) {
  const std::pair<ZonePattern, ZoneCoefficients> patterns[] = {
      {ZonePattern::circular, {.kx = -160, .ky = -50.625, .kx2 = 320, .ky2 = 101.25}},
      {ZonePattern::elliptical, {.kx = -160, .ky = -90, .kx2 = 320, .ky2 = 180}},
      {ZonePattern::h_sweep, {.kx2 = 160}},
      {ZonePattern::v_sweep, {.ky2 = 90}},
      {ZonePattern::hyperbolic_diagonal, {.kx = -160, .ky = 50.625, .kx2 = 320, .ky2 = -101.25}},
      {ZonePattern::hyperbolic_vertical, {.kx = -90, .ky = -90, .kxy = 180}}};
  for (auto [pattern, k] : patterns) {
    ZonePlate plate;
    plate.pattern = pattern;
    plate.kt = k.kt = 1;
    check_plate(plate, k, video_caps("GRAY16_LE", 320, 180), 0.3);
  }
}

// Rows that are alike are copied. The axes lie on a row, between two, off the grid and outside.
TEST(zone_plate_follows_its_formula_where_rows_repeat) {
  constexpr int kHeight = 22;
  unsigned threads = 0;
  for (const std::string& format : all_formats()) {
    const Picture probe(video_caps(format, 16, 16));
    const Format& stored = probe.frame().format;
    if (grey_depth(stored) != stored.depth()) continue;  // Its components differ in depth.
    for (const double axis : {11.0, 3.5, 18.0, 10.3, -4.0, 21.0}) {
      ZonePlate plate = busy_plate(false);
      plate.kyt = 0;
      plate.ky2 = axis == 21 ? 0 : 16;
      plate.ky = -plate.ky2 * axis / kHeight;
      plate.threads = 1 + threads++ % 4;
      check_plate(plate, video_caps(format, 37, kHeight), 0.1);
      if (!can_interlace(format)) continue;
      check_plate(plate, video_caps(format, 50, kHeight, "interlace-mode=interleaved"), 0.1);
    }
  }
}

// The right of a row is copied from its left. The axes lie on a column, between two, a little off
// the grid, and to each side of the middle.
TEST(zone_plate_follows_its_formula_where_columns_repeat) {
  constexpr int kWidth = 300;
  for (const char* format : {"I420", "v210", "GRAY16_LE"}) {
    for (const double axis : {150.0, 149.5, 150.00001, 149.0, 230.5, 298.0, 400.0}) {
      for (const double gamma : {1.0, 2.2}) {
        ZonePlate plate = busy_plate(false);
        plate.kxt = 0;
        plate.kx = -plate.kx2 * axis / kWidth;
        plate.gamma = gamma;
        check_plate(plate, video_caps(format, kWidth, 16), 0.1);
      }
    }
  }
}

TEST(zone_plate_painter_follows_each_change) {
  const std::string caps = video_caps("GRAY16_LE", 64, 20);
  ZonePlatePainter painter;
  ZonePlate plate = busy_plate(false);
  for (double ZoneCoefficients::*k :
       {&ZonePlate::kphi, &ZonePlate::kx, &ZonePlate::kxy, &ZonePlate::ky, &ZonePlate::kx2}) {
    plate.*k += 3;
    check_plate(plate, plate, caps, 0, painter);
  }
  check_plate(plate, plate, video_caps("GRAY16_LE", 200, 90), 0, painter);
}

TEST(zone_plate_circles_are_round_on_the_display) {
  Picture picture(video_caps("GRAY16_LE", 200, 300, "pixel-aspect-ratio=2/1"));
  ZonePlatePainter().paint({}, picture.frame(), 0);
  for (int radius = 0; radius < 75; ++radius) {
    CHECK_NEAR(picture.row(150)[100 + radius][0], picture.row(150 + 2 * radius)[100][0], 1);
  }
}

TEST(zone_plate_circular_example_has_5_mhz_at_both_line_ends) {
  ZonePlate plate;
  static_cast<ZoneCoefficients&>(plate) = {.kx = -320, .ky = -180.9, .kx2 = 787.7, .ky2 = 393.2};
  plate.pattern = ZonePattern::custom;
  plate.units = ZoneUnits::raster_625;
  Picture picture(video_caps("GRAY16_LE", 720, 576));
  ZonePlatePainter().paint(plate, picture.frame(), 0);
  CHECK_NEAR(frequency_at(picture, 9, 288, 7) * 13.5, 5, 0.01);
  CHECK_NEAR(frequency_at(picture, 711, 288, 7) * 13.5, 5, 0.01);
}

// The picture starts with line 23, and a field's lines are every other row.
TEST(zone_plate_sweep_example_runs_from_50_khz_to_6_mhz) {
  ZonePlate plate;
  static_cast<ZoneCoefficients&>(plate) = {.kx = -36.63, .kxy = 497.7};
  plate.pattern = ZonePattern::custom;
  plate.units = ZoneUnits::raster_625;
  Picture picture(video_caps("GRAY16_LE", 720, 576));
  ZonePlatePainter().paint(plate, picture.frame(), 0);
  CHECK_NEAR(frequency_at(picture, 360, 2 * (48 - 23), 350) * 13.5, 0.05, 0.001);
  // The note counts lines 48 to 286 as 239 steps of 24.895 kHz, so 6 MHz is where line 286 ends.
  // Its 497.7 is 497.9 rounded badly, which costs 3 kHz.
  CHECK_NEAR(frequency_at(picture, 360, 2 * (286 - 23), 350) * 13.5, 6 - 0.024895, 0.004);
  CHECK_NEAR(frequency_at(picture, 360, 2 * (287 - 23), 350) * 13.5, 6, 0.004);
}

TEST(zone_plate_525_units_count_cycles_per_whole_line) {
  ZonePlate plate;
  plate.kx = 227.5;
  plate.pattern = ZonePattern::custom;
  plate.units = ZoneUnits::raster_525;
  Picture picture(video_caps("GRAY16_LE", 1440, 486));
  ZonePlatePainter().paint(plate, picture.frame(), 0);
  CHECK_NEAR(frequency_at(picture, 720, 0, 700) * 27, 315.0 / 88, 1e-4);
}

TEST(zone_plate_chroma_is_sampled_at_its_sites) {
  struct Case {
    const char* format;
    const char* site;
    double x, y;
  };
  for (const auto& [name, site, site_x, site_y] :
       {Case{"I420", "mpeg2", 0, 0.5}, Case{"NV12", "jpeg", 0.5, 0.5}, Case{"UYVY", "mpeg2", 0, 0},
        Case{"v210", "mpeg2", 0, 0}, Case{"P010_10LE", "mpeg2", 0, 0.5},
        Case{"Y444", "none", 0, 0}}) {
    for (const int c : {1, 2}) {
      ZonePlate plate = busy_plate(true);
      plate.component = static_cast<ZoneComponent>(c);
      Picture picture(
          video_caps(name, 50, 20, std::string("colorimetry=bt709,chroma-site=") + site));
      const Format& format = picture.frame().format;
      ZonePlatePainter().paint(plate, picture.frame(), 1);
      const int step = 1 << (format.depth() - 8);
      for (int y = 0; y < 20; y += 2) {
        const std::vector<Codes> row = picture.row(y);
        for (int x = 0; x < 50; x += 2) {
          set_context(text("%s at %d, %d", name, x, y));
          const double cycles = cycles_at(plate, (x + site_x) / 50, (y + site_y) / 20, 1);
          CHECK_NEAR(row[x][c], (128 + 112 * std::sin(2 * std::numbers::pi * cycles)) * step,
                     0.501);
          CHECK_EQUAL(row[x][3 - c], 128 * step);
          CHECK_EQUAL(row[x][0], step == 1 ? 126 : 502);
        }
      }
    }
  }
}

TEST(zone_plate_chroma_in_rgb_goes_through_the_matrix) {
  ZonePlate plate;
  plate.pattern = ZonePattern::custom;
  plate.component = ZoneComponent::cr;
  plate.kphi = 90;
  plate.amplitude = 20;
  Picture picture(video_caps("RGB", 16, 16));
  ZonePlatePainter().paint(plate, picture.frame(), 0);
  // BT.709: R = Y + 1.5748 Cr and G = Y - 0.4681 Cr.
  CHECK((picture.row(3)[3] == Codes{208, 104, 128}));
  const Picture grey(video_caps("GRAY8", 16, 16));
  CHECK_EQUAL(error_from([&] { ZonePlatePainter().paint(plate, grey.frame(), 0); }),
              "GRAY8 cannot carry chroma");
}

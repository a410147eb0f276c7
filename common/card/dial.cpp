#include "common/card/dial.h"

#include "common/card/sound/sound_code.h"
#include "common/maths.h"

namespace testsignal {
namespace {

constexpr int kAngles = 2048;
constexpr uint16_t kHub = UINT16_MAX;

// Shares of the radius.
constexpr double kHubRadius = 0.2;
constexpr double kTrackInside = 0.3;
constexpr double kTrackOutside = 0.78;
constexpr double kLongTick = 0.82;
constexpr double kShortTick = 0.88;
constexpr double kRim = 0.965;

constexpr int kMarks = 50;  // 20 ms apart, and every fifth is long.
constexpr double kHandTurns = 0.006;
constexpr double kTrailTurns = 0.16;
constexpr double kTrailLevel = 0.5;
constexpr double kTrackGlow = 0.1;
constexpr double kInkLevel = 95;

// How much of a pixel lies inside an edge that is `distance` pixels beyond its middle.
double inside(double distance) { return std::clamp(0.5 + distance, 0.0, 1.0); }

}  // namespace

Dial::Dial(const CardDescription& card, const Format& format)
    : format_(format),
      top_(CardLayout(card).dial().top),
      patch_(format, CardLayout(card).dial().width, CardLayout(card).dial().height) {
  const CardLayout layout(card);
  ground_code_ = patch_.scale().exact_code(layout.dimmed(kCardPanel));
  for (int y = 0; y < patch_.height(); ++y) add_row(y, layout, layout.dial());

  // A pixel halfway along the hand is about this many turns wide.
  const double pixel = 1 / (std::numbers::pi * patch_.height() * 0.5);
  for (int angle = 0; angle < kAngles; ++angle) {
    const double behind = std::remainder(1.0 * angle / kAngles, 1);
    const double fading = behind > 0 ? std::max(0.0, 1 - behind / kTrailTurns) : 0;
    const double hand = inside((kHandTurns - std::abs(behind)) / pixel);
    trail_.push_back(
        static_cast<float>(std::max(hand, kTrackGlow + kTrailLevel * fading * fading)));
  }
}

void Dial::add_row(int y, const CardLayout& layout, const Rect& area) {
  const double radius = area.height / 2.0;
  const double line = std::max(0.6, radius / 110);
  const double full = patch_.scale().exact_code(layout.dimmed(kInkLevel)) - ground_code_;
  for (int x = 0; x < area.width; ++x) {
    const double across = (x + 0.5 - area.width / 2.0) * area.height / area.width;
    const double up = radius - y - 0.5;
    const double out = std::hypot(across, up);
    const double turns = std::atan2(across, up) / (2 * std::numbers::pi);
    const int tick = nearest(turns * kMarks);
    const double beside = std::abs(turns - 1.0 * tick / kMarks) * 2 * std::numbers::pi * out;
    const double from = (tick % 5 == 0 ? kLongTick : kShortTick) * radius;
    const double ticks = (tick % 5 == 0 ? 1 : 0.55) * inside(line - beside) * inside(out - from) *
                         inside(kRim * radius - out);
    const double rim = inside(line - std::abs(out - kRim * radius));
    patch_.fill(x, y, 1, patch_.scale().rounded(ground_code_ + full * std::max(ticks, rim)));

    const double hub = inside(kHubRadius * radius - out);
    const double track = inside(out - kTrackInside * radius) * inside(kTrackOutside * radius - out);
    if (hub + track == 0) continue;
    if (runs_.empty() || runs_.back().row != y || runs_.back().left + runs_.back().count != x) {
      runs_.push_back({y, x, 0, angles_.size()});
    }
    ++runs_.back().count;
    angles_.push_back(hub > 0 ? kHub : nearest(turns * kAngles) & (kAngles - 1));
    gains_.push_back(static_cast<float>(full * (hub + track)));
  }
}

void Dial::turn(double seconds, int field, int first, int end) {
  constexpr double kRounding = 1e-6;
  const double part = seconds - std::floor(seconds + kRounding);
  for (const Run& run : runs_) {
    if (run.row < first || run.row >= end) continue;
    if (field < 0 || format_.field_of_row(top_ + run.row) == field) {
      draw(run, nearest(part * kAngles), part < kPipSeconds - kRounding);
    }
  }
}

void Dial::draw(const Run& run, int hand, bool pip) {
  const float hub = pip ? 1 : 2 * kTrackGlow;
  const auto base = static_cast<float>(ground_code_ + 0.5);
  const auto fill = [&, angles = &angles_[run.first], gains = &gains_[run.first],
                     trail = trail_.data()](auto* codes) {
    for (int i = 0, count = run.count; i < count; ++i) {
      const float light = angles[i] == kHub ? hub : trail[(hand - angles[i]) & (kAngles - 1)];
      codes[i] = static_cast<int>(base + gains[i] * light);
    }
  };
  const WritableCodeRow codes = patch_.writable_row(run.row).part(run.left, run.count);
  codes.wide != nullptr ? fill(codes.wide) : fill(codes.narrow);
}

}  // namespace testsignal

// Where the parts of a scope's screen lie, and their colours.
#pragma once

#include <vector>

#include "common/scope/phosphor.h"
#include "common/scope/scope_settings.h"
#include "common/scope/screen.h"

namespace testsignal {

namespace colours {
constexpr Colour kCase = 0xff101317;
constexpr Colour kTube = 0xff030506;
constexpr Colour kCard = 0xff191d23;
constexpr Colour kGoodCard = 0xff12351f;
constexpr Colour kAlarmCard = 0xffb3211a;
constexpr Colour kText = 0xffe6eaee;
constexpr Colour kDimText = 0xff8793a0;
constexpr Colour kScaleText = 0xffc9a35a;
constexpr Colour kMajorLine = 0xff8c6c30;
constexpr Colour kLine = 0xff40331a;
constexpr Colour kTimeLine = 0xff1f1b12;
constexpr Colour kLimitLine = 0xffa02c28;
constexpr Colour kCursor = 0xff12304c;
constexpr Colour kGood = 0xff3fd97a;
constexpr Colour kCaution = 0xffffc233;
constexpr Colour kAlarm = 0xffff4a40;
constexpr Colour kBelow = 0xff4880ff;
constexpr Colour kClippedWhite = 0xffffd030;
constexpr Colour kClippedBlack = 0xff20c0c0;
constexpr Tint kGreenTrace = {.linear = 0x0020ff58, .hot = 0x00900068};
constexpr Tint kRedTrace = {.linear = 0x00ff3828, .hot = 0x00004840};
}  // namespace colours

// A screen too small for lettering has none, and one too small for the readings leaves them out:
// those rectangles are then empty.
struct Layout {
  Layout() = default;
  Layout(int width, int height, const ScopeDisplay& display, bool composite);

  // The levels at the top and the bottom of the panes.
  void lay_scale(double top, double bottom);
  // The row of a level, from the top of the panes.
  double y(double ire) const { return y_at_blanking - ire * pixels_per_ire; }

  int letters = 0;  // The height of the small capitals.
  int pitch = 0;
  int gap = 1;
  int stroke = 1;  // The thickness of lines, which is odd.
  Rect header, footer, panel;
  Rect plot;
  std::vector<Rect> panes;  // Side by side in the plot.
  double y_at_blanking = 0;
  double pixels_per_ire = 1;
};

}  // namespace testsignal

#include "common/readers/marks/mark_finder.h"

#include "common/readers/marks/burnt_text.h"

namespace testsignal {

namespace {

// A chart's lines can have VITC's sync bits, and even its CRC, but not its levels: 0 and 80 %.
bool has_vitc_levels(const Plane& row) {
  constexpr float kHighestLow = 25;
  constexpr float kHighestHigh = 95;
  float lowest = kHighestLow;
  float highest = 0;
  for (int x = 0; x < row.width; ++x) {
    lowest = std::min(lowest, row.at(x, 0));
    highest = std::max(highest, row.at(x, 0));
  }
  return lowest < kHighestLow && highest < kHighestHigh;
}

}  // namespace

bool MarkFinder::hide_marks(const Frame& frame, LumaPlane& luma) {
  const int width = frame.format.width;
  const int height = frame.format.height;
  std::vector<Rect> marks;
  if (const auto box = find_burnt_timecode(luma.plane())) marks.push_back(*box);
  if (blocks_.read_again(frame) || blocks_.search(frame)) {
    if (const auto& grid = blocks_.grid()) {
      marks.push_back(rect_between(grid->columns.at(0), grid->rows.at(0),
                                   grid->columns.at(kBlockColumns), grid->rows.at(kBlockRows)));
    }
  }
  for (int y = 0; y < height; ++y) {
    // Where VITC usually is, its sync bits are proof enough: scaling spoils the rest first.
    const auto line = vitc_.read(rows_.row(frame, y), rows_.scale());
    if (line && (line->word || y <= height / 100) && has_vitc_levels(luma.plane().row(y))) {
      marks.push_back({0, y, width, 1});
    }
  }
  const int spread = std::max(height / 150, 3);
  for (const Rect& mark : marks) {
    luma.hide(
        {mark.left - spread, mark.top - spread, mark.width + 2 * spread, mark.height + 2 * spread});
  }
  return !marks.empty();
}

}  // namespace testsignal

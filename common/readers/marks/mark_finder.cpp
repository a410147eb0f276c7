#include "common/readers/marks/mark_finder.h"

#include <numeric>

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

void MarkFinder::find_text(const Plane& picture, bool everywhere) {
  if (everywhere) {
    text_ = find_burnt_timecode(picture);
  } else if (text_) {
    const int room = text_->height;
    const Rect near =
        picture.clip({text_->left - room, text_->top - room, text_->width + 2 * room, 3 * room});
    text_ = find_burnt_timecode(picture.part(near));
    if (text_)
      text_ = {near.left + text_->left, near.top + text_->top, text_->width, text_->height};
  }
}

void MarkFinder::find_vitc(const Frame& frame, const Plane& picture, bool everywhere) {
  if (everywhere) {
    vitc_rows_.resize(picture.height);
    std::iota(vitc_rows_.begin(), vitc_rows_.end(), 0);
  }
  std::erase_if(vitc_rows_, [&](int y) {
    if (y >= picture.height) return true;
    // Where VITC usually is, its sync bits are proof enough: scaling spoils the rest first.
    const auto line = vitc_.read(rows_.row(frame, y), rows_.scale());
    return !line || !(line->word || y <= picture.height / 100) || !has_vitc_levels(picture.row(y));
  });
}

bool MarkFinder::hide_marks(const Frame& frame, LumaPlane& luma, bool everywhere) {
  const int height = frame.format.height;
  find_text(luma.plane(), everywhere);
  find_vitc(frame, luma.plane(), everywhere);
  had_blocks_ = (had_blocks_ && blocks_.read_again(frame)) || (everywhere && blocks_.search(frame));

  std::vector<Rect> marks;
  if (text_) marks.push_back(*text_);
  for (const int y : vitc_rows_) marks.push_back({0, y, frame.format.width, 1});
  if (const auto& grid = blocks_.grid(); had_blocks_ && grid) {
    marks.push_back(rect_between(grid->columns.at(0), grid->rows.at(0),
                                 grid->columns.at(kBlockColumns), grid->rows.at(kBlockRows)));
  }
  const int spread = std::max(height / 150, 3);
  for (const Rect& mark : marks) {
    luma.hide(
        {mark.left - spread, mark.top - spread, mark.width + 2 * spread, mark.height + 2 * spread});
  }
  return !marks.empty();
}

}  // namespace testsignal

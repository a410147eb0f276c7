#include "common/card/reading/view.h"

namespace testsignal {

Rect Placement::middle(const Rect& area, double share, int most_rows) const {
  const double x = across.at(area.left + area.width / 2.0);
  const double y = down.at(area.top + area.height / 2.0);
  const double half_width = area.width * across.period * share / 2;
  const double half_height = std::min<double>(area.height * down.period * share, most_rows) / 2;
  return rect_between(x - half_width, y - half_height, x + half_width, y + half_height);
}

CardView::CardView(const Format& format) : luma_(format) {
  if (!format.is_grey()) colour_.emplace(format);
}

void CardView::look(const Frame& frame, Orientation orientation) {
  frame_ = &frame;
  orientation_ = orientation;
}

Rect CardView::clip(const Rect& area) const {
  const int left = std::clamp(area.left, 0, width());
  const int top = std::clamp(area.top, 0, height());
  return {left, top, std::clamp(area.right(), left, width()) - left,
          std::clamp(area.bottom(), top, height()) - top};
}

int CardView::field_of_row(int y) const {
  return frame_->format.field_of_row(frame_->top + in_frame({0, y, 1, 1}).top);
}

Rect CardView::in_frame(const Rect& area) const {
  const int left = orientation_.mirrored_across ? width() - area.right() : area.left;
  const int top = orientation_.mirrored_down ? height() - area.bottom() : area.top;
  return orientation_.transposed ? Rect{top, left, area.height, area.width}
                                 : Rect{left, top, area.width, area.height};
}

Plane CardView::upright(Plane plane) const {
  if (orientation_.transposed) plane = plane.transposed();
  if (orientation_.mirrored_across) {
    plane.data += (plane.width - 1) * plane.x_step;
    plane.x_step = -plane.x_step;
  }
  if (orientation_.mirrored_down) {
    plane.data += (plane.height - 1) * plane.y_step;
    plane.y_step = -plane.y_step;
  }
  return plane;
}

Plane CardView::luma(const Rect& area) {
  const Rect held = in_frame(area);
  Frame columns = *frame_;
  columns.left += held.left;
  columns.format.width = held.width;
  const size_t width = held.width;
  levels_.resize(width * held.height);
  for (int y = 0; y < held.height; ++y) {
    luma_.read_percent(columns, held.top + y, std::span(levels_).subspan(y * width, width));
  }
  if (orientation_.inverted) {
    for (float& level : levels_) level = 100 - level;
  }
  return upright({levels_.data(), held.width, held.height, 1, held.width});
}

std::array<Plane, 3> CardView::rgb(const Rect& area) {
  std::array<Plane, 3> planes = colour_->read(*frame_, in_frame(area));
  for (Plane& plane : planes) plane = upright(plane);
  return planes;
}

}  // namespace testsignal

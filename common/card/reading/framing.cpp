#include "common/card/reading/framing.h"

namespace testsignal {
namespace {

// From an edge of the card inward, along a lane that has nothing darker than its ground.
double blanked_at(CardView& view, const FoundCard& found, int edge, double threshold) {
  const CardLayout layout(found.card);
  const bool sideways = edge % 2 == 0;
  const bool far = edge >= 2;
  const BitClock& clock = sideways ? found.placement.across : found.placement.down;
  const int size = sideways ? found.card.width : found.card.height;
  const int end = sideways ? view.width() : view.height();
  const double start = std::clamp<double>(clock.at(far ? size : 0), 0, end);
  const Rect lane = found.placement.middle(
      sideways ? layout.area(0, 19.5, 1, 20.5) : layout.area(11.25, 0, 12, 1), 1, 2);

  // Most edges are whole, and the first few pixels show it.
  for (const int reach : {4, static_cast<int>(size * clock.period / 7)}) {
    const auto first = static_cast<int>(far ? std::ceil(start) - reach : std::floor(start));
    const Rect strip = sideways ? Rect{first, lane.top, reach, lane.height}
                                : Rect{lane.left, first, lane.width, reach};
    if (!view.holds(strip)) return 0;
    const Plane plane = view.luma(strip);
    const std::vector<double> profile = column_means(sideways ? plane : plane.transposed());
    for (int step = 0; step < reach; ++step) {
      if (profile[far ? reach - 1 - step : step] < threshold) continue;
      return std::max(0.0, far ? start - (first + reach - step) : first + step - start);
    }
  }
  // The lane itself lies in another edge's black.
  return 0;
}

}  // namespace

Framing read_framing(CardView& view, const FoundCard& found, double black, double ground) {
  constexpr double kLeastGround = 4;  // Per cent above black.
  const BitClock& across = found.placement.across;
  const BitClock& down = found.placement.down;
  Framing framing;
  framing.outside = {-across.at(0), -down.at(0), across.at(found.card.width) - view.width(),
                     down.at(found.card.height) - view.height()};
  for (int edge = 0; edge < 4 && ground - black > kLeastGround; ++edge) {
    framing.blanked[edge] = blanked_at(view, found, edge, (black + ground) / 2);
  }
  const double pixel = view.frame().format.pixel_aspect.value();
  framing.stretch = across.period / down.period *
                    (found.placement.orientation.transposed ? 1 / pixel : pixel) /
                    found.card.pixel_aspect.value();
  return framing;
}

}  // namespace testsignal

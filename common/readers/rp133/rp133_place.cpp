#include "common/readers/rp133/rp133_place.h"

#include <numeric>

#include "common/readers/fit.h"
#include "common/readers/profile.h"

namespace testsignal {
namespace {

constexpr int kModelSize = 3200;
constexpr double kSmallestSquare = 10;  // Pixels.

Rp133Layout model_with(const Rp133Resolution& resolution) {
  Format format;
  format.width = format.height = kModelSize;
  return rp133_layout(format, resolution);
}

double in_squares(double model_place) {
  return (model_place - kModelSize / 2.0) / rp133_model().sizes.square;
}

struct Edge {
  int model_place;
  int rise;  // 1 or -1
};

struct Match {
  Rp133Axis axis;
  double step = 0;  // Of the weakest edge, in per cent.
};

// Tries every size and place for the one where all the edges are steep. Each is the difference
// between the means over `reach` squares on its two sides.
Match match_edges(const Profile& profile, const std::vector<Edge>& edges, double reach, int sign) {
  constexpr double kSizeStep = 1.015;
  constexpr double kMostSquares = 60;
  const int size = static_cast<int>(profile.size());
  Profile sums(size + 1);
  std::partial_sum(profile.begin(), profile.end(), sums.begin() + 1);
  std::vector<double> places;
  places.reserve(edges.size());
  for (const Edge& edge : edges) places.push_back(in_squares(edge.model_place));
  const double before = reach - places.front();
  const double after = reach + places.back();

  Match best;
  Rp133Axis axis = {0, std::max(kSmallestSquare, size / kMostSquares), size};
  for (; (before + after) * axis.square < size; axis.square *= kSizeStep) {
    const double span = reach * axis.square;
    for (axis.centre = before * axis.square; axis.centre + after * axis.square < size;
         axis.centre += span / 3) {
      double weakest = HUGE_VAL;
      for (size_t i = 0; i < edges.size() && weakest > best.step; ++i) {
        const double place = axis.centre + places[i] * axis.square;
        const double step =
            value_at(sums, place + span) - 2 * value_at(sums, place) + value_at(sums, place - span);
        weakest = std::min(weakest, sign * edges[i].rise * step / span);
      }
      if (weakest > best.step) best = {axis, weakest};
    }
  }
  return best;
}

// Corrects an axis by two parts of the model, each given as its two edges. Blur and gamma move the
// two edges of a part in opposite ways, which leaves its middle.
void refine(Rp133Axis& axis, const Profile& profile, double reach, std::array<int, 2> first,
            std::array<int, 2> second) {
  const auto middle = [&](std::array<int, 2> edges) {
    return (edge_near(profile, axis.at(edges[0]), reach * axis.square) +
            edge_near(profile, axis.at(edges[1]), reach * axis.square)) /
           2;
  };
  const double from = middle(first);
  const double to = middle(second);
  const double from_squares = in_squares((first[0] + first[1]) / 2.0);
  axis.square = (to - from) / (in_squares((second[0] + second[1]) / 2.0) - from_squares);
  axis.centre = from - from_squares * axis.square;
}

}  // namespace

const Rp133Layout& rp133_model() {
  static const Rp133Layout model = model_with({});
  return model;
}

const Rp133Layout& rp133_alternative_model() {
  static const Rp133Layout model = model_with({kModelSize / 4.0, kModelSize / 4.0});
  return model;
}

double Rp133Axis::at(double model_place) const { return centre + in_squares(model_place) * square; }

double Rp133Axis::to_edge(double model_place) const {
  return in_squares(model_place) < 0 ? -at(0) : size - at(kModelSize);
}

Rect Rp133Place::middle_of(const Rect& area, double share, bool in_corner) const {
  const double x = area.left + area.width / 2.0;
  const double y = area.top + area.height / 2.0;
  const double right = in_corner ? across.to_edge(x) : 0;
  const double lower = in_corner ? down.to_edge(y) : 0;
  return rect_between(
      across.at(x - share * area.width / 2) + right, down.at(y - share * area.height / 2) + lower,
      across.at(x + share * area.width / 2) + right, down.at(y + share * area.height / 2) + lower);
}

std::optional<Rp133Place> find_rp133(const Plane& picture) {
  constexpr double kLeastStep = 3;       // Per cent.
  constexpr double kWindowReach = 0.15;  // Squares.
  constexpr double kScaleReach = 0.2;
  const Rp133Layout& model = rp133_model();

  // Down the middle, through both windows and their insets.
  const Rect middle = rect_between(0.45 * picture.width, 0, 0.55 * picture.width, picture.height);
  if (!picture.holds(middle)) return std::nullopt;
  const Profile rows = column_means(picture.part(middle).transposed());
  std::vector<Edge> edges;
  for (const auto& [surround, inset] : {model.upper_window, model.lower_window}) {
    const int rise = surround.percent > inset.percent ? 1 : -1;
    edges.insert(edges.end(), {{surround.area.top, rise},
                               {inset.area.top, -rise},
                               {inset.area.bottom(), rise},
                               {surround.area.bottom(), -rise}});
  }
  const Match upright = match_edges(rows, edges, kWindowReach, 1);
  const Match inverted = match_edges(rows, edges, kWindowReach, -1);
  if (std::max(upright.step, inverted.step) < kLeastStep) return std::nullopt;
  Rp133Place place;
  place.inverted = inverted.step > upright.step;
  place.down = place.inverted ? inverted.axis : upright.axis;
  const Rect& upper = model.upper_window.inset.area;
  const Rect& lower = model.lower_window.inset.area;
  refine(place.down, rows, kWindowReach, {upper.top, upper.bottom()}, {lower.top, lower.bottom()});

  // Along the grey scale's bottom row, above its insets and lettering: grey, black, white, grey.
  const Rect& black = model.steps.front().area;
  const Rect& white = model.steps.back().area;
  const Rect strip = rect_between(0, place.down.at(black.top + 0.06 * black.height), picture.width,
                                  place.down.at(black.top + 0.2 * black.height));
  if (!picture.holds(strip)) return std::nullopt;
  const Profile columns = column_means(picture.part(strip));
  const Match across = match_edges(
      columns, {{black.left, -1}, {model.highlight.surround.area.left, 1}, {white.right(), -1}},
      kScaleReach, place.inverted ? -1 : 1);
  if (across.step < kLeastStep) return std::nullopt;
  place.across = across.axis;
  refine(place.across, columns, kScaleReach, {black.left, black.left},
         {white.right(), white.right()});
  return place;
}

}  // namespace testsignal

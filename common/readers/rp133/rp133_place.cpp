#include "common/readers/rp133/rp133_place.h"

#include "common/readers/fit.h"
#include "common/readers/profile.h"

namespace testsignal {
namespace {

constexpr int kModelSize = 3200;
constexpr double kSmallestSquare = 10;  // Pixels.
constexpr double kLeastStep = 3;        // Per cent.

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
  double step = 0;  // In per cent.
};

// Judges how steep the edges are at one size and place. Each is the difference between the means
// over `reach` squares on its two sides.
class EdgeTest {
 public:
  EdgeTest(const Profile& profile, const std::vector<Edge>& edges, double reach, int sign)
      : reach_(reach), sums_(profile.size() + 1), hidden_(profile.size() + 1) {
    for (size_t i = 0; i < profile.size(); ++i) {
      sums_[i + 1] = sums_[i] + (std::isnan(profile[i]) ? 0 : profile[i]);
      hidden_[i + 1] = hidden_[i] + (std::isnan(profile[i]) ? 1 : 0);
    }
    for (const Edge& edge : edges)
      edges_.emplace_back(in_squares(edge.model_place), sign * edge.rise);
  }

  // The weakest edge's step, or anything less if that is below `to_beat`. Where there are marks,
  // which may hide half of the edges, it is their mean: the weakest could gain by hiding.
  double step(const Rp133Axis& axis, double to_beat) const {
    const bool gaps = hidden_.back() > 0;
    const double span = reach_ * axis.square;
    double weakest = HUGE_VAL;
    double sum = 0;
    size_t seen = 0;
    for (const auto& [squares, rise] : edges_) {
      const double place = axis.centre + squares * axis.square;
      if (gaps && value_at(hidden_, place + span) > value_at(hidden_, place - span)) continue;
      const double step = rise *
                          (value_at(sums_, place + span) - 2 * value_at(sums_, place) +
                           value_at(sums_, place - span)) /
                          span;
      if (step <= (gaps ? kLeastStep : to_beat)) return 0;
      weakest = std::min(weakest, step);
      sum += step;
      ++seen;
    }
    if (2 * seen < edges_.size()) return 0;
    return gaps ? sum / static_cast<double>(edges_.size()) : weakest;
  }

 private:
  double reach_;
  Profile sums_;
  Profile hidden_;
  std::vector<std::pair<double, int>> edges_;
};

// Tries every size and place for the one where all the edges are steep.
Match match_edges(const Profile& profile, const std::vector<Edge>& edges, double reach, int sign) {
  constexpr double kSizeStep = 1.015;
  constexpr double kMostSquares = 60;
  const int size = static_cast<int>(profile.size());
  const EdgeTest test(profile, edges, reach, sign);
  const double before = reach - in_squares(edges.front().model_place);
  const double after = reach + in_squares(edges.back().model_place);

  Match best;
  Rp133Axis axis = {0, std::max(kSmallestSquare, size / kMostSquares), size};
  for (; (before + after) * axis.square < size; axis.square *= kSizeStep) {
    for (axis.centre = before * axis.square; axis.centre + after * axis.square < size;
         axis.centre += reach * axis.square / 3) {
      if (const double step = test.step(axis, best.step); step > best.step) best = {axis, step};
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

bool is_hidden(const Profile& profile, double place, double reach) {
  const Samples samples(profile, place - reach - 1, place + reach + 1);
  return std::any_of(profile.begin() + samples.first, profile.begin() + samples.end,
                     [](double level) { return std::isnan(level); });
}

// The middle of the crosshatch line near `place`.
std::optional<double> line_near(const Profile& profile, double place, double reach) {
  constexpr double kFaintest = 3;
  const Samples samples(profile, place - reach, place + reach);
  if (samples.first == samples.end || is_hidden(profile, place, reach)) return std::nullopt;
  Profile line(profile.begin() + samples.first, profile.begin() + samples.end);
  const double ground = median(line);
  for (double& level : line) level = std::abs(level - ground);
  const double peak = *std::max_element(line.begin(), line.end());
  const std::vector<Run> runs = runs_beyond(line, peak / 2, Polarity::bright);
  if (peak < kFaintest || runs.empty()) return std::nullopt;
  return samples.first + runs.front().middle();
}

// Where a mark hides a window, the other one is too short to give the size. The edges that are
// left lead to the crosshatch lines beyond the windows, which give it.
void refine_around_marks(Rp133Axis& axis, const Profile& rows, const std::vector<Edge>& edges,
                         double reach) {
  constexpr double kLineReach = 0.3;
  constexpr double kLineWeight = 10;
  LeastSquares<2> fit;
  const auto follow_fit = [&] {
    const auto line = fit.solve();
    if (line && (*line)[1] >= kSmallestSquare) axis = {(*line)[0], (*line)[1], axis.size};
  };
  for (size_t i = 0; i < edges.size(); ++i) {
    const double place = axis.at(edges[i].model_place);
    if (is_hidden(rows, place, reach * axis.square)) continue;
    // A window's outer edges have the crosshatch close by, which misleads.
    const bool outer = i % 4 == 0 || i % 4 == 3;
    fit.add({1, in_squares(edges[i].model_place)}, edge_near(rows, place, reach * axis.square),
            outer ? 0.02 : 1);
  }
  follow_fit();
  for (const double squares : {4, -4}) {
    const auto line =
        line_near(rows, axis.centre + squares * axis.square, kLineReach * axis.square);
    if (line) fit.add({1, squares}, *line, kLineWeight);
    follow_fit();
  }
}

// The mean of each row over the middle of the width, or over more of it where that is hidden.
Profile middle_rows(const Plane& picture) {
  const auto means = [&](double half) {
    const Rect band =
        rect_between((0.5 - half) * picture.width, 0, (0.5 + half) * picture.width, picture.height);
    return picture.holds(band) ? column_means(picture.part(band).transposed()) : Profile();
  };
  Profile rows = means(0.05);
  const Profile wider = picture.has_gaps ? means(0.18) : Profile();
  for (size_t y = 0; y < std::min(rows.size(), wider.size()); ++y) {
    if (std::isnan(rows[y])) rows[y] = wider[y];
  }
  return rows;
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
  constexpr double kWindowReach = 0.15;  // Squares.
  constexpr double kScaleReach = 0.2;
  const Rp133Layout& model = rp133_model();

  // Down the middle, through both windows and their insets.
  const Profile rows = middle_rows(picture);
  std::vector<Edge> edges;
  for (const auto& [surround, inset] : {model.upper_window, model.lower_window}) {
    const int rise = surround.percent > inset.percent ? 1 : -1;
    edges.insert(edges.end(), {{surround.area.top, rise},
                               {inset.area.top, -rise},
                               {inset.area.bottom(), rise},
                               {surround.area.bottom(), -rise}});
  }
  const std::vector<Match> matches = picture.team.map(
      2, [&](int way) { return match_edges(rows, edges, kWindowReach, way == 0 ? 1 : -1); });
  const Match& upright = matches[0];
  const Match& inverted = matches[1];
  if (std::max(upright.step, inverted.step) < kLeastStep) return std::nullopt;
  Rp133Place place;
  place.inverted = inverted.step > upright.step;
  place.down = place.inverted ? inverted.axis : upright.axis;
  const Rect& upper = model.upper_window.inset.area;
  const Rect& lower = model.lower_window.inset.area;
  const auto hidden = [&](int edge) {
    return is_hidden(rows, place.down.at(edge), kWindowReach * place.down.square);
  };
  if (hidden(upper.top) || hidden(upper.bottom()) || hidden(lower.top) || hidden(lower.bottom())) {
    for (int turn = 0; turn < 2; ++turn) refine_around_marks(place.down, rows, edges, kWindowReach);
  } else {
    refine(place.down, rows, kWindowReach, {upper.top, upper.bottom()},
           {lower.top, lower.bottom()});
  }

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

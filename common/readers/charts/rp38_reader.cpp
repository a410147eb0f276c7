#include "common/readers/charts/rp38_reader.h"

#include <complex>

#include "common/patterns/charts/rp38_1.h"
#include "common/readers/fit.h"
#include "common/readers/stretch.h"

namespace testsignal {
namespace {

using Point = std::complex<double>;  // In pixels, whose middles lie at whole numbers.

constexpr int kRings = kRp38Columns * kRp38Rows;
constexpr int kMiddleColumn = kRp38Columns / 2;
constexpr int kUpperMiddleRow = kRp38Rows / 2 - 1;
// In picture heights, as are all radii here.
constexpr double kMiddleRadius = (kRp38InnerRadius + kRp38OuterRadius) / 2;
constexpr double kGroundRadius = 1.3 * kRp38OuterRadius;
constexpr double kLeastContrast = 8;  // Per cent.
constexpr int kRays = 16;

// None lies along an axis, where the grating may cross the ring.
const std::array<Point, kRays> kDirections = [] {
  std::array<Point, kRays> directions;
  for (int ray = 0; ray < kRays; ++ray)
    directions[ray] = std::polar(1.0, kTurn * (ray + 0.5) / kRays);
  return directions;
}();

struct Sighting {
  Point centre;
  double contrast = 0;
};

// Looks for rings of one shape.
struct RingFinder {
  const Plane& picture;
  double columns;  // In one picture height.

  Point pixels(Point heights) const {
    return {heights.real() * columns, heights.imag() * picture.height};
  }
  double level(Point place) const { return picture.between(place.real(), place.imag()); }

  // Whether a mark covers any of a ring that lies within `reach` of `centre`.
  bool is_hidden(Point centre, double reach) const {
    const Point half = pixels(Point(1, 1) * (kGroundRadius + reach)) + Point(2, 2);
    return picture.hides(rect_between(centre.real() - half.real(), centre.imag() - half.imag(),
                                      centre.real() + half.real(), centre.imag() + half.imag()));
  }

  double mean_around(Point centre, double radius, int ray_step) const {
    double sum = 0;
    for (int ray = 0; ray < kRays; ray += ray_step) {
      sum += level(centre + pixels(radius * kDirections[ray]));
    }
    return sum * ray_step / kRays;
  }

  // The place within `reach` where a ring is darkest against both its hole and its surround.
  Sighting search(Point guess, double reach) const {
    constexpr double kStep = 0.003;
    const int steps = nearest(reach / kStep);
    Sighting best = {guess};
    for (int down = -steps; down <= steps; ++down) {
      for (int across = -steps; across <= steps; ++across) {
        const Point centre = guess + pixels(kStep * Point(across, down));
        const double hole = mean_around(centre, kRp38InnerRadius / 2, 4);
        const double ring = mean_around(centre, kMiddleRadius, 2);
        if (hole - ring <= best.contrast) continue;
        const double contrast = std::min(hole, mean_around(centre, kGroundRadius, 2)) - ring;
        if (contrast > best.contrast) best = {centre, contrast};
      }
    }
    return best;
  }

  struct Crossing {
    double radius = 0;
    double darkness = 0;
  };

  // The middle of the dark stretch that a ray crosses.
  Crossing cross(Point centre, Point direction, double threshold) const {
    constexpr int kSteps = 26;
    double darkness = 0;
    double moment = 0;
    for (int step = 4; step <= kSteps; ++step) {
      const double radius = kGroundRadius * step / kSteps;
      const double dark = threshold - level(centre + pixels(radius * direction));
      if (dark <= 0 && darkness > 0 && radius > kMiddleRadius) break;
      darkness += std::max(dark, 0.0);
      moment += std::max(dark, 0.0) * radius;
    }
    return {darkness > 0 ? moment / darkness : 0, darkness};
  }

  // Fits an ellipse to the crossings. Nothing if they do not make a ring.
  std::optional<Point> centred(Point centre, double threshold) const {
    constexpr double kRoughest = 0.12 * kMiddleRadius;
    std::array<Crossing, kRays> crossings;
    std::vector<double> darkness;
    for (int ray = 0; ray < kRays; ++ray) {
      crossings[ray] = cross(centre, kDirections[ray], threshold);
      darkness.push_back(crossings[ray].darkness);
    }
    const double usual = median(darkness);
    if (usual <= 0) return std::nullopt;
    const auto terms = [](int ray) {
      const Point once = kDirections[ray];
      const Point twice = once * once;
      return LeastSquares<5>::Terms{1, once.real(), once.imag(), twice.real(), twice.imag()};
    };
    // A ray that meets something else, or a gap, counts for little.
    const auto weight = [&](int ray) {
      const double odd = 3 * (crossings[ray].darkness / usual - 1);
      return crossings[ray].darkness > 0 ? 1 / (1 + odd * odd * odd * odd) : 0;
    };
    LeastSquares<5> fit;
    for (int ray = 0; ray < kRays; ++ray) fit.add(terms(ray), crossings[ray].radius, weight(ray));
    const auto ellipse = fit.solve();
    if (!ellipse) return std::nullopt;
    double misfit = 0;
    double weights = 0;
    for (int ray = 0; ray < kRays; ++ray) {
      double error = -crossings[ray].radius;
      for (size_t i = 0; i < ellipse->size(); ++i) error += (*ellipse)[i] * terms(ray)[i];
      misfit += weight(ray) * error * error;
      weights += weight(ray);
    }
    if (weights < kRays / 2.0 || misfit / weights > kRoughest * kRoughest) return std::nullopt;
    return centre + pixels({(*ellipse)[1], (*ellipse)[2]});
  }

  std::optional<Point> find(Point guess, double reach) const {
    const Sighting sighting = search(guess, reach);
    if (sighting.contrast < kLeastContrast || is_hidden(sighting.centre, 0)) return std::nullopt;
    const double ring = mean_around(sighting.centre, kMiddleRadius, 1);
    // A few bright lines could give the same means.
    const auto is_ground = [&](Point direction) {
      return level(sighting.centre + pixels(kGroundRadius * direction)) >
             ring + sighting.contrast / 2;
    };
    if (std::count_if(kDirections.begin(), kDirections.end(), is_ground) <= kRays / 2)
      return std::nullopt;
    const double threshold = ring + 0.7 * sighting.contrast;
    std::optional<Point> centre = centred(sighting.centre, threshold);
    if (centre) centre = is_hidden(*centre, 0) ? std::nullopt : centred(*centre, threshold);
    if (!centre) return std::nullopt;
    // A ring that the picture's edge cuts would read as pushed inwards.
    const Point size = pixels(0.9 * Point(kRp38OuterRadius, kRp38OuterRadius));
    const bool whole =
        std::min(centre->real(), picture.width - 1 - centre->real()) >= size.real() &&
        std::min(centre->imag(), picture.height - 1 - centre->imag()) >= size.imag();
    return whole ? centre : std::nullopt;
  }
};

class RingGrid {
 public:
  explicit RingGrid(const Format& format) : space_(format) {}

  const ChartSpace& space() const { return space_; }
  Point nominal(int column, int row) const {
    const ChartPoint place = space_.to_pixels(rp38_ring_centre(space_.aspect, column, row));
    return {place.x - 0.5, place.y - 0.5};
  }
  // In pixels. Nothing for a ring that was not found.
  std::optional<Point> displacement(int column, int row) const {
    const bool exists = column >= 0 && column < kRp38Columns && row >= 0 && row < kRp38Rows;
    return exists ? displacements_[row * kRp38Columns + column] : std::nullopt;
  }
  // A ring under a mark has the displacement that its neighbours point to, which leads on past it.
  bool is_hidden(int ring) const { return hidden_[ring]; }
  void set(int column, int row, Point centre) {
    displacements_[row * kRp38Columns + column] = centre - nominal(column, row);
  }

  // A distortion can move a ring to its neighbour's place, so each is looked for where the rings
  // nearer to the middle point to.
  void follow(const RingFinder& finder, int column, int row) {
    constexpr double kReachBesideOne = 0.021;
    constexpr double kReachInLine = 0.009;
    const int across = column == kMiddleColumn ? 0 : column < kMiddleColumn ? 1 : -1;
    const int down = row <= kUpperMiddleRow ? 1 : -1;
    const auto inward = [&](int x, int y) {
      return displacement(column + x * across, row + y * down);
    };
    const auto look = [&](Point expected, double reach) {
      const auto centre = finder.find(nominal(column, row) + expected, reach);
      if (centre) {
        set(column, row, *centre);
      } else if (finder.is_hidden(nominal(column, row) + expected, kReachInLine)) {
        set(column, row, nominal(column, row) + expected);
        hidden_[row * kRp38Columns + column] = true;
      }
    };
    if (inward(0, 0)) return;
    if (inward(1, 0) && inward(0, 1) && inward(1, 1)) {
      return look(*inward(1, 0) + *inward(0, 1) - *inward(1, 1), kReachInLine);
    }
    for (const auto& [x, y] : {std::pair{1, 0}, {0, 1}}) {
      if (inward(x, y) && inward(2 * x, 2 * y)) {
        return look(2.0 * *inward(x, y) - *inward(2 * x, 2 * y), kReachInLine);
      }
    }
    for (const auto& [x, y] : {std::pair{1, 0}, {0, 1}}) {
      if (inward(x, y)) return look(*inward(x, y), kReachBesideOne);
    }
  }

 private:
  ChartSpace space_;
  std::array<std::optional<Point>, kRings> displacements_;
  std::array<bool, kRings> hidden_{};
};

// §3.5: only the two middle rings have the cross between them, so it proves which rings they are.
bool has_cross(const RingFinder& finder, Point middle) {
  constexpr double kAlongArm = 0.008;
  constexpr double kLeastShare =
      0.12;  // Of the ground's level; the cross may be under a row thick.
  for (const double side : {-kAlongArm, kAlongArm}) {
    const auto level = [&](double down) {
      return finder.level(middle + finder.pixels({side, down}));
    };
    const double ground = (level(-kAlongArm) + level(kAlongArm)) / 2;
    if (level(0) > (1 - kLeastShare) * ground) return false;
  }
  return true;
}

std::optional<RingGrid> find_rings(const Plane& picture, const Format& format) {
  constexpr double kReach = 0.45 * kRp38RowPitch;
  RingGrid grid(format);
  const Point first = grid.nominal(kMiddleColumn, kUpperMiddleRow);
  RingFinder finder = {picture, 0};
  Sighting best = {first, kLeastContrast};
  const auto columns_of = [&](size_t shape) { return kStretches.at(shape) * grid.space().columns; };
  const std::vector<Sighting> seen = picture.team.map(kStretches.size(), [&](int shape) {
    return RingFinder{picture, columns_of(shape)}.search(first, kReach);
  });
  for (size_t shape = 0; shape < seen.size(); ++shape) {
    // Several shapes fit within a thick ring, and then the likelier one stays.
    if (seen[shape].contrast > 1.05 * best.contrast) {
      best = seen[shape];
      finder.columns = columns_of(shape);
    }
  }
  const auto upper = finder.columns > 0 ? finder.find(best.centre, 0) : std::nullopt;
  if (!upper) return std::nullopt;
  grid.set(kMiddleColumn, kUpperMiddleRow, *upper);
  grid.follow(finder, kMiddleColumn, kUpperMiddleRow + 1);
  const auto lower = grid.displacement(kMiddleColumn, kUpperMiddleRow + 1);
  if (!lower ||
      !has_cross(finder,
                 (*upper + grid.nominal(kMiddleColumn, kUpperMiddleRow + 1) + *lower) / 2.0)) {
    return std::nullopt;
  }
  // Each row's columns, counted from the middle one, in the order given.
  const auto follow_columns = [&](const std::vector<int>& columns) {
    for (int down = 0; down <= kUpperMiddleRow; ++down) {
      for (const int across : columns) {
        for (const int row : {kUpperMiddleRow - down, kUpperMiddleRow + 1 + down})
          grid.follow(finder, kMiddleColumn + across, row);
      }
    }
  };
  follow_columns({0, -1, 1});
  // Farther out, no ring is led by one on the other side.
  picture.team.each(2, [&](int side) {
    std::vector<int> columns;
    for (int out = 2; out <= kMiddleColumn; ++out) columns.push_back(side == 0 ? -out : out);
    follow_columns(columns);
  });
  return grid;
}

}  // namespace

Finding read_rp38(const Plane& picture, const Format& format, const Rp38Limits& limits) {
  constexpr const char* kMissing = "no RP 38.1 chart found";
  constexpr int kFewestRows = 180;  // A ring is then under two rows thick.
  const std::optional<RingGrid> grid =
      picture.height >= kFewestRows ? find_rings(picture, format) : std::nullopt;
  if (!grid) return Finding::missing(kMissing);

  std::vector<double> numbers;
  std::vector<double> rightward;
  std::vector<double> downward;
  uint32_t outside_inner = 0;
  uint32_t outside_outer = 0;
  uint32_t lost = 0;
  double largest = -1;
  std::string position;
  for (int ring = 0; ring < kRings; ++ring) {
    const int column = ring % kRp38Columns;
    const int row = ring / kRp38Columns;
    const auto pixels = grid->displacement(column, row);
    if (!pixels) ++lost;
    if (!pixels || grid->is_hidden(ring)) continue;
    const Point heights = {pixels->real() / grid->space().columns,
                           pixels->imag() / grid->space().rows};
    numbers.push_back(ring);
    rightward.push_back(100 * heights.real());
    downward.push_back(100 * heights.imag());
    outside_inner += std::abs(heights) > kRp38InnerRadius;
    outside_outer += std::abs(heights) > kRp38OuterRadius;
    if (std::abs(heights) > largest) {
      largest = std::abs(heights);
      position = text("%d-%c", column + 1, 'A' + row);
    }
  }
  const auto rings = static_cast<uint32_t>(numbers.size());
  if (rings < kRings / 3) return Finding::missing(kMissing);

  Finding finding;
  finding.check(Fault::distorted, "distortion", 100 * largest,
                "ring " + position + " is out of place", limits.max_distortion);
  finding.values.set("position", position);
  finding.values.set("rings", rings);
  finding.values.set("rings-past-1", outside_inner);
  finding.values.set("rings-past-2", outside_outer);
  finding.values.set("ring-numbers", numbers);
  finding.values.set("ring-x", rightward);
  finding.values.set("ring-y", downward);
  if (lost > 0) {
    // A distortion pushes rings out of the picture.
    finding.violate(finding.diagnoses.empty() ? Fault::cropped : Fault::distorted,
                    text("%u of the %d rings are cut off or hidden", lost, kRings));
  }
  return finding;
}

}  // namespace testsignal

#include "common/readers/charts/rp32_reader.h"

#include "common/patterns/charts/rp32.h"
#include "common/readers/fit.h"
#include "common/readers/stretch.h"

namespace testsignal {
namespace {

// In the pie's radii. The ground is plain from 1 to 1.2, where the wedges start.
constexpr double kGround = 1.1;
constexpr double kGroundHalfWidth = 0.05;
constexpr double kOuter = kGround + kGroundHalfWidth;
constexpr double kInner = kGround - kGroundHalfWidth;
constexpr double kLeastContrast = 10;  // Per cent.

// In pixels, whose middles lie at whole numbers.
struct Pie {
  double x, y;
  double radius_x, radius_y;
};

enum class Part { white, black, ground };

struct Probe {
  double x, y;  // In radii.
  Part part;
};

// In the middle of every slice, and beyond the rim.
const std::vector<Probe>& probes() {
  static const std::vector<Probe> all = [] {
    std::vector<Probe> list;
    for (int slice = 0; slice < 2 * kRp32PieSlices; ++slice) {
      const double angle = kTurn * slice / (2 * kRp32PieSlices);
      const Part part = slice % 2 == 0 ? Part::white : Part::black;
      for (const double radius : {0.5, 0.9}) {
        list.push_back({radius * std::cos(angle), radius * std::sin(angle), part});
      }
      if (part == Part::white) {
        list.push_back({kGround * std::cos(angle), kGround * std::sin(angle), Part::ground});
      }
    }
    return list;
  }();
  return all;
}

bool fits(const Plane& picture, const Pie& pie) {
  return std::min(pie.x, picture.width - 1 - pie.x) > kOuter * pie.radius_x &&
         std::min(pie.y, picture.height - 1 - pie.y) > kOuter * pie.radius_y;
}

struct Look {
  double white = 0, dark = 0;
  double contrast() const { return white - dark; }
};

// The picture must hold the pie.
Look look_at(const Plane& picture, const Pie& pie) {
  Look look;
  for (const Probe& probe : probes()) {
    const float level = picture.at(static_cast<int>(pie.x + probe.x * pie.radius_x),
                                   static_cast<int>(pie.y + probe.y * pie.radius_y));
    (probe.part == Part::white ? look.white : look.dark) += level;
  }
  return {look.white / (2 * kRp32PieSlices), look.dark / (3 * kRp32PieSlices)};
}

struct Sighting {
  std::optional<Pie> pie;
  double contrast = kLeastContrast;
};

// For a pie of one shape: `columns` make a picture height.
Sighting search_near_middle(const Plane& picture, double columns, double rows) {
  constexpr double kStep = 0.008;  // Picture heights.
  constexpr int kSteps = 12;
  Sighting best;
  for (int down = -kSteps; down <= kSteps; ++down) {
    for (int across = -kSteps; across <= kSteps; ++across) {
      const Pie pie = {(picture.width - 1) / 2.0 + across * kStep * columns,
                       (picture.height - 1) / 2.0 + down * kStep * rows, kRp32PieRadius * columns,
                       kRp32PieRadius * rows};
      if (!fits(picture, pie)) continue;
      if (const double contrast = look_at(picture, pie).contrast(); contrast > best.contrast)
        best = {pie, contrast};
    }
  }
  return best;
}

std::optional<Pie> search_for_pie(const Plane& picture, const ChartSpace& space) {
  const std::vector<Sighting> sightings = picture.team.map(kStretches.size(), [&](int shape) {
    return search_near_middle(picture, kStretches.at(shape) * space.columns, space.rows);
  });
  return std::max_element(sightings.begin(), sightings.end(),
                          [](const auto& a, const auto& b) { return a.contrast < b.contrast; })
      ->pie;
}

// In radii, about the pie's centre.
struct RowMoments {
  double v = 0;
  double mass = 0, sum_x = 0, sum_xx = 0;
};

RowMoments weigh_row(const Plane& picture, const Pie& pie, double black, int y) {
  const double v = (y - pie.y) / pie.radius_y;
  const double half = std::sqrt(std::max(kOuter * kOuter - v * v, 0.0)) * pie.radius_x;
  RowMoments row = {v};
  for (int x = static_cast<int>(pie.x - half) + 1; x < pie.x + half; ++x) {
    const double u = (x - pie.x) * (1 / pie.radius_x);
    const double fade =
        (kOuter * kOuter - u * u - v * v) * (1 / (kOuter * kOuter - kInner * kInner));
    const double light = (picture.at(x, y) - black) * std::min(fade, 1.0);
    row.mass += light;
    row.sum_x += light * u;
    row.sum_xx += light * u * u;
  }
  return row;
}

// The centre and the radii that the moments of the light within the plain ground give. A filter
// that is the same on both sides moves neither the centre, nor does a change of levels.
std::optional<Pie> weighed(const Plane& picture, const Pie& pie, double black) {
  const int top = static_cast<int>(pie.y - kOuter * pie.radius_y) + 1;
  const int rows = static_cast<int>(std::ceil(pie.y + kOuter * pie.radius_y)) - top;
  std::vector<RowMoments> moments(std::max(rows, 0));
  constexpr int kGrain = 16;
  picture.team.in_bands(rows, kGrain, [&](const Workers::Band& band) {
    for (int i = band.first; i < band.end; ++i)
      moments[i] = weigh_row(picture, pie, black, top + i);
  });
  double mass = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_yy = 0;
  for (const RowMoments& row : moments) {
    mass += row.mass;
    sum_x += row.sum_x;
    sum_xx += row.sum_xx;
    sum_y += row.mass * row.v;
    sum_yy += row.mass * row.v * row.v;
  }
  if (mass <= 0) return std::nullopt;
  const double u = sum_x / mass;
  const double v = sum_y / mass;
  // A disc's variance along an axis is a quarter of its radius squared.
  const double width = 2 * std::sqrt(std::max(sum_xx / mass - u * u, 0.0));
  const double height = 2 * std::sqrt(std::max(sum_yy / mass - v * v, 0.0));
  if (std::min(width, height) < 0.5) return std::nullopt;
  return Pie{pie.x + u * pie.radius_x, pie.y + v * pie.radius_y, width * pie.radius_x,
             height * pie.radius_y};
}

bool looks_like_pie(const Plane& picture, const Pie& pie) {
  constexpr double kLeastCorrelation = 0.9;
  Correlation match;
  for (const Probe& probe : probes()) {
    match.add(probe.part == Part::white ? 1 : 0,
              picture.between(pie.x + probe.x * pie.radius_x, pie.y + probe.y * pie.radius_y));
  }
  return match.value() >= kLeastCorrelation;
}

std::optional<Pie> find_pie(const Plane& picture, const Format& format) {
  constexpr int kMostTurns = 10;
  constexpr double kSettled = 2e-4;  // Radii.
  std::optional<Pie> pie = search_for_pie(picture, ChartSpace(format));
  for (int turn = 0; pie && turn < kMostTurns; ++turn) {
    const Pie last = *pie;
    double black = 0;
    constexpr int kGroundProbes = 256;
    for (int i = 0; i < kGroundProbes; ++i) {
      const double angle = kTurn * i / kGroundProbes;
      black += picture.between(last.x + kGround * last.radius_x * std::cos(angle),
                               last.y + kGround * last.radius_y * std::sin(angle));
    }
    pie = weighed(picture, last, black / kGroundProbes);
    if (!pie || !fits(picture, *pie)) return std::nullopt;
    const double moved =
        std::hypot((pie->x - last.x) / last.radius_x, (pie->y - last.y) / last.radius_y);
    if (turn > 0 && moved < kSettled) return looks_like_pie(picture, *pie) ? pie : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

Finding Rp32Reader::read(const Plane& picture, const Format& format, const Rp32Limits& limits) {
  constexpr int kFewestRows = 120;  // The slices are then two pixels wide where they are probed.
  const std::optional<Pie> pie =
      picture.height >= kFewestRows ? find_pie(picture, format) : std::nullopt;
  if (!pie) return Finding::missing("no RP 32 target found");

  Finding finding;
  const double x = 100 * (pie->x + 0.5) / picture.width - 50;
  const double y = 100 * (pie->y + 0.5) / picture.height - 50;
  finding.values.set("offset-x", x);
  finding.values.set("offset-y", y);
  if (!travels_) {
    travels_ = Travels{{x, x}, {y, y}};
    return finding;
  }
  const auto follow = [&](Travel& travel, double place, const char* name, const char* damage,
                          double limit) {
    travel = {std::min(travel.lowest, place), std::max(travel.highest, place)};
    // Only a frame that is itself too far from an earlier one violates.
    finding.check(Fault::unsteady, name, std::max(place - travel.lowest, travel.highest - place),
                  damage, limit);
    finding.values.set(name, travel.highest - travel.lowest);
  };
  follow(travels_->down, y, "jump", "the picture moves up and down", limits.max_jump);
  follow(travels_->across, x, "weave", "the picture moves sideways", limits.max_weave);
  return finding;
}

}  // namespace testsignal

#include "common/readers/zone_plate/zone_plate_reader.h"

#include "common/readers/fit.h"
#include "common/readers/zone_plate/column_sums.h"
#include "common/readers/zone_plate/plate_axis.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr int kCurveSteps = 50;  // From 0 to Nyquist.
constexpr int kSmallestPicture = 48;
constexpr double kWeakestPlate = 1;  // Per cent.

struct Axes {
  PlateAxis across, down;
};

struct Curve {
  std::vector<double> frequencies, response_db;
  double gain_sum = 0;

  void add(double frequency, double gain) {
    if (std::isnan(gain)) return;
    frequencies.push_back(frequency);
    response_db.push_back(decibels(gain));
    gain_sum += gain;
  }
  void report(const std::string& direction, Record& values) const {
    if (frequencies.empty()) return;
    values.set(direction + "-mean-gain", gain_sum / frequencies.size());
    values.set(direction + "-frequencies", frequencies);
    values.set(direction + "-response", response_db);
  }
};

// A filter makes up what lies beyond the picture's edge, so its response does not hold there.
Plane without_edges(const Plane& picture) {
  const int side = std::max(picture.width / 128, 6);
  const int top = std::max(picture.height / 128, 6);
  return picture.part({side, top, picture.width - 2 * side, picture.height - 2 * top});
}

// The pixels within `radius` of `centre` that a line of `size` has.
std::pair<int, int> span_about(double centre, double radius, int size) {
  return {std::max(nearest(centre - radius), 0), std::min(nearest(centre + radius) + 1, size)};
}

// Whether the first rings, all the way round, are those of the plate that the axes describe.
bool rings_match(const Plane& picture, const Axes& axes) {
  constexpr double kCycles = 3;
  constexpr int kSamples = 96;
  const auto samples_of = [&](const PlateAxis& axis) {
    const auto [first, end] =
        span_about(axis.chirp().centre, axis.chirp().radius(kCycles), axis.size());
    std::vector<std::pair<int, Phasor>> samples;
    for (int i = first; i < end; i += (end - first) / kSamples + 1) {
      samples.emplace_back(i, axis.gain_at(i) * std::polar(1.0, kTurn * axis.chirp().cycles(i)));
    }
    return samples;
  };
  const auto columns = samples_of(axes.across);
  const Phasor centre = axes.across.at_centre();
  Correlation match;
  for (const auto& [y, v] : samples_of(axes.down)) {
    for (const auto& [x, u] : columns) {
      const double model = (centre * u * v).imag();
      if (!std::isnan(model + picture.at(x, y))) match.add(model, picture.at(x, y));
    }
  }
  // A plate that fades within its first rings leaves little to go by, so that little has to fit
  // well.
  const auto fades = [](const PlateAxis& axis) {
    return axis.gain(axis.strip_radius() / axis.chirp().distance(1)) < 0.5;
  };
  const double least_correlation = fades(axes.across) || fades(axes.down) ? 0.95 : 0.7;
  return std::abs(centre) >= kWeakestPlate && match.value() >= least_correlation;
}

// Whether a chirp is as good as the axis' own, all along it.
bool is_same(const Chirp& chirp, const PlateAxis& axis) {
  constexpr double kCycles = 0.02;
  const auto error = [&](int place) {
    return std::abs(chirp.cycles(place) - axis.chirp().cycles(place));
  };
  return std::max({error(0), error(1), error(axis.size() - 1)}) < kCycles;
}

// Each axis is measured with the other's chirp and envelope, so they improve in turns.
std::optional<Axes> lock_onto_plate(const Plane& picture, bool interlaced) {
  const std::optional<Plate> plate = search_for_plate(picture);
  if (!plate) return std::nullopt;
  Axes axes = {{plate->across, picture.width}, {plate->down, picture.height}};
  const auto across = [&] { return axes.across.measure(picture, axes.down); };
  const auto down = [&] { return axes.down.measure(picture.transposed(), axes.across); };
  for (int turn = 0; turn < 2; ++turn) {
    const Plate before = {axes.across.chirp(), axes.down.chirp()};
    if (!down() || !axes.down.refine(interlaced)) return std::nullopt;
    if (!across() || !axes.across.refine(false)) return std::nullopt;
    const bool settled = is_same(before.across, axes.across) && is_same(before.down, axes.down);
    if (turn == 1 && !settled && (!down() || !across())) return std::nullopt;
  }
  if (!rings_match(picture, axes)) return std::nullopt;
  return axes;
}

// A raised-cosine window on one axis, times the conjugate of the chirp.
struct Window {
  int first = 0;
  int count = 0;
  SplitPhasors weights;
  Phasor sum;
};

std::optional<Window> window_at(const PlateAxis& axis, double of_nyquist) {
  const int radius = axis.smoothing_radius();
  const double middle = axis.chirp().centre + axis.chirp().distance(of_nyquist);
  // With less than a cycle from 0 or from Nyquist, the wave cannot be told from its mirror image.
  const double clearance = std::min(std::abs(of_nyquist), 1 - std::abs(of_nyquist));
  if (clearance * radius < 1 || middle < radius || middle + radius > axis.size() - 1) {
    return std::nullopt;
  }
  Window window;
  window.first = static_cast<int>(std::ceil(middle - radius));
  window.count = 2 * radius;
  Phasor cosine = std::polar(1.0, kTurn / 2 * (window.first - middle) / radius);
  const Phasor turn = std::polar(1.0, kTurn / 2 / radius);
  for (const Phasor& wave : axis.chirp().wave(window.first, window.count)) {
    const Phasor weight = (1 + cosine.real()) / (2 * radius) * std::conj(wave);
    window.weights.push_back(weight);
    window.sum += weight;
    cosine *= turn;
  }
  return window;
}

Phasor wave_in(const Plane& picture, double mean, const Window& columns, const Window& rows) {
  SplitPhasors sums;
  sum_columns(picture.part({columns.first, rows.first, columns.count, rows.count}), rows.weights,
              sums);
  Phasor sum = -mean * columns.sum * rows.sum;
  for (int x = 0; x < columns.count; ++x) sum += columns.weights[x] * sums[x];
  return 2.0 * sum;
}

// The waves in the four places that have one frequency, both across and down.
struct Corners {
  double amplitude_sum = 0;
  int count = 0;  // Of those that can be seen.
  Phasor twist = 1;
};

Corners corners_at(const Plane& picture, const Axes& axes, double mean, double frequency) {
  const std::array columns = {window_at(axes.across, -frequency),
                              window_at(axes.across, frequency)};
  const std::array rows = {window_at(axes.down, -frequency), window_at(axes.down, frequency)};
  Corners corners;
  for (const int x : {0, 1}) {
    for (const int y : {0, 1}) {
      if (!columns[x] || !rows[y]) continue;
      const Phasor wave = wave_in(picture, mean, *columns[x], *rows[y]);
      if (std::isnan(wave.real())) continue;
      corners.amplitude_sum += std::abs(wave);
      ++corners.count;
      corners.twist *= x == y ? wave : std::conj(wave);
    }
  }
  return corners;
}

struct Diagonals {
  Curve curve;
  double twist = 0;  // The phase's term in x y, in cycles per square pixel.
};

// Where the horizontal and the vertical frequency are the same.
Diagonals read_diagonals(const Plane& picture, const Axes& axes) {
  // The twist is read where the wave is strong, and as a median, for an alias can spoil one
  // reading.
  constexpr double kStrong = 0.3;
  constexpr size_t kTwistReadings = 7;
  const double amplitude = std::abs(axes.across.at_centre());
  const int row = nearest(axes.down.chirp().centre);
  const int column = nearest(axes.across.chirp().centre);
  // The mean of a chirp is that of its fast part, so take the edges farthest from the centre.
  const int far_row = row < picture.height / 2 ? picture.height - 8 : 0;
  const int far_column = column < picture.width / 2 ? picture.width / 2 : 0;
  const double mean = spread_of(picture.part({far_column, far_row, picture.width / 2, 8})).mean;

  const std::vector<Corners> steps = picture.team.map(kCurveSteps - 1, [&](int index) {
    return corners_at(picture, axes, mean, (index + 1.0) / kCurveSteps);
  });
  Diagonals diagonals;
  bool faded = false;
  std::vector<double> twists;
  for (int step = 1; step < kCurveSteps; ++step) {
    const double frequency = static_cast<double>(step) / kCurveSteps;
    const auto [sum, corners, twist] = steps[step - 1];
    if (corners == 0) continue;
    const double gain = sum / corners / amplitude;
    diagonals.curve.add(frequency, gain);
    faded = faded || gain < kStrong;
    if (corners == 4 && !faded && twists.size() < kTwistReadings) {
      const double area =
          4 * axes.across.chirp().distance(frequency) * axes.down.chirp().distance(frequency);
      const double surprise = std::remainder(std::arg(twist) / kTurn - diagonals.twist * area, 1);
      twists.push_back(diagonals.twist + surprise / area);
      diagonals.twist = median(twists);
    }
  }
  return diagonals;
}

// A twist turns the wave within the strip that an axis is read from, which would pass for a loss.
bool is_upright(const Axes& axes, double twist) {
  constexpr double kMostCycles = 0.1;  // At a strip's corner. It costs 0.35 dB there.
  const auto corner = [](const PlateAxis& axis, const PlateAxis& other) {
    return axis.chirp().distance(axis.reach()) * other.strip_radius();
  };
  return std::abs(twist) *
             std::max(corner(axes.across, axes.down), corner(axes.down, axes.across)) <
         kMostCycles;
}

std::optional<double> bandwidth_of(const PlateAxis& axis) {
  constexpr double kHalfPower = std::numbers::sqrt2 / 2;
  constexpr double kStep = 0.002;
  double before = 1;
  int step_before = 0;
  for (int step = 1; step * kStep <= std::min(axis.reach(), 1.0); ++step) {
    const double gain = axis.gain(step * kStep);
    if (std::isnan(gain)) continue;
    if (gain < kHalfPower) {
      return (step - (step - step_before) * (kHalfPower - gain) / (before - gain)) * kStep;
    }
    before = gain;
    step_before = step;
  }
  return std::nullopt;
}

// The most that both the source and the picture can hold, across and down, as fractions of the
// picture's Nyquist frequency. A plate reaches its source's at its left and right edges, and an
// elliptical one at the top and bottom too. Round rings were enlarged alike both ways.
std::pair<double, double> common_nyquist(const Axes& axes, const Rect& lit, double pixel_aspect) {
  constexpr double kRound = 0.03;
  constexpr double kWhole = 0.99;
  const auto at_edge = [](const PlateAxis& axis, int size) {
    return axis.reach() + ((size - axis.size()) / 2.0 + 1) / axis.chirp().distance(1);
  };
  const double across = at_edge(axes.across, lit.width);
  double down = at_edge(axes.down, lit.height);
  const double shape = std::sqrt(axes.across.chirp().rate / axes.down.chirp().rate) / pixel_aspect;
  if (std::abs(shape - 1) < kRound) {
    down = std::abs(across - 1) < 1 - kWhole ? 1 : std::max(down, across / pixel_aspect);
  }
  return {across > kWhole ? 1 : across, down > kWhole ? 1 : down};
}

// Returns the response's highest point, in dB.
double report_axis(const PlateAxis& axis, double nyquist, const std::string& prefix,
                   const char* direction, const ZonePlateLimits& limits, Finding& finding) {
  finding.values.set(prefix + "-reach", std::min(axis.reach(), 1.0));
  finding.values.set(prefix + "-nyquist", nyquist);
  if (const auto bandwidth = bandwidth_of(axis)) {
    finding.values.set(prefix + "-bandwidth", *bandwidth);
    if (*bandwidth < limits.min_bandwidth * nyquist) {
      finding.violate(
          Fault::soft,
          text("the picture is soft: %s bandwidth is %.3f of %sNyquist, below min-bandwidth %g",
               direction, *bandwidth / nyquist, nyquist < 1 ? "the source's " : "",
               limits.min_bandwidth));
    }
  }
  Curve curve;
  for (int step = 0; step <= std::min(axis.reach(), 1.0) * kCurveSteps; ++step) {
    const double frequency = static_cast<double>(step) / kCurveSteps;
    curve.add(frequency, axis.gain(frequency));
  }
  curve.report(prefix, finding.values);
  finding.values.set(prefix + "-aliasing", decibels(axis.aliasing()));
  return *std::max_element(curve.response_db.begin(), curve.response_db.end());
}

}  // namespace

Finding read_zone_plate(const Plane& whole, const Format& format, const ZonePlateLimits& limits) {
  const Rect lit = inside_black_bars(whole);
  if (std::min(lit.width, lit.height) < kSmallestPicture) {
    return Finding::missing(
        text("no zone plate found: the picture is under %d pixels a side", kSmallestPicture));
  }
  const Plane picture = without_edges(whole.part(lit));
  const std::optional<Axes> axes = lock_onto_plate(picture, format.scan != Scan::progressive);
  if (!axes) return Finding::missing("no circular or elliptical zone plate found");
  const Diagonals diagonals = read_diagonals(picture, *axes);
  if (!is_upright(*axes, diagonals.twist)) {
    return Finding::missing("no upright zone plate found: the rings are sheared or turned");
  }

  Finding finding;
  const auto [h_nyquist, v_nyquist] = common_nyquist(*axes, lit, format.pixel_aspect.value());
  const double h_peak_db = report_axis(axes->across, h_nyquist, "h", "horizontal", limits, finding);
  const double v_peak_db = report_axis(axes->down, v_nyquist, "v", "vertical", limits, finding);
  diagonals.curve.report("d", finding.values);
  const double peaking_db = std::max(h_peak_db, v_peak_db);
  const double aliasing_db = decibels(std::max(axes->across.aliasing(), axes->down.aliasing()));
  finding.values.set("aliasing", aliasing_db);
  finding.values.set("peaking", peaking_db);
  finding.values.set("amplitude", std::abs(axes->across.at_centre()));
  finding.values.set("center-x",
                     lit.left + (lit.width - picture.width) / 2.0 + axes->across.chirp().centre);
  finding.values.set("center-y",
                     lit.top + (lit.height - picture.height) / 2.0 + axes->down.chirp().centre);
  if (aliasing_db > limits.max_aliasing_db) {
    finding.violate(Fault::aliased,
                    text("the picture has false frequencies: aliasing is %.1f dB, above "
                         "max-aliasing %g dB",
                         aliasing_db, limits.max_aliasing_db));
  }
  if (peaking_db > limits.max_peaking_db) {
    finding.violate(Fault::sharpened,
                    text("the picture was sharpened: the response peaks at %+.1f dB, above "
                         "max-peaking %g dB",
                         peaking_db, limits.max_peaking_db));
  }
  return finding;
}

}  // namespace testsignal

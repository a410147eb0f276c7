#include "common/readers/rp133/rp133_reader.h"

#include "common/error.h"
#include "common/readers/fit.h"
#include "common/readers/profile.h"
#include "common/readers/rp133/rp133_bars.h"

namespace testsignal {
namespace {

constexpr int kLevels = 11;  // From 0 % to 100 %.
constexpr double kLevelStep = 10;

struct GreyScale {
  std::vector<double> levels;
  double shadow = 0;     // What became of 5 %.
  double highlight = 0;  // What became of 95 %.
  double noise = 0;      // Of either, after averaging.

  double black() const { return levels.front(); }
  double white() const { return levels.back(); }
  double swing() const { return white() - black(); }
  // An inset is lost when four fifths of its contrast are.
  bool shows(double contrast) const { return contrast > std::max(swing() / 100, 4 * noise); }

  // The farthest that a step from 10 % to 90 % lies from `curve`.
  template <class Curve>
  double distance_from(const Curve& curve) const {
    double farthest = 0;
    for (int i = 1; i < kLevels - 1; ++i) {
      farthest = std::max(farthest, std::abs(levels[i] - curve(i * kLevelStep)));
    }
    return farthest;
  }
};

std::optional<GreyScale> read_grey_scale(const Plane& picture, const Rp133Place& place) {
  constexpr double kLeastCorrelation = 0.85;  // A gamma of 4 leaves more.
  constexpr double kLeastSwing = 10;
  const Rp133Layout& model = rp133_model();
  GreyScale scale = {std::vector<double>(kLevels)};
  Correlation match;
  for (const auto& [square, percent] : model.steps) {
    // The lower part, for some have lettering at the top.
    const int third = square.height / 3;
    const Rect area =
        place.middle_of({square.left, square.top + third, square.width, 2 * third}, 0.6);
    if (!picture.holds(area)) return std::nullopt;
    const double given = place.inverted ? 100 - percent : percent;
    const double level = spread_of(picture.part(area)).mean;
    scale.levels[nearest(given / kLevelStep)] = level;
    match.add(given, level);
  }
  if (match.value() < kLeastCorrelation || scale.swing() < kLeastSwing) return std::nullopt;

  for (const InsetPatch& patch : {model.shadow, model.highlight}) {
    const Rect area = place.middle_of(patch.inset.area, 0.6);
    if (!picture.holds(area)) return std::nullopt;
    const Spread inset = spread_of(picture.part(area));
    const bool is_shadow = (patch.inset.percent < kRp133Background) != place.inverted;
    (is_shadow ? scale.shadow : scale.highlight) = inset.mean;
    scale.noise = std::max(scale.noise, inset.deviation / std::sqrt(area.width * area.height));
  }
  return scale;
}

// The power law from black to white that comes closest. The weights make it a fit of the levels
// rather than of their logarithms, in which the darkest step's rounding would rule.
std::optional<double> gamma_of(const GreyScale& scale) {
  LeastSquares<1> fit;
  for (int i = 1; i < kLevels - 1; ++i) {
    const double share = (scale.levels[i] - scale.black()) / scale.swing();
    if (share > 0) fit.add({std::log(i * kLevelStep / 100)}, std::log(share), share * share);
  }
  const auto gamma = fit.solve();
  return gamma ? std::optional((*gamma)[0]) : std::nullopt;
}

// The first fault named is the diagnosis, so causes come before their symptoms.
struct Diagnosis {
  Finding finding;
  std::string name = "ok";
  uint32_t faults = 0;

  void add(const char* fault, const std::string& sentence) {
    if (sentence.empty()) return;
    if (faults++ == 0) name = fault;
    finding.violate(sentence);
  }
};

// Returns whether it found either. The steps from 10 % to 90 % tell, clipped or not.
bool diagnose_range(const GreyScale& scale, Diagnosis& diagnosis) {
  constexpr double kTolerance = 2;  // Each fault moves a step by up to 5 % or more.
  const Scale limited = luma_scale(8, Range::limited);
  const Scale full = luma_scale(8, Range::full);
  if (scale.distance_from([&](double x) { return limited.percent(full.exact_code(x)); }) <
      kTolerance) {
    diagnosis.add(
        "range-expanded",
        text("limited range was expanded once too often: 10 %% is at %.1f %% and 90 %% at "
             "%.1f %%",
             scale.levels[1], scale.levels[kLevels - 2]));
    return true;
  }
  if (scale.distance_from([&](double x) { return full.percent(limited.exact_code(x)); }) <
      kTolerance) {
    diagnosis.add("range-compressed",
                  text("full range was compressed once too often: black is at %.1f %% and white at "
                       "%.1f %%",
                       scale.black(), scale.white()));
    return true;
  }
  return false;
}

void diagnose_levels(const GreyScale& scale, const Rp133Limits& limits,
                     const LevelLimits& level_limits, Diagnosis& diagnosis) {
  constexpr double kPowerLawTolerance = 1.5;
  const std::optional<double> gamma = gamma_of(scale);
  const bool shadow_visible = scale.shows(scale.shadow - scale.black());
  const bool highlight_visible = scale.shows(scale.white() - scale.highlight);
  Record& values = diagnosis.finding.values;
  values.set("black-level", scale.black());
  values.set("white-level", scale.white());
  values.set("grey-curve", scale.levels);
  if (gamma) values.set("gamma", *gamma);
  values.set("shadow-visible", shadow_visible);
  values.set("highlight-visible", highlight_visible);

  const bool wrong_range = diagnose_range(scale, diagnosis);
  const double misfit = scale.distance_from([&](double x) {
    return scale.black() + scale.swing() * std::pow(x / 100, gamma.value_or(1));
  });
  const std::string wrong_gamma =
      !wrong_range && gamma && std::abs(*gamma - 1) > limits.max_gamma_error
          ? text("the grey scale is bent: gamma is %.2f, past max-gamma-error %g", *gamma,
                 limits.max_gamma_error)
          : "";
  // Clipping bends the scale too, but not into a power law.
  const bool power_law = misfit < kPowerLawTolerance;
  if (power_law) diagnosis.add("wrong-gamma", wrong_gamma);
  if (!shadow_visible) diagnosis.add("crushed-blacks", "blacks are crushed: the 5 % inset is lost");
  if (!highlight_visible) {
    diagnosis.add("clipped-whites", "whites are clipped: the 95 % inset is lost");
  }
  if (wrong_range) return;
  diagnosis.add("wrong-levels", level_limits.wrong_levels(scale.black(), scale.white()));
  if (misfit > level_limits.max_level_error) {
    diagnosis.add("nonlinear",
                  text("the grey scale is uneven: a step is %.1f %% off its curve, past "
                       "max-level-error %g",
                       misfit, level_limits.max_level_error));
  }
  if (!power_law) diagnosis.add("wrong-gamma", wrong_gamma);
}

// The mean of each line of pixels along the two edges that `axis` runs between, counted inwards.
std::array<Profile, 2> edge_profiles(const Plane& picture, const Rp133Axis& axis,
                                     const Rp133Axis& other) {
  const Rect band = rect_between(0, other.centre - 0.9 * other.square, axis.size,
                                 other.centre + 0.9 * other.square);
  const Profile forward = column_means(picture.part(band));
  return {forward, Profile(forward.rbegin(), forward.rend())};
}

// Whether the border lies along both edges, `inset` pixels in and `width` wide. With `exactly` it
// has to fill that place, and else to show somewhere in it.
bool has_border(const std::array<Profile, 2>& edges, double inset, double width, bool exactly,
                double ground, double line) {
  return std::all_of(edges.begin(), edges.end(), [&](const Profile& edge) {
    const double slack = exactly ? 0 : 0.5;
    const Samples samples(edge, inset - slack, inset + width + slack);
    const auto lit =
        std::count_if(edge.begin() + samples.first, edge.begin() + samples.end,
                      [&](double level) { return (level - ground) / (line - ground) > 0.3; });
    return exactly ? lit == samples.end - samples.first : lit > 0;
  });
}

struct Framing {
  const Plane& picture;
  const Rp133Place& place;
  double ground, line;  // The levels of the background and of the border.

  std::array<Profile, 2> sides() const { return edge_profiles(picture, place.across, place.down); }
  std::array<Profile, 2> ends() const {
    return edge_profiles(picture.transposed(), place.down, place.across);
  }

  // At any scale, as far as the rounding of an unknown source's sizes lets one tell.
  bool is_whole() const {
    const Rp133Sizes& sizes = rp133_model().sizes;
    const auto whole = [&](const Rp133Axis& axis, const std::array<Profile, 2>& edges) {
      const double scale = axis.square / sizes.square;
      return std::abs(axis.centre - axis.size / 2.0) < 1 + axis.square / 30 &&
             axis.size > 0.995 * sizes.matrix * scale * (&axis == &place.down ? 1 : 0.7) &&
             has_border(edges, sizes.border_inset * scale, sizes.border_width * scale, false,
                        ground, line);
    };
    return whole(place.across, sides()) && whole(place.down, ends());
  }

  // To the pixel, for a picture that was not scaled. The caps' pixel aspect ratio may not be the
  // source's, so it is taken from the squares if it does not fit them.
  bool is_exact(Format format) const {
    if (std::abs(place.across.square * format.pixel_aspect.value() - place.down.square) > 1) {
      return std::abs(place.down.square - rp133_sizes(format.height).square) < 0.5;
    }
    try {
      const Rp133Layout layout = rp133_layout(format);
      const Rect& top = layout.border[0];
      const Rect& left = layout.border[2];
      return std::abs(place.down.square - layout.sizes.square) < 0.5 &&
             has_border(ends(), top.top, top.height, true, ground, line) &&
             has_border(sides(), left.left, left.width, true, ground, line);
    } catch (const Error&) {
      return false;  // No source makes so small a picture.
    }
  }
};

void diagnose_geometry(const Plane& picture, const Format& format, const Rp133Place& place,
                       const GreyScale& scale, const Rp133Limits& limits, Diagnosis& diagnosis) {
  const auto level = [&](double percent) {
    return value_at(scale.levels, (place.inverted ? 100 - percent : percent) / kLevelStep);
  };
  const Framing framing = {picture, place, level(kRp133Background), level(kRp133LineLevel)};
  bool cropped = !framing.is_whole();

  const auto& groups = rp133_model().groups;
  std::optional<double> lowest;
  std::string damage;
  std::string scaling;
  // The corner groups are found from the picture's edges.
  for (size_t group = 0; group < (cropped ? 1 : groups.size()); ++group) {
    for (const bool upright : {true, false}) {
      const BarReading bars = read_bars(picture, place, group, upright, scale.swing());
      const char* way = upright ? "horizontal" : "vertical";
      if (bars.modulation.empty()) {
        scaling = text("the %s group has no %s detail left", groups[group].name, way);
        continue;
      }
      diagnosis.finding.values.set(text("%s-%c-modulation", groups[group].name, way[0]),
                                   bars.modulation);
      const double weakest =
          *std::min_element(bars.modulation.begin(), bars.modulation.begin() + 3);
      if (!lowest || weakest < *lowest) {
        lowest = weakest;
        damage = text("%s modulation in the %s group is %.0f %%, below min-modulation %g", way,
                      groups[group].name, weakest, limits.min_modulation);
      }
      if (group == 0 && bars.scale.value_or(1) != 1) {
        scaling = text("its %s scale is %.2f", way, *bars.scale);
      }
    }
  }
  if (lowest) diagnosis.finding.values.set("modulation", *lowest);

  const bool intact = scaling.empty() && lowest.value_or(0) >= Rp133Limits().min_modulation;
  cropped = cropped || (intact && !framing.is_exact(format));
  if (cropped) {
    diagnosis.add("cropped", "the picture was cropped or shifted: its border is not at its edges");
  }
  if (limits.allow_scaling) return;
  if (!scaling.empty()) {
    diagnosis.add("rescaled", "the picture was rescaled or filtered: " + scaling);
  } else if (lowest.value_or(0) < limits.min_modulation) {
    diagnosis.add("rescaled", "the picture was rescaled or filtered: " + damage);
  }
}

}  // namespace

Finding read_rp133(const Plane& picture, const Format& format, const Rp133Limits& limits,
                   const LevelLimits& level_limits) {
  const std::optional<Rp133Place> place = find_rp133(picture);
  const std::optional<GreyScale> scale = place ? read_grey_scale(picture, *place) : std::nullopt;
  if (!scale) return Finding::missing("no RP 133 pattern found");

  Diagnosis diagnosis;
  if (place->inverted != limits.invert) {
    diagnosis.add("inverted", "black and white are swapped");
  }
  diagnose_levels(*scale, limits, level_limits, diagnosis);
  diagnose_geometry(picture, format, *place, *scale, limits, diagnosis);
  diagnosis.finding.values.set("diagnosis", diagnosis.name);
  diagnosis.finding.values.set("faults", diagnosis.faults);
  return diagnosis.finding;
}

}  // namespace testsignal

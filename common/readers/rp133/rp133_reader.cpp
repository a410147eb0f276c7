#include "common/readers/rp133/rp133_reader.h"

#include "common/readers/colour/colour_faults.h"
#include "common/readers/fit.h"
#include "common/readers/rp133/rp133_bars.h"
#include "common/readers/rp133/rp133_border.h"

namespace testsignal {
namespace {

constexpr int kLevels = 11;  // From 0 % to 100 %.
constexpr double kLevelStep = 10;

// A step or an inset that a mark hides is not a number.
struct GreyScale {
  std::vector<double> levels;
  double shadow = 0;     // What became of 5 %.
  double highlight = 0;  // What became of 95 %.
  double noise = 0;      // Of either, after averaging.

  double black() const { return levels.front(); }
  double white() const { return levels.back(); }
  double swing() const { return white() - black(); }
  // An inset is lost when four fifths of its contrast are.
  bool loses(double contrast) const { return contrast <= std::max(swing() / 100, 4 * noise); }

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

// In a small picture, other generators' lettering reaches into the steps.
double level_of(const Plane& step) {
  constexpr double kFaintestLetters = 10;
  const Spread spread = spread_of(step);
  if (spread.deviation < 1) return spread.mean;
  std::vector<double> levels;
  for (int y = 0; y < step.height; ++y) {
    for (int x = 0; x < step.width; ++x) {
      if (!std::isnan(step.at(x, y))) levels.push_back(step.at(x, y));
    }
  }
  return usual_value(levels, kFaintestLetters);
}

std::optional<GreyScale> read_grey_scale(const Plane& picture, const Rp133Place& place) {
  constexpr double kLeastCorrelation = 0.85;  // A gamma of 4 leaves more.
  constexpr double kLeastSwing = 10;
  const Rp133Layout& model = rp133_model();
  GreyScale scale = {std::vector<double>(kLevels, NAN)};
  Correlation match;
  for (const auto& [square, percent] : model.steps) {
    // The lower part, for some have lettering at the top.
    const int third = square.height / 3;
    const Rect area =
        place.middle_of({square.left, square.top + third, square.width, 2 * third}, 0.6);
    if (!picture.holds(area)) return std::nullopt;
    const double given = place.inverted ? 100 - percent : percent;
    const double level = level_of(picture.part(area));
    if (std::isnan(level)) continue;
    scale.levels[nearest(given / kLevelStep)] = level;
    match.add(given, level);
  }
  if (match.value() < kLeastCorrelation || !(scale.swing() >= kLeastSwing)) return std::nullopt;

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

// Whether black lies where a power law on the codes, and not on the levels, would put it. Many
// filters have such a gamma.
bool is_gamma_of_codes(const GreyScale& scale) {
  constexpr double kTolerance = 1.5;
  const auto share = [](double percent) {
    return (percent - kLowestCode) / (kHighestCode - kLowestCode);
  };
  const double gamma = std::log(share(scale.levels[kLevels / 2])) / std::log(share(50));
  const auto error = [&](double percent, double level) {
    return 100 * std::abs(std::pow(share(percent), gamma) - share(level));
  };
  return error(0, scale.black()) < kTolerance && error(100, scale.white()) < kTolerance;
}

// The steps from 10 % to 90 % tell, clipped or not.
std::optional<Fault> diagnose_range(const GreyScale& scale, Finding& finding) {
  constexpr double kTolerance = 2;  // Each fault moves a step by up to 5 % or more.
  const Scale limited = luma_scale(8, Range::limited);
  const Scale full = luma_scale(8, Range::full);
  if (scale.distance_from([&](double x) { return limited.percent(full.exact_code(x)); }) <
      kTolerance) {
    finding.violate(
        Fault::range_expanded,
        text("limited range was expanded once too often: 10 %% is at %.1f %% and 90 %% at "
             "%.1f %%",
             scale.levels[1], scale.levels[kLevels - 2]));
    return Fault::range_expanded;
  }
  if (scale.distance_from([&](double x) { return full.percent(limited.exact_code(x)); }) <
      kTolerance) {
    finding.violate(
        Fault::range_compressed,
        text("full range was compressed once too often: black is at %.1f %% and white at "
             "%.1f %%",
             scale.black(), scale.white()));
    return Fault::range_compressed;
  }
  return std::nullopt;
}

// Each symptom has its sentence, under the name of the first cause that would explain it.
void diagnose_levels(const GreyScale& scale, const ColourLimits& limits, Finding& finding) {
  constexpr double kPowerLawTolerance = 1.5;
  const std::optional<double> gamma = gamma_of(scale);
  const bool crushed = scale.loses(scale.shadow - scale.black());
  const bool clipped = scale.loses(scale.white() - scale.highlight);
  Record& values = finding.values;
  values.set("black-level", scale.black());
  values.set("white-level", scale.white());
  values.set("grey-curve", scale.levels);
  if (gamma) values.set("gamma", *gamma);
  if (!std::isnan(scale.shadow)) values.set("shadow-visible", !crushed);
  if (!std::isnan(scale.highlight)) values.set("highlight-visible", !clipped);

  const std::optional<Fault> range = diagnose_range(scale, finding);
  const double misfit = scale.distance_from([&](double x) {
    return scale.black() + scale.swing() * std::pow(x / 100, gamma.value_or(1));
  });
  const std::string wrong_gamma =
      !range && gamma && std::abs(*gamma - 1) > limits.max_gamma_error
          ? text("the grey scale is bent: gamma is %.2f, past max-gamma-error %g", *gamma,
                 limits.max_gamma_error)
          : "";
  // Clipping bends the scale too, but not into a power law.
  const bool power_law = misfit < kPowerLawTolerance;
  std::optional<Fault> cause = range;
  if (power_law && !wrong_gamma.empty()) {
    cause = Fault::wrong_gamma;
    finding.violate(Fault::wrong_gamma, wrong_gamma);
  }
  if (crushed) {
    finding.violate(cause.value_or(Fault::crushed_blacks),
                    "blacks are crushed: the 5 % inset is lost");
  }
  if (clipped) {
    finding.violate(cause.value_or(Fault::clipped_whites),
                    "whites are clipped: the 95 % inset is lost");
  }
  if (range) return;
  if (!cause && (crushed || clipped))
    cause = crushed ? Fault::crushed_blacks : Fault::clipped_whites;
  const Diagnoses levels = level_faults(scale.black(), scale.white(), limits.max_level_error);
  if (!levels.empty()) {
    const bool explained = cause && (cause != Fault::wrong_gamma || is_gamma_of_codes(scale));
    finding.violate(explained ? *cause : Fault::wrong_levels, levels.sentences());
    cause = cause.value_or(Fault::wrong_levels);
  }
  if (misfit > limits.max_level_error) {
    cause = crushed || clipped ? cause : Fault::nonlinear;
    finding.violate(cause.value_or(Fault::nonlinear),
                    text("the grey scale is uneven: a step is %.1f %% off its curve, past "
                         "max-level-error %g",
                         misfit, limits.max_level_error));
  }
  if (!power_law) finding.violate(cause.value_or(Fault::wrong_gamma), wrong_gamma);
}

void diagnose_geometry(const Plane& picture, const Format& format, const Rp133Place& place,
                       const GreyScale& scale, const Rp133Limits& limits, Finding& finding) {
  const auto level = [&](double percent) {
    const double given = place.inverted ? 100 - percent : percent;
    const double shown = value_at(scale.levels, given / kLevelStep);
    return std::isnan(shown) ? scale.black() + scale.swing() * given / 100 : shown;
  };
  const Rp133Border border = {picture, place, level(kRp133Background), level(kRp133LineLevel)};
  bool cropped = !border.is_whole();

  const auto& groups = rp133_model().groups;
  std::optional<double> lowest;
  std::string damage;
  std::string scaling;
  std::optional<size_t> first_seen;
  // The corner groups are found from the picture's edges.
  const size_t count = cropped ? 1 : groups.size();
  const std::vector<BarReading> readings = picture.team.map(
      2 * static_cast<int>(count),
      [&](int i) { return read_bars(picture, place, i / 2, i % 2 == 0, scale.swing()); });
  for (size_t group = 0; group < count; ++group) {
    for (const bool upright : {true, false}) {
      const BarReading& bars = readings[2 * group + (upright ? 0 : 1)];
      if (bars.hidden) continue;
      if (!first_seen) first_seen = group;
      const char* way = upright ? "horizontal" : "vertical";
      if (bars.modulation.empty()) {
        scaling = text("the %s group has no %s detail left", groups[group].name, way);
        continue;
      }
      finding.values.set(text("%s-%c-modulation", groups[group].name, way[0]), bars.modulation);
      const double weakest =
          *std::min_element(bars.modulation.begin(), bars.modulation.begin() + 3);
      if (!lowest || weakest < *lowest) {
        lowest = weakest;
        damage = text("%s modulation in the %s group is %.0f %%, below min-modulation %g", way,
                      groups[group].name, weakest, limits.min_modulation);
      }
      if (group == first_seen && bars.scale.value_or(1) != 1) {
        scaling = text("its %s scale is %.2f", way, *bars.scale);
      }
    }
  }
  if (lowest) finding.values.set("modulation", *lowest);

  const bool intact = scaling.empty() && lowest.value_or(0) >= Rp133Limits().min_modulation;
  cropped = cropped || (intact && !border.is_exact(format));
  if (cropped) {
    finding.violate(Fault::cropped,
                    "the picture was cropped or shifted: its border is not at its edges");
  }
  if (limits.allow_scaling || !first_seen) return;
  if (!scaling.empty()) {
    finding.violate(Fault::rescaled, "the picture was rescaled or filtered: " + scaling);
  } else if (lowest.value_or(0) < limits.min_modulation) {
    finding.violate(Fault::rescaled, "the picture was rescaled or filtered: " + damage);
  }
}

}  // namespace

Finding read_rp133(const Plane& picture, const Format& format, const Rp133Limits& limits,
                   const ColourLimits& level_limits) {
  const std::optional<Rp133Place> place = find_rp133(picture);
  const std::optional<GreyScale> scale = place ? read_grey_scale(picture, *place) : std::nullopt;
  if (!scale) return Finding::missing("no RP 133 pattern found");

  Finding finding;
  if (place->inverted != limits.invert)
    finding.violate(Fault::inverted, "black and white are swapped");
  diagnose_levels(*scale, level_limits, finding);
  diagnose_geometry(picture, format, *place, *scale, limits, finding);
  return finding;
}

}  // namespace testsignal

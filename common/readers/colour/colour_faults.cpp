#include "common/readers/colour/colour_faults.h"

#include <algorithm>
#include <numbers>

#include "common/text.h"

namespace testsignal {
namespace {

using Clip = ColourRoute::Clip;
using Flaw = ColourRoute::Flaw;

constexpr double kLeastSaturation = 4;
constexpr std::array kRgbNames = {"R'", "G'", "B'"};
constexpr std::array kYCbCrNames = {"Y'", "Cb", "Cr"};

Rgb grey(double level) { return {level, level, level}; }
bool is_grey(const Rgb& colour) { return colour.red == colour.green && colour.red == colour.blue; }

// The same chain with every matrix right.
ColourChain with_right_matrix(ColourChain chain, const Matrix& labelled) {
  ColourRoute& route = chain.route;
  if (route.made != route.decoded || route.encoded != labelled) {
    route.made = route.decoded = route.encoded = labelled;
  }
  route.flaw = Flaw::none;
  return chain;
}

std::string matrix_cause(const ColourChain& chain, const Matrix& labelled) {
  const ColourRoute& route = chain.route;
  const char* label = name_of(labelled);
  const double flaw = chain.controls.flaw[0] / 100;
  switch (route.flaw) {
    case Flaw::weights:
      return text("made with Kr %.3f and Kb %.3f, labelled %s", chain.made_with().red,
                  chain.made_with().blue, label);
    case Flaw::encoding:
      return text("in %s, the coefficient of %s in %s is off by %+.3f", label,
                  kRgbNames.at(route.column), kYCbCrNames.at(route.row), flaw);
    case Flaw::decoding:
      return text("in %s, the coefficient of %s in %s is off by %+.3f", name_of(route.decoded),
                  kYCbCrNames.at(route.column), kRgbNames.at(route.row), flaw);
    case Flaw::any:
      return text("made with no standard matrix, labelled %s", label);
    case Flaw::none:
      break;
  }
  if (route.clip != Clip::rgb && route.decoded == labelled) {
    return text("made with %s, labelled %s", name_of(route.made), label);
  }
  if (route.made == route.decoded) {
    return text("made with %s, labelled %s", name_of(route.encoded), label);
  }
  return text("made with %s, decoded as %s%s", name_of(route.made), name_of(route.decoded),
              route.clip == Clip::rgb ? " and clipped in R'G'B'" : "");
}

std::string matrix_sentence(const ColourChain& chain, std::span<const ColourPatch> patches,
                            const Matrix& labelled, double limit) {
  ColourChain right = with_right_matrix(chain, labelled);
  double effect = 0;
  for (const ColourPatch& patch : patches) {
    effect = std::max(effect, rgb_distance(chain(patch.intended), right(patch.intended), labelled));
  }
  if (effect <= limit) return "";
  return text("the matrix is wrong: %s, which moves a colour by %.1f %%, past max-color-error %g",
              matrix_cause(chain, labelled).c_str(), effect, limit);
}

// A grey as the controls alone leave it, unclipped.
YCbCr controlled_grey(const ColourControls& set, double level, const Matrix& labelled) {
  const YCbCr tinted =
      labelled.to_ycbcr({level * set.red_gain / 100, level, level * set.blue_gain / 100});
  const double along = set.saturation / 100 * std::cos(set.hue_degrees * std::numbers::pi / 180);
  const double across = set.saturation / 100 * std::sin(set.hue_degrees * std::numbers::pi / 180);
  return {set.black + tinted.luma * set.gain / 100, set.cb + along * tinted.cb - across * tinted.cr,
          set.cr + along * tinted.cr + across * tinted.cb};
}

// A cast moves luma too. The level is right while any of R', G' and B' holds it.
double level_beside_cast(const YCbCr& colour, double ideal, const Matrix& labelled) {
  const Rgb rgb = labelled.to_rgb(colour);
  return std::min({colour.luma, rgb.red, rgb.green, rgb.blue},
                  [&](double a, double b) { return std::abs(a - ideal) < std::abs(b - ideal); });
}

void judge_greys(const ColourChain& chain, std::span<const ColourPatch> patches,
                 const Matrix& labelled, const ColourLimits& limits, ColourVerdict& verdict) {
  // A wrong coefficient from R'G'B' moves greys too.
  const bool flawed =
      verdict.diagnoses.has(Fault::wrong_matrix) && chain.route.flaw == Flaw::encoding;
  const ColourChain right = flawed ? with_right_matrix(chain, labelled) : chain;
  for (const ColourPatch& patch : patches) {
    if (!is_grey(patch.intended)) continue;
    const YCbCr shown = right(patch.intended);
    if (std::hypot(shown.cb, shown.cr) <= verdict.cast) continue;
    verdict.cast = std::hypot(shown.cb, shown.cr);
    verdict.cast_cb = shown.cb;
    verdict.cast_cr = shown.cr;
  }
  Diagnoses& faults = verdict.diagnoses;
  faults.add(Fault::color_cast, cast_sentence(verdict.cast_cb, verdict.cast_cr, limits.max_cast));

  const YCbCr black = controlled_grey(chain.controls, 0, labelled);
  const YCbCr white = controlled_grey(chain.controls, 100, labelled);
  // The patches themselves tell best, unless a clip or another fault has moved them.
  const bool bent = std::abs(verdict.gamma - 1) > limits.max_gamma_error;
  Diagnoses levels = level_faults(black.luma, white.luma, limits.max_level_error);
  if ((levels.empty() || chain.route.clip == Clip::none) && !flawed &&
      !(bent && chain.gamma == ColourChain::Gamma::codes)) {
    levels = level_faults(verdict.black, verdict.white, limits.max_level_error);
  }
  if (white.luma < black.luma) {
    faults.add(Fault::inverted, "the picture is inverted");
  } else if (!faults.has(Fault::color_cast) ||
             !level_faults(level_beside_cast(black, 0, labelled),
                           level_beside_cast(white, 100, labelled), limits.max_level_error)
                  .empty()) {
    faults.add_all(levels);
  }
  if (bent) {
    faults.add(Fault::wrong_gamma, text("gamma is %.2f, past max-gamma-error %g", verdict.gamma,
                                        limits.max_gamma_error));
  }
}

void judge_chroma(const ColourChain& chain, const ColourLimits& limits, ColourVerdict& verdict) {
  Diagnoses& faults = verdict.diagnoses;
  if (chain.chroma_swapped) faults.add(Fault::chroma_swapped, "Cb and Cr are swapped");
  if (!std::is_sorted(chain.channels.begin(), chain.channels.end())) {
    const auto shown = [&](int channel) { return kRgbNames.at(chain.channels.at(channel)); };
    faults.add(Fault::channels_swapped,
               text("the channels are swapped: R', G' and B' show the source's %s, %s and %s",
                    shown(0), shown(1), shown(2)));
  }
  if (chain.route.flaw == Flaw::any && faults.has(Fault::wrong_matrix)) return;

  // A gain may act on luma alone, or on chroma too.
  const double gain = std::abs(chain.controls.gain);
  const double allowed =
      std::clamp(verdict.saturation, std::min(gain, 100.0), std::max(gain, 100.0));
  if (std::abs(verdict.saturation - allowed) > limits.max_saturation_error) {
    faults.add(Fault::wrong_saturation, text("saturation is %.1f %%, past max-saturation-error %g",
                                             verdict.saturation, limits.max_saturation_error));
  }
  const double turn = std::remainder(verdict.hue_degrees, faults.has(Fault::inverted) ? 180 : 360);
  if (std::abs(turn) > limits.max_hue_error) {
    faults.add(Fault::wrong_hue, text("hue is turned by %+.1f degrees, past max-hue-error %g",
                                      verdict.hue_degrees, limits.max_hue_error));
  }
}

// The mean of the patches of this grey, or else the model's.
double level_of(double level, const ColourChain& chain, std::span<const ColourPatch> patches) {
  double sum = 0;
  int count = 0;
  for (const auto& [intended, measured] : patches) {
    if (!is_grey(intended) || intended.red != level) continue;
    sum += measured.luma;
    ++count;
  }
  return count > 0 ? sum / count : chain(grey(level)).luma;
}

}  // namespace

double rgb_distance(const YCbCr& a, const YCbCr& b, const Matrix& matrix) {
  const Rgb apart = matrix.to_rgb(a.luma - b.luma, a.cb - b.cb, a.cr - b.cr);
  return std::max({std::abs(apart.red), std::abs(apart.green), std::abs(apart.blue)});
}

std::string cast_sentence(double cb, double cr, double max_cast) {
  if (std::hypot(cb, cr) <= max_cast) return "";
  // By the angle from +Cb, in steps of 60 degrees.
  constexpr std::array kTints = {"blue", "magenta", "red", "yellow", "green", "cyan"};
  const double sixths = (std::atan2(cr, cb) * 180 / std::numbers::pi + 10) / 60;
  return text("greys have a %s cast: Cb is %+.1f %% and Cr %+.1f %%, past max-cast %g",
              kTints.at((std::lround(sixths) + 6) % 6), cb, cr, max_cast);
}

Diagnoses level_faults(double black, double white, double max_level_error) {
  constexpr double kNear = 1.5;
  constexpr Scale kLimited = luma_scale(8, Range::limited);
  constexpr Scale kFull = luma_scale(8, Range::full);
  const auto near = [&](double low, double high) {
    return std::max(std::abs(black - low), std::abs(white - high)) <= kNear;
  };
  Diagnoses faults;
  if (std::max(std::abs(black), std::abs(white - 100)) <= max_level_error) return faults;
  const std::string levels = text("black is %.1f %% and white %.1f %%, past max-level-error %g",
                                  black, white, max_level_error);
  if (near(kLowestCode, kHighestCode)) {
    faults.add(Fault::range_expanded, "limited range was expanded once too often: " + levels);
  } else if (near(kFull.percent(kLimited.exact_code(0)), kFull.percent(kLimited.exact_code(100)))) {
    faults.add(Fault::range_compressed, "full range was compressed once too often: " + levels);
  } else {
    faults.add(Fault::wrong_levels, "the levels are wrong: " + levels);
  }
  return faults;
}

ColourVerdict verdict_on(const ColourChain& chain, std::span<const ColourPatch> patches,
                         const Matrix& labelled, const ColourLimits& limits) {
  ColourVerdict verdict;
  verdict.black = level_of(0, chain, patches);
  verdict.white = level_of(100, chain, patches);
  verdict.gamma = chain.controls.gamma / 100;
  verdict.saturation = chain.controls.saturation;
  verdict.hue_degrees = chain.controls.hue_degrees;
  verdict.made_with = labelled;
  for (const auto& [intended, measured] : patches) {
    verdict.colour_error = std::max(verdict.colour_error,
                                    rgb_distance(measured, labelled.to_ycbcr(intended), labelled));
    verdict.unexplained =
        std::max(verdict.unexplained, rgb_distance(measured, chain(intended), labelled));
  }
  const bool colourless = verdict.saturation < kLeastSaturation;
  if (!colourless) {
    verdict.diagnoses.add(Fault::wrong_matrix,
                          matrix_sentence(chain, patches, labelled, limits.max_colour_error));
  }
  judge_greys(chain, patches, labelled, limits, verdict);
  if (colourless) {
    verdict.hue_degrees = NAN;
    verdict.diagnoses.add(Fault::no_chroma,
                          text("the colour is gone: saturation is %.1f %%", verdict.saturation));
    return verdict;
  }
  if (verdict.diagnoses.has(Fault::wrong_matrix)) {
    // Weights of 0 are no matrix's.
    const bool known = chain.route.flaw == Flaw::none || chain.route.flaw == Flaw::weights;
    verdict.made_with = known ? chain.made_with() : Matrix{0, 0};
  }
  judge_chroma(chain, limits, verdict);
  return verdict;
}

}  // namespace testsignal

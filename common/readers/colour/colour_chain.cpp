#include "common/readers/colour/colour_chain.h"

#include <complex>
#include <utility>

#include "common/readers/fit.h"
#include "common/video/colour/subcarrier.h"

namespace testsignal {
namespace {

using Clip = ColourRoute::Clip;
using Flaw = ColourRoute::Flaw;
using Gamma = ColourChain::Gamma;
using Triple = std::array<double, 3>;

constexpr double kCodeSpan = kHighestCode - kLowestCode;
constexpr double kDegree = kTurn / 360;
// How many units of Cb one of Cr is on a subcarrier.
constexpr double kSubcarrierAspect = kVPerCr / kUPerCb;
constexpr Scale kLuma = luma_scale(8, Range::limited);
constexpr Scale kChroma = chroma_scale(8, Range::limited);

Triple triple(const Rgb& colour) { return {colour.red, colour.green, colour.blue}; }
Triple triple(const YCbCr& colour) { return {colour.luma, colour.cb, colour.cr}; }

double power_law(double percent, double gamma) {
  return percent > 0 ? 100 * std::pow(percent / 100, std::max(gamma, 1.0) / 100) : percent;
}

YCbCr encoded(const ColourChain& chain, const Rgb& intended) {
  const ColourControls& set = chain.controls;
  Triple source = triple(intended);
  if (chain.gamma == Gamma::rgb) {
    for (double& level : source) level = power_law(level, set.gamma);
  }
  const Rgb rgb = {source[chain.channels[0]] * set.red_gain / 100, source[chain.channels[1]],
                   source[chain.channels[2]] * set.blue_gain / 100};
  Triple made = triple(chain.made_with().to_ycbcr(rgb));
  if (chain.rounded) {
    const Triple exact = triple(chain.route.made.to_ycbcr(intended));
    for (size_t i = 0; i < made.size(); ++i) {
      const Scale& scale = i == 0 ? kLuma : kChroma;
      made[i] += scale.percent(scale.code(exact[i])) - exact[i];
    }
  }
  if (chain.route.flaw == Flaw::encoding) {
    made[chain.route.row] += set.flaw[0] / 100 * triple(rgb)[chain.route.column];
  }
  if (chain.chroma_swapped) std::swap(made[1], made[2]);
  const auto [luma, cb, cr] = made;
  if (chain.route.flaw != Flaw::any) return {luma, cb, cr};
  // Saturation and hue are the other two of its six coefficients.
  return {luma + (set.flaw[0] * cb + set.flaw[1] * cr) / 100,
          cb + (set.flaw[2] * cb + set.flaw[3] * cr) / 100,
          cr + (set.flaw[3] * cb - set.flaw[2] * cr) / 100};
}

YCbCr controlled(const ColourChain& chain, const YCbCr& colour) {
  const ColourControls& set = chain.controls;
  double luma = colour.luma;
  if (chain.gamma == Gamma::luma) luma = power_law(luma, set.gamma);
  if (chain.gamma == Gamma::codes) {
    luma = kLowestCode +
           power_law((luma - kLowestCode) * 100 / kCodeSpan, set.gamma) * kCodeSpan / 100;
  }
  const double aspect = chain.subcarrier_hue ? kSubcarrierAspect : 1;
  const double along = set.saturation / 100 * std::cos(set.hue_degrees * kDegree);
  const double across = set.saturation / 100 * std::sin(set.hue_degrees * kDegree);
  return {set.black + luma * set.gain / 100,
          set.cb + along * colour.cb - across * colour.cr * aspect,
          set.cr + along * colour.cr + across * colour.cb / aspect};
}

YCbCr clipped(const YCbCr& colour, double black, double white, double chroma) {
  return {std::clamp(colour.luma, black, white), std::clamp(colour.cb, -chroma, chroma),
          std::clamp(colour.cr, -chroma, chroma)};
}

YCbCr through_rgb(const ColourChain& chain, const YCbCr& colour) {
  const ColourRoute& route = chain.route;
  if (route.clip == Clip::ycbcr) return clipped(colour, 0, 100, 50);
  Triple rgb = triple(route.decoded.to_rgb(colour));
  if (route.flaw == Flaw::decoding) {
    rgb[route.row] += chain.controls.flaw[0] / 100 * triple(colour)[route.column];
  }
  if (route.clip == Clip::rgb) {
    for (double& level : rgb) level = std::clamp(level, 0.0, 100.0);
  }
  return route.encoded.to_ycbcr({rgb[0], rgb[1], rgb[2]});
}

constexpr size_t kControls = 13;
constexpr size_t kPlainControls = 8;  // Those that every chain has.
using Terms = LeastSquares<kControls>::Terms;

// Those that have an effect in this chain.
std::vector<double*> free_controls(ColourChain& chain) {
  ColourControls& set = chain.controls;
  std::vector<double*> free = {&set.black, &set.gain, &set.saturation, &set.hue_degrees,
                               &set.cb,    &set.cr,   &set.red_gain,   &set.blue_gain};
  if (chain.gamma != Gamma::none) free.push_back(&set.gamma);
  const Flaw flaw = chain.route.flaw;
  if (flaw != Flaw::none) free.push_back(set.flaw.data());
  if (flaw == Flaw::weights || flaw == Flaw::any) free.push_back(&set.flaw[1]);
  if (flaw == Flaw::any) free.insert(free.end(), {&set.flaw[2], &set.flaw[3]});
  return free;
}

std::vector<double> errors_of(const ColourChain& chain, std::span<const ColourPatch> patches) {
  std::vector<double> errors;
  errors.reserve(3 * patches.size());
  for (const auto& [intended, measured] : patches) {
    const YCbCr model = chain(intended);
    errors.insert(errors.end(),
                  {measured.luma - model.luma, measured.cb - model.cb, measured.cr - model.cr});
  }
  return errors;
}

double sum_of_squares(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) sum += value * value;
  return sum;
}

// The angle by which the measured chroma leads the model's. A search by slopes would not find a
// large one.
double hue_lead_degrees(const ColourChain& chain, std::span<const ColourPatch> patches) {
  std::complex<double> products;
  std::complex<double> models;
  std::complex<double> measures;
  for (const auto& [intended, measured] : patches) {
    const YCbCr model = chain(intended);
    products += std::complex(measured.cb, measured.cr) * std::complex(model.cb, -model.cr);
    models += std::complex(model.cb, -model.cr);
    measures += std::complex(measured.cb, measured.cr);
  }
  return std::arg(products - models * measures / static_cast<double>(patches.size())) / kDegree;
}

// One step of Gauss and Newton's method, with a slight pull toward `rest`.
std::optional<Terms> step_of(ColourChain& chain, std::span<const ColourPatch> patches,
                             const std::vector<double>& errors, const Terms& rest) {
  constexpr double kNudge = 0.01;
  constexpr double kPull = 5e-4;
  const std::vector<double*> free = free_controls(chain);
  std::vector<Terms> slopes(errors.size());
  LeastSquares<kControls> fit;
  for (size_t k = 0; k < kControls; ++k) {
    Terms alone{};
    alone[k] = 1;
    // A coefficient may be far off, and every chart shows it.
    const bool flaw = k >= kPlainControls + (chain.gamma != Gamma::none ? 1 : 0);
    fit.add(alone, k < free.size() ? rest[k] - *free[k] : 0, flaw ? kPull / 100 : kPull);
    if (k >= free.size()) continue;
    const double before = std::exchange(*free[k], *free[k] + kNudge);
    const std::vector<double> nudged = errors_of(chain, patches);
    *free[k] = before;
    for (size_t i = 0; i < errors.size(); ++i) slopes[i][k] = (errors[i] - nudged[i]) / kNudge;
  }
  for (size_t i = 0; i < errors.size(); ++i) fit.add(slopes[i], errors[i]);
  return fit.solve();
}

}  // namespace

Matrix ColourChain::made_with() const {
  if (route.flaw != Flaw::weights) return route.made;
  return {route.made.red + controls.flaw[0] / 100, route.made.blue + controls.flaw[1] / 100};
}

YCbCr ColourChain::operator()(const Rgb& intended) const {
  constexpr double kMargin = 0.3;  // More bits reach a little further.
  const YCbCr made = encoded(*this, intended);
  return clipped(route.controls_last ? controlled(*this, through_rgb(*this, made))
                                     : through_rgb(*this, controlled(*this, made)),
                 kLowestCode - kMargin, kHighestCode + kMargin, -kChroma.percent(0));
}

double ColourChain::fit(std::span<const ColourPatch> patches) {
  constexpr int kMostSteps = 12;
  constexpr int kMostHalvings = 4;
  constexpr double kSettled = 0.98;
  controls = {};
  if (route.expanded)
    controls = {kLowestCode, kCodeSpan, 100,
                100 * chroma_scale(8, Range::full).span / kChroma.span};
  controls.hue_degrees = hue_lead_degrees(*this, patches);
  const std::vector<double*> free = free_controls(*this);
  Terms rest{};
  for (size_t k = 0; k < free.size(); ++k) rest[k] = *free[k];

  std::vector<double> errors = errors_of(*this, patches);
  double left = sum_of_squares(errors);
  for (int i = 0; i < kMostSteps; ++i) {
    const std::optional<Terms> step = step_of(*this, patches, errors, rest);
    if (!step) break;
    const double before = left;
    const ColourControls start = controls;
    for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
      for (size_t k = 0; k < free.size(); ++k) *free[k] += std::ldexp((*step)[k], -halvings);
      std::vector<double> tried = errors_of(*this, patches);
      if (sum_of_squares(tried) < left) {
        errors = std::move(tried);
        left = sum_of_squares(errors);
        break;
      }
      controls = start;
    }
    if (left >= kSettled * before) break;
  }
  if (controls.saturation < 0) {
    controls.saturation = -controls.saturation;
    controls.hue_degrees += 180;
  }
  controls.hue_degrees = std::remainder(controls.hue_degrees, 360);
  return left / static_cast<double>(errors.size());
}

}  // namespace testsignal

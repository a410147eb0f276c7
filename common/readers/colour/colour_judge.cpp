#include "common/readers/colour/colour_judge.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "common/readers/colour/colour_faults.h"
#include "common/text.h"

namespace testsignal {
namespace {

using Clip = ColourRoute::Clip;
using Flaw = ColourRoute::Flaw;
using Gamma = ColourChain::Gamma;

constexpr std::array kCommonMatrices = {kBt709, kBt601, kBt2020};
// The mean squared error of rounding to 8 bits two or three times. No account needs to do better.
constexpr double kRounding = 0.04;

bool is_common(const Matrix& matrix) {
  return std::find(kCommonMatrices.begin(), kCommonMatrices.end(), matrix) != kCommonMatrices.end();
}

void add_standard_routes(const Matrix& label, std::vector<ColourRoute>& routes) {
  for (const auto& [name, made] : kNamedMatrices) {
    routes.push_back({made, label, label});
    if (made != label && !is_common(made)) continue;
    for (const bool expanded : {false, true}) {
      routes.push_back({made, label, label, Clip::ycbcr, false, expanded});
    }
    for (const Matrix& decoded : kCommonMatrices) {
      routes.push_back({made, decoded, label, Clip::rgb});
      routes.push_back({made, decoded, label, Clip::rgb, false, true});
      if (made != decoded) routes.push_back({made, decoded, label, Clip::rgb, true});
      if (decoded == label) continue;
      routes.push_back({made, decoded, label});
      // There and back with one wrong matrix: only the clip does harm.
      if (made == label) routes.push_back({made, decoded, decoded, Clip::rgb, true});
    }
  }
}

std::vector<ColourRoute> routes_to(const Matrix& label) {
  std::vector<ColourRoute> routes;
  add_standard_routes(label, routes);
  const auto add = [&](Flaw flaw, Clip clip, int row = 0, int column = 0) {
    routes.push_back({label, label, label, clip, true, false, flaw, row, column});
  };
  add(Flaw::weights, Clip::none);
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      add(Flaw::encoding, Clip::none, row, column);
      // Luma's coefficients are the gains of R', G' and B'.
      if (column == 0) continue;
      for (const Clip clip : {Clip::none, Clip::rgb}) add(Flaw::decoding, clip, row, column);
    }
  }
  for (const Clip clip : {Clip::none, Clip::rgb}) {
    add(Flaw::any, clip);
    routes.back().controls_last = false;
  }
  return routes;
}

// An account costs 1 more for each doubling of its squared error. These are the prices, in that
// unit, of what it assumes.
double price_of(const ColourChain& chain, const Matrix& label) {
  const ColourRoute& route = chain.route;
  double price = 0;
  if (route.clip != Clip::none) price += 0.2;
  if (route.made != label) price += is_common(route.made) ? 0.1 : 0.4;
  if (route.decoded != label) price += 0.2;
  if (chain.gamma != Gamma::none) price += 0.3;
  if (chain.subcarrier_hue) price += 0.1;
  if (route.flaw != Flaw::none) price += route.flaw == Flaw::any ? 1.8 : 0.7;
  return price;
}

// By fixed limits, so that the figures do not depend on the user's.
double price_of_faults(const ColourChain& chain, std::span<const ColourPatch> patches,
                       const Matrix& label) {
  const ColourLimits usual;
  const Diagnoses faults = verdict_on(chain, patches, label, usual).diagnoses;
  auto price = static_cast<double>(faults.entries().size());
  // These have one exact size, so they are better accounts than a control that may have any.
  const bool range = faults.has(Fault::range_expanded) || faults.has(Fault::range_compressed);
  if (range) price -= 0.4;
  if (faults.has(Fault::wrong_matrix) && chain.route.flaw == Flaw::none) price -= 0.4;
  // Controls that stay inside their limits, or behind a clip, must not hide a fault between them.
  const ColourControls& set = chain.controls;
  const auto add = [&](bool named, double one, double other, double limit) {
    if (!named) price += 0.5 * std::min((one * one + other * other) / (limit * limit), 1.0);
  };
  if (chain.route.clip == Clip::rgb) price += std::abs(set.saturation - 100) / 50;
  const bool levels = range || faults.has(Fault::wrong_levels);
  add(levels, set.black, set.gain - 100, usual.max_level_error);
  add(levels || faults.has(Fault::wrong_saturation), set.saturation - 100, 0,
      usual.max_saturation_error);
  add(faults.has(Fault::wrong_hue), set.hue_degrees, 0, usual.max_hue_error);
  add(faults.has(Fault::color_cast), set.red_gain - 100, set.blue_gain - 100,
      usual.max_colour_error);
  return price;
}

// Changes one thing at a time in the best account so far, while that makes it cheaper.
class Search {
 public:
  Search(std::span<const ColourPatch> patches, const Matrix& label, const ColourLimits& limits)
      : patches_(patches), label_(label), limits_(limits) {
    best_.route = {label, label, label};
    offer(best_);
  }

  void run() {
    constexpr int kMostRounds = 3;
    for (int round = 0; round < kMostRounds && !is_settled(); ++round) {
      const double before = cost_;
      try_swaps();
      try_curves();
      for (const ColourRoute& route : routes_to(label_)) {
        ColourChain chain = best_;
        chain.route = route;
        offer(chain);
        // A curve may only have stood in for this route.
        if (std::exchange(chain.gamma, Gamma::none) != Gamma::none) offer(chain);
      }
      if (cost_ == before) break;
    }
    ColourChain chain = best_;
    chain.rounded = true;
    offer(chain);
  }

  const ColourChain& chain() const { return best_; }
  const ColourVerdict& verdict() const { return verdict_; }

 private:
  bool is_settled() const { return error_ < kRounding && verdict_.diagnoses.empty(); }

  void try_swaps() {
    ColourChain chain = best_;
    chain.channels = {0, 1, 2};
    chain.chroma_swapped = true;
    offer(chain);
    chain.chroma_swapped = false;
    do {
      offer(chain);
    } while (std::next_permutation(chain.channels.begin(), chain.channels.end()));
  }

  void try_curves() {
    ColourChain chain = best_;
    for (const Gamma gamma : {Gamma::none, Gamma::luma, Gamma::codes, Gamma::rgb}) {
      chain.gamma = gamma;
      offer(chain);
    }
    chain = best_;
    chain.subcarrier_hue = !chain.subcarrier_hue;
    offer(chain);
  }

  void offer(ColourChain chain) {
    const double price = price_of(chain, label_);
    if (price >= cost_) return;
    const double error = chain.fit(patches_);
    double cost = price + std::log2(1 + error / kRounding);
    if (!(cost < cost_)) return;
    cost += price_of_faults(chain, patches_, label_);
    if (cost >= cost_) return;
    best_ = chain;
    verdict_ = verdict_on(chain, patches_, label_, limits_);
    cost_ = cost;
    error_ = error;
  }

  std::span<const ColourPatch> patches_;
  Matrix label_;
  ColourLimits limits_;
  ColourChain best_;
  ColourVerdict verdict_;
  double cost_ = std::numeric_limits<double>::infinity();
  double error_ = 0;
};

// What no account explains, unless it may be the rest of a fault that has its name.
std::string curve_sentence(const ColourChain& chain, std::span<const ColourPatch> patches,
                           const ColourVerdict& verdict, const ColourLimits& limits) {
  for (const auto& [intended, measured] : patches) {
    const double error = measured.luma - chain(intended).luma;
    if (intended.red == intended.green && intended.red == intended.blue &&
        std::abs(error) > limits.max_level_error) {
      return text("the %.0f %% grey is %+.1f %% off the fitted curve, past max-level-error %g",
                  intended.red, error, limits.max_level_error);
    }
  }
  if (!verdict.diagnoses.empty() ||
      std::min(verdict.unexplained, verdict.colour_error) <= limits.max_colour_error) {
    return "";
  }
  return text("a colour is %.1f %% from what any matrix or control gives, past max-color-error %g",
              verdict.unexplained, limits.max_colour_error);
}

}  // namespace

void ColourVerdict::write(Record& record) const {
  record.set("black-level", black);
  record.set("white-level", white);
  record.set("gain", gain());
  record.set("saturation", saturation);
  record.set("hue", hue_degrees);
  record.set("cast", cast);
  record.set("color-error", colour_error);
  if (!diagnoses.has(Fault::no_chroma)) record.set("matrix", name_of(made_with));
}

ColourVerdict judge_colours(std::span<const ColourPatch> patches, const Matrix& labelled,
                            const ColourLimits& limits) {
  // Caps give a matrix's weights with their own rounding.
  Matrix label = labelled;
  for (const auto& [name, known] : kNamedMatrices) {
    if (std::string_view(name) == name_of(labelled)) label = known;
  }
  Search search(patches, label, limits);
  search.run();
  ColourVerdict verdict = search.verdict();
  verdict.diagnoses.add(Fault::nonlinear, curve_sentence(search.chain(), patches, verdict, limits));
  return verdict;
}

}  // namespace testsignal

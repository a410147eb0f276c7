#include "common/card/verdict/picture/patch_judge.h"

#include <utility>

#include "common/card/verdict/picture/renderings.h"
#include "common/readers/colour/colour_faults.h"
#include "common/readers/fit.h"
#include "common/text.h"
#include "common/video/colour/primaries.h"

namespace testsignal {
namespace {

using Patches = std::vector<ColourPatch>;

constexpr double kLostContrast = 0.5;  // Of a step's, against the middle greys'.
constexpr double kCloseFit = 2.5;      // Per cent, r.m.s.

Rgb unchanged(const Rgb& colour) { return colour; }

// In per cent, r.m.s.
double misfit(const Patches& patches, const Rendering& rendering, const Matrix& matrix) {
  double squares = 0;
  for (const auto& [intended, measured] : patches) {
    const YCbCr expected = matrix.to_ycbcr(rendering(intended));
    squares += std::pow(expected.luma - measured.luma, 2) + std::pow(expected.cb - measured.cb, 2) +
               std::pow(expected.cr - measured.cr, 2);
  }
  return std::sqrt(squares / static_cast<double>(patches.size()));
}

std::pair<Rendering, double> closest(const Patches& patches,
                                     const std::vector<Rendering>& candidates,
                                     const Matrix& matrix) {
  std::pair<Rendering, double> best = {unchanged, INFINITY};
  for (const Rendering& candidate : candidates) {
    if (const double off = misfit(patches, candidate, matrix); off < best.second)
      best = {candidate, off};
  }
  return best;
}

bool is_wide(GstVideoColorPrimaries primaries) {
  return primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020 ||
         primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTERP431 ||
         primaries == GST_VIDEO_COLOR_PRIMARIES_SMPTEEG432;
}

// The levels between which the grey scale still rises.
struct Unclipped {
  double low = 0;
  double high = 100;
  std::string crushed;
  std::string clipped;
};

Unclipped find_clipping(const CardPatches& patches) {
  std::vector<std::pair<double, double>> curve;
  for (const auto& [intended, measured] : patches.greys)
    curve.emplace_back(intended.red, measured.luma);
  std::vector<double> slopes;
  for (size_t i = 1; i < curve.size(); ++i)
    slopes.push_back((curve[i].second - curve[i - 1].second) / kCardGreyStep);
  std::sort(slopes.begin(), slopes.end());
  const double usual = slopes[slopes.size() * 2 / 3];
  // Neighbours are compared, since a codec treats them alike.
  if (!patches.shadows.empty()) {
    curve.insert(curve.begin() + 1,
                 {kCardShadows[3], curve.front().second + patches.shadows[3] - patches.shadows[1]});
  }
  if (!patches.highlights.empty()) {
    curve.insert(curve.end() - 1, {kCardHighlights[0], curve.back().second + patches.highlights[0] -
                                                           patches.highlights[2]});
  }
  const auto kept = [&](size_t i) {
    return (curve[i + 1].second - curve[i].second) / (curve[i + 1].first - curve[i].first) / usual;
  };

  Unclipped range;
  if (usual <= 0) return range;
  size_t first = 0;
  while (first + 2 < curve.size() && kept(first) < kLostContrast) ++first;
  size_t last = curve.size() - 1;
  while (last > first + 1 && kept(last - 1) < kLostContrast) --last;
  if (first > 0) {
    range.low = curve[first + 1].first;
    range.crushed = text(
        "the greys up to %g %% have %.0f %% of their contrast left, where %.0f %% must be; black "
        "is at %.1f %%",
        curve[first].first, 100 * std::max(kept(0), 0.0), 100 * kLostContrast,
        curve.front().second);
  }
  if (last + 1 < curve.size()) {
    range.high = curve[last - 1].first;
    range.clipped = text(
        "the greys from %g %% up have %.0f %% of their contrast left, where %.0f %% must be; white "
        "is at %.1f %%",
        curve[last].first, 100 * std::max(kept(curve.size() - 2), 0.0), 100 * kLostContrast,
        curve.back().second);
  }
  return range;
}

class PatchJudge {
 public:
  PatchJudge(const CardPatches& patches, const CardDescription& card, const Format& format,
             const ChainLimits& limits)
      : patches_(patches), card_(card), format_(format), limits_(limits), all_(patches.greys) {
    // A grey format or source has no colour to lose, and a cut row of colours leaves too few.
    const bool coloured = !format.is_grey() && card.sampling.model != Sampling::Model::grey &&
                          patches.colours.size() >= kCardColours;
    verdict_.judged_colour = coloured;
    if (coloured) all_.insert(all_.end(), patches.colours.begin(), patches.colours.end());
  }

  PatchVerdict judge() {
    const std::vector<double> curve = patches_.grey_curve();
    verdict_.figures.set("black-level", curve.front());
    verdict_.figures.set("white-level", curve.back());
    verdict_.figures.set("grey-curve", curve);
    if (format_.is_grey() && card_.sampling.model != Sampling::Model::grey) {
      verdict_.faults.add(
          Fault::no_chroma,
          text("the colour is gone: the picture is in %s, and the source was in colour",
               format_.layout->name));
    }
    if (follow_label()) judge_signal();
    return verdict_;
  }

 private:
  ColourSpace source() const { return {card_.transfer, card_.primaries}; }
  std::string label_text() const {
    return text("%s with %s primaries%s", name_of(dynamic_range_of(format_.transfer)),
                name_of(format_.primaries), format_.assumed.transfer ? " (for want of a tag)" : "");
  }

  // Takes a conversion that the label announces out of the patches. False if nothing more can be
  // said.
  bool follow_label() {
    const DynamicRange labelled = dynamic_range_of(format_.transfer);
    if (format_.transfer == card_.transfer && format_.primaries == card_.primaries) return true;
    if (labelled != card_.dynamic_range()) return follow_dynamic_range();
    const auto [rendering, off] =
        closest(all_, renderings(source(), {format_.transfer, format_.primaries}), format_.matrix);

    const double off_unchanged = misfit(all_, unchanged, format_.matrix);
    if (off < 0.7 * off_unchanged && off_unchanged > 0.5 && off < kCloseFit) {
      verdict_.converted = true;
      for (auto& [intended, measured] : all_) {
        const YCbCr from = format_.matrix.to_ycbcr(rendering(intended));
        const YCbCr to = format_.matrix.to_ycbcr(intended);
        measured = {measured.luma + to.luma - from.luma, measured.cb + to.cb - from.cb,
                    measured.cr + to.cr - from.cr};
      }
    } else if (is_wide(format_.primaries) != is_wide(card_.primaries) &&
               !format_.assumed.primaries && off_unchanged < 1 && verdict_.judged_colour) {
      // The SD and HD primaries are so alike that it is usual to relabel them.
      verdict_.faults.add(
          Fault::wrong_transfer,
          text("the pixels still have %s primaries, and are labelled %s: colours are %.1f %% off",
               name_of(card_.primaries), name_of(format_.primaries), off));
    }
    return true;
  }

  bool follow_dynamic_range() {
    const double off_unchanged = misfit(patches_.greys, unchanged, format_.matrix);
    if (off_unchanged < kCloseFit) {
      verdict_.faults.add(
          Fault::wrong_transfer,
          text("the pixels are still %s, to within %.1f %%, and are labelled %s",
               name_of(card_.dynamic_range()), off_unchanged, label_text().c_str()));
      return false;
    }
    verdict_.converted = true;
    const bool had_colour = std::exchange(verdict_.judged_colour, false);
    const YCbCr& middle = patches_.greys[kCardGreys / 2].measured;
    verdict_.faults.add(Fault::color_cast, cast_sentence(middle.cb, middle.cr, limits_.max_cast));
    if (had_colour &&
        std::all_of(patches_.colours.begin(), patches_.colours.end(), [](const ColourPatch& patch) {
          return std::hypot(patch.measured.cb, patch.measured.cr) < 1;
        })) {
      verdict_.faults.add(Fault::no_chroma, "the colour is gone: no patch has 1 % of chroma");
    }
    return false;
  }

  // The pixels were converted, and the label was left as it was.
  bool name_silent_conversion() {
    const double off_unchanged = misfit(all_, unchanged, format_.matrix);
    if (off_unchanged < kCloseFit) return false;
    for (const GstVideoTransferFunction transfer :
         {card_.transfer, GST_VIDEO_TRANSFER_BT709, GST_VIDEO_TRANSFER_ARIB_STD_B67,
          GST_VIDEO_TRANSFER_SMPTE2084}) {
      for (const GstVideoColorPrimaries primaries :
           {GST_VIDEO_COLOR_PRIMARIES_BT709, GST_VIDEO_COLOR_PRIMARIES_BT2020}) {
        for (const Matrix& matrix : {format_.matrix, kBt2020, kBt709}) {
          const double off =
              closest(all_, renderings(source(), {transfer, primaries}), matrix).second;
          const bool other_range = dynamic_range_of(transfer) != card_.dynamic_range();
          if (!other_range && is_wide(primaries) == is_wide(card_.primaries)) continue;
          if (off > (other_range ? kCloseFit : 1) || off > off_unchanged / 4) continue;
          verdict_.faults.add(
              Fault::wrong_transfer,
              text("the pixels are %s with %s primaries, and are labelled %s: they are %.1f %% off",
                   name_of(dynamic_range_of(transfer)), name_of(primaries), label_text().c_str(),
                   off_unchanged));
          return true;
        }
      }
    }
    return false;
  }

  // Without colours of its own, the fit gets some that follow the greys, and only its levels count.
  ColourVerdict fit(Patches patches) const {
    const auto greys = std::count_if(patches.begin(), patches.end(), [](const ColourPatch& patch) {
      return patch.intended.red == patch.intended.green &&
             patch.intended.red == patch.intended.blue;
    });
    const bool has_colours = std::ssize(patches) - greys >= kCardColours;
    if (!has_colours) {
      patches.resize(greys);
      const std::vector<double> curve = patches_.grey_curve();
      for (int i = 0; i < kCardColours; ++i) {
        const Rgb pale = CardLayout(card_).colour_of(kCardColours + i);
        YCbCr colour = format_.matrix.to_ycbcr(pale);
        colour = {value_at(curve, colour.luma / kCardGreyStep),
                  colour.cb + patches[greys / 2].measured.cb,
                  colour.cr + patches[greys / 2].measured.cr};
        patches.push_back({pale, colour});
      }
    }
    ColourVerdict verdict = judge_colours(patches, format_.matrix, limits_);
    if (!has_colours) {
      for (const Fault fault : {Fault::wrong_matrix, Fault::wrong_hue, Fault::wrong_saturation})
        verdict.diagnoses.remove(fault);
    }
    return verdict;
  }

  void judge_signal() {
    if (name_silent_conversion()) return;
    verdict_.judged_levels = true;
    ColourVerdict whole = fit(all_);
    const Unclipped range = find_clipping(patches_);
    const Diagnoses& named = whole.diagnoses;
    const bool explained = whole.unexplained < kCloseFit &&
                           (named.has(Fault::range_expanded) ||
                            named.has(Fault::range_compressed) || named.has(Fault::wrong_gamma));
    if (!explained && !(range.crushed.empty() && range.clipped.empty()))
      whole = judge_between(range);
    // A lossy codec moves each small colour patch its own way, and further than it does a grey.
    if (whole.unexplained < 1.5 * limits_.max_colour_error && is_smooth(whole.gamma))
      whole.diagnoses.remove(Fault::nonlinear);
    // The line that best fits a bent scale misses its ends, though they may be right.
    if (named.has(Fault::nonlinear) &&
        level_faults(whole.black, whole.white, limits_.max_level_error).empty()) {
      for (const Fault fault :
           {Fault::range_expanded, Fault::range_compressed, Fault::wrong_levels})
        whole.diagnoses.remove(fault);
    }
    if (verdict_.judged_colour) {
      Record figures;
      whole.write(figures);
      figures.set_all(verdict_.figures);
      verdict_.figures = figures;
    }
    verdict_.figures.set("gamma", whole.gamma);
    if (whole.diagnoses.has(Fault::wrong_matrix) && format_.assumed.matrix) {
      verdict_.faults.add(Fault::wrong_matrix,
                          text("the matrix's tag is gone: a player takes %s at this size, and the "
                               "pixels were made with %s, "
                               "which moves a colour by %.1f %%, past max-color-error %g",
                               name_of(format_.matrix), name_of(whole.made_with),
                               whole.colour_error, limits_.max_colour_error));
    }
    if (const std::string cast = partial_cast();
        !cast.empty() && !whole.diagnoses.has(Fault::color_cast)) {
      if (is_smooth(whole.gamma)) whole.diagnoses.remove(Fault::nonlinear);
      whole.diagnoses.add(Fault::color_cast, cast);
      verdict_.figures.erase("cast");  // The fit's, which the sentence contradicts.
    }
    verdict_.faults.add_all(whole.diagnoses);

    const bool had_room = card_.range == Range::limited && format_.range == Range::limited;
    const auto lost = [](const std::vector<double>& levels, size_t first) {
      return !levels.empty() && levels[first + 1] - levels[first] < 1;
    };
    verdict_.clipped_beyond = had_room && verdict_.faults.empty() &&
                              (lost(patches_.shadows, 0) || lost(patches_.highlights, 2));
  }

  // A tint in part of the grey scale, which the fit cannot follow. One grey may be a codec's doing.
  std::string partial_cast() const {
    Patches greys = patches_.greys;
    const auto chroma = [](const ColourPatch& grey) {
      return std::hypot(grey.measured.cb, grey.measured.cr);
    };
    std::sort(greys.begin(), greys.end(),
              [&](const auto& a, const auto& b) { return chroma(a) > chroma(b); });
    return chroma(greys[1]) > 1.5 * limits_.max_cast
               ? cast_sentence(greys[0].measured.cb, greys[0].measured.cr, limits_.max_cast)
               : "";
  }

  // Whether the greys keep to a power law from the first to the last.
  bool is_smooth(double gamma) const {
    const double black = patches_.greys.front().measured.luma;
    const double swing = patches_.greys.back().measured.luma - black;
    return std::all_of(patches_.greys.begin(), patches_.greys.end(), [&](const ColourPatch& grey) {
      return std::abs(black + swing * std::pow(grey.intended.red / 100, gamma) -
                      grey.measured.luma) <= limits_.max_level_error;
    });
  }

  // Names the clipping, and judges the patches that it has spared.
  ColourVerdict judge_between(const Unclipped& range) {
    constexpr double kLeastRange = 25;
    Patches spared;
    std::copy_if(all_.begin(), all_.end(), std::back_inserter(spared),
                 [&](const ColourPatch& patch) {
                   const auto [low, high] =
                       std::minmax({patch.intended.red, patch.intended.green, patch.intended.blue});
                   return low >= range.low && high <= range.high;
                 });
    verdict_.judged_colour = verdict_.judged_colour && !spared.empty() &&
                             spared.back().intended.red != spared.back().intended.blue;
    ColourVerdict verdict = range.high - range.low > kLeastRange ? fit(spared) : ColourVerdict();
    verdict.diagnoses.remove(Fault::nonlinear);
    if (verdict.diagnoses.has(Fault::range_expanded)) return verdict;
    verdict.diagnoses.add(Fault::crushed_blacks, range.crushed);
    verdict.diagnoses.add(Fault::clipped_whites, range.clipped);
    return verdict;
  }

  const CardPatches& patches_;
  const CardDescription& card_;
  const Format& format_;
  const ChainLimits& limits_;
  Patches all_;  // The greys first.
  PatchVerdict verdict_;
};

}  // namespace

PatchVerdict judge_patches(const CardPatches& patches, const CardDescription& card,
                           const Format& format, const ChainLimits& limits) {
  return PatchJudge(patches, card, format, limits).judge();
}

}  // namespace testsignal

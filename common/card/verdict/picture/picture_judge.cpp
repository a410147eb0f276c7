#include "common/card/verdict/picture/picture_judge.h"

#include "common/readers/fit.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr Field kFigures[] = {{"black-level", Hold::mean},
                              {"white-level", Hold::mean},
                              {"gain", Hold::mean},
                              {"gamma", Hold::mean},
                              {"grey-curve", Hold::latest},
                              {"saturation", Hold::mean},
                              {"hue", Hold::mean},
                              {"cast", Hold::mean},
                              {"color-error", Hold::mean},
                              {"matrix", Hold::latest},
                              {"chroma-delay", Hold::mean},
                              {"chroma-drop", Hold::mean},
                              {"effective-bits", Hold::latest},
                              {"h-bandwidth", Hold::mean},
                              {"v-bandwidth", Hold::mean},
                              {"h-reach", Hold::latest},
                              {"v-reach", Hold::latest},
                              {"aliasing", Hold::mean},
                              {"h-frequencies", Hold::latest},
                              {"h-response", Hold::latest},
                              {"v-frequencies", Hold::latest},
                              {"v-response", Hold::latest},
                              {"crop", Hold::mean},
                              {"aspect-error", Hold::mean}};

// An encoder takes a while to settle on fine detail.
double least_seconds(Fault fault) {
  const bool fine = fault == Fault::soft || fault == Fault::aliased || fault == Fault::low_depth ||
                    fault == Fault::chroma_shifted;
  return fine ? 3 : 0.5;
}

const char* turn_text(Orientation way) {
  if (way.transposed)
    return way.mirrored_across != way.mirrored_down ? "turned by a quarter"
                                                    : "turned by a quarter and mirrored";
  if (way.mirrored_across && way.mirrored_down) return "turned by a half";
  return way.mirrored_across ? "mirrored left to right" : "upside down";
}

// Where the response first falls by 3 dB. Nothing if it does not, as far as it was measured.
std::optional<double> bandwidth_of(const std::vector<double>& frequencies,
                                   const std::vector<double>& gains) {
  constexpr double kHalfPower = std::numbers::sqrt2 / 2;
  constexpr double kWhole = 0.85;
  for (size_t i = 0; i < gains.size(); ++i) {
    // A hole with whole waves beyond it is something that lies over the sweep.
    if (gains[i] >= kHalfPower || *std::max_element(gains.begin() + i, gains.end()) > kWhole)
      continue;
    const double from = i > 0 ? frequencies[i - 1] : 0;
    const double gain = i > 0 ? gains[i - 1] : 1;
    return from + (frequencies[i] - from) * (gain - kHalfPower) / (gain - gains[i]);
  }
  return std::nullopt;
}

// Whatever a verdict on the patches depends on.
std::vector<double> fingerprint(const CardPatches& patches, const Format& format,
                                const ChainLimits& limits) {
  constexpr double kApart = 1e6;
  std::vector<double> all = patches.shadows;
  all.insert(all.end(), patches.highlights.begin(), patches.highlights.end());
  for (const auto* some : {&patches.greys, &patches.colours}) {
    for (const auto& [intended, measured] : *some)
      all.insert(all.end(), {measured.luma, measured.cb, measured.cr});
  }
  for (const double setting : {format.matrix.red, 1.0 * static_cast<int>(format.transfer),
                               1.0 * static_cast<int>(format.primaries), limits.max_level_error,
                               limits.max_gamma_error, limits.max_saturation_error,
                               limits.max_hue_error, limits.max_cast, limits.max_colour_error}) {
    all.push_back(kApart * setting);
  }
  return all;
}

}  // namespace

// One survey, as it is being judged.
struct PictureJudge::Look {
  const FoundCard& found;
  const Survey& survey;
  const Format& format;
  const ChainLimits& limits;
  std::set<Fault>& checked;
  Diagnoses faults = {};
  Record figures = {};

  void judge_framing() {
    constexpr const char* kEdges[] = {"left", "top", "right", "bottom"};
    const Framing& framing = survey.framing;
    checked.insert({Fault::cropped, Fault::wrong_aspect});
    double most = 0;
    std::string where;
    for (int edge = 0; edge < 4; ++edge) {
      const double lost = std::max(framing.outside[edge], 0.0) + framing.blanked[edge];
      most = std::max(most, lost);
      if (lost > limits.max_crop)
        where += text("%s%.0f at the %s", where.empty() ? "" : ", ", lost, kEdges[edge]);
    }
    figures.set("crop", most);
    if (!where.empty())
      faults.add(Fault::cropped,
                 text("pixels are cut off: %s, past max-crop %g", where.c_str(), limits.max_crop));

    const double error = 100 * (framing.stretch - 1);
    figures.set("aspect-error", error);
    if (std::abs(error) > limits.max_aspect_error) {
      faults.add(
          Fault::wrong_aspect,
          text("the picture is shown %.1f %% too %s for its height, past max-aspect-error %g",
               std::abs(error), error > 0 ? "wide" : "narrow", limits.max_aspect_error));
    }
  }

  // The sweeps' amplitude at no frequency, by the grey scale.
  std::optional<double> full_amplitude() const {
    const std::vector<double> curve = survey.patches.grey_curve();
    if (curve.empty()) return std::nullopt;
    const CardLayout layout(found.card);
    constexpr int kPhases = 16;
    double amplitude = 0;
    for (int i = 0; i < kPhases; ++i) {
      const double sine = std::sin(kTurn * (i + 0.5) / kPhases);
      amplitude += 2 * sine *
                   value_at(curve, layout.dimmed(kCardSweepMiddle + kCardSweepAmplitude * sine) /
                                       kCardGreyStep) /
                   kPhases;
    }
    return std::abs(amplitude) > 2 ? std::optional(std::abs(amplitude)) : std::nullopt;
  }

  void judge_sweep(bool downward, double full) {
    const std::optional<SweepReading>& sweep = survey.sweeps[downward ? 1 : 0];
    if (!sweep || sweep->frequencies.empty()) return;
    const char* way = downward ? "vertical" : "horizontal";
    std::vector<double> gains;
    std::vector<double> response;
    for (const double amplitude : sweep->amplitudes) {
      gains.push_back(amplitude / full);
      response.push_back(decibels(gains.back()));
    }
    const std::optional<double> bandwidth = bandwidth_of(sweep->frequencies, gains);
    figures.set(text("%c-frequencies", way[0]), sweep->frequencies);
    figures.set(text("%c-response", way[0]), response);
    figures.set(text("%c-reach", way[0]), sweep->frequencies.back());
    figures.set(text("%c-bandwidth", way[0]), bandwidth.value_or(sweep->frequencies.back()));

    // A field has half the rows, and a deinterlacer or an interlacer need keep no more.
    const double enlargement = (downward ? found.placement.down : found.placement.across).period;
    const double source = (downward && found.card.interlaced() ? 0.5 : 1) / enlargement;
    const double most = std::min(source, downward && format.scan != Scan::progressive ? 0.5 : 1);
    checked.insert(Fault::soft);
    if (bandwidth && *bandwidth / most < limits.min_bandwidth) {
      faults.add(Fault::soft, text("%s detail is down 3 dB at %.2f of the most that both the "
                                   "source and the output hold, below min-bandwidth %g",
                                   way, *bandwidth / most, limits.min_bandwidth));
    }

    // A field's own rows alias, whatever is done with them.
    if (!sweep->alias_amplitude ||
        (downward && (found.card.interlaced() || format.scan != Scan::progressive)))
      return;
    checked.insert(Fault::aliased);
    const double aliasing = decibels(*sweep->alias_amplitude / full);
    const auto* other = std::get_if<double>(figures.find("aliasing"));
    figures.set("aliasing", other != nullptr ? std::max(*other, aliasing) : aliasing);
    if (aliasing > limits.max_aliasing_db) {
      faults.add(Fault::aliased, text("%s detail too fine for the output comes back as false "
                                      "patterns at %.1f dB, above max-aliasing %g",
                                      way, aliasing, limits.max_aliasing_db));
    }
  }

  void judge_chroma_shift() {
    if (!survey.chroma_shift) return;
    checked.insert(Fault::chroma_shifted);
    const auto [across, down] = *survey.chroma_shift;
    figures.set("chroma-delay", across);
    figures.set("chroma-drop", down);
    const Sampling arrived = sampling_of(format);
    const Sampling& made = found.card.sampling;
    // In half a chroma sample of whichever side has the coarser ones, and at least a pixel.
    const double wide = std::max(std::max(made.across / 2, 1) * found.placement.across.period,
                                 1.0 * std::max(arrived.across / 2, 1));
    const double high = std::max(std::max(made.down / 2, 1) * found.placement.down.period,
                                 1.0 * std::max(arrived.down / 2, 1));
    const bool sideways = std::abs(across) / wide >= std::abs(down) / high;
    const double shift = sideways ? across : down;
    const double limit = limits.max_chroma_delay * (sideways ? wide : high);
    if (std::abs(shift) <= limit) return;
    constexpr const char* kWays[2][2] = {{"above", "below"}, {"left of", "right of"}};
    faults.add(
        Fault::chroma_shifted,
        text("the colour lies %.1f pixels %s the luma, past the %.3g that max-chroma-delay allows",
             std::abs(shift), kWays[sideways][shift > 0], limit));
  }

  void judge_depth() {
    if (!survey.effective_bits) return;
    checked.insert(Fault::low_depth);
    const int bits = *survey.effective_bits;
    const int due = std::min(found.card.depth, format.depth());
    figures.set("effective-bits", static_cast<uint32_t>(bits));
    if (due - bits > limits.max_lost_bits) {
      faults.add(
          Fault::low_depth,
          text("%d bits arrive, though the source has %d and the format %d, past max-lost-bits %g",
               bits, found.card.depth, format.depth(), limits.max_lost_bits));
    }
  }
};

PictureJudge::PictureJudge() : faults_(least_seconds), figures_(kFigures) {}

Record PictureJudge::add(double time, const CardFrame& read, const Format& format,
                         const ChainLimits& limits) {
  Look look = {read.found, *read.survey, format, limits, checked_};
  const Orientation way = read.found.placement.orientation;
  checked_.insert({Fault::flipped, Fault::inverted});
  if (way.is_turned()) look.faults.add(Fault::flipped, text("the picture is %s", turn_text(way)));
  if (way.inverted) look.faults.add(Fault::inverted, "black and white have changed places");
  framing_ = look.survey.framing;
  look.judge_framing();
  look.judge_depth();
  if (!way.inverted) judge_flats(look);
  if (const std::optional<double> full = look.full_amplitude()) {
    look.judge_sweep(false, *full);
    look.judge_sweep(true, *full);
  }
  if (!look.faults.has(Fault::no_chroma)) look.judge_chroma_shift();
  faults_.add(time, look.faults);
  figures_.add(look.figures);
  return look.figures;
}

void PictureJudge::judge_flats(Look& look) {
  constexpr double kUnchanged = 0.35;  // Per cent.
  const CardPatches& patches = look.survey.patches;
  if (patches.greys.empty()) return;
  // Coarse codes move every patch, and that has its own name.
  ChainLimits limits = look.limits;
  if (const int bits = look.survey.effective_bits.value_or(look.format.depth()); bits < 8) {
    const double step = 100 / luma_scale(bits, Range::limited).span;
    limits.max_level_error += step;
    limits.max_colour_error += 2 * step;
    limits.max_cast += step;
    limits.max_gamma_error += step / 40;
    limits.max_saturation_error += 2 * step;
    limits.max_hue_error += step;
  }
  const std::vector<double> now = fingerprint(patches, look.format, limits);
  if (!std::equal(now.begin(), now.end(), judged_.begin(), judged_.end(),
                  [](double a, double b) { return std::abs(a - b) < kUnchanged; })) {
    judged_ = now;
    patch_verdict_ = judge_patches(patches, look.found.card, look.format, limits);
  }
  look.faults.add_all(patch_verdict_.faults);
  look.figures.set_all(patch_verdict_.figures);
  checked_.insert({Fault::wrong_transfer, Fault::no_chroma, Fault::color_cast});
  if (patch_verdict_.judged_levels) {
    checked_.insert({Fault::range_expanded, Fault::range_compressed, Fault::wrong_gamma,
                     Fault::crushed_blacks, Fault::clipped_whites, Fault::wrong_levels,
                     Fault::nonlinear});
  }
  if (patch_verdict_.judged_colour && patch_verdict_.judged_levels) {
    checked_.insert({Fault::wrong_matrix, Fault::chroma_swapped, Fault::channels_swapped,
                     Fault::wrong_saturation, Fault::wrong_hue});
  }
}

void PictureJudge::judge(bool at_end, Verdict& verdict) const {
  faults_.judge(at_end, verdict);
  verdict.checked.insert(checked_.begin(), checked_.end());
  verdict.figures.set_all(figures_.record());
  if (patch_verdict_.clipped_beyond)
    verdict.changes.emplace_back("Levels below black or above white were clipped.");
  if (!framing_) {
    verdict.unmeasured.emplace_back(
        "The picture was not measured: the ladders that place the card could not be read.");
    return;
  }
  const auto lacks = [&](Fault fault, const char* sentence) {
    if (!checked_.contains(fault)) verdict.unmeasured.emplace_back(sentence);
  };
  if (patch_verdict_.converted && !patch_verdict_.judged_levels) {
    verdict.unmeasured.emplace_back(
        "Levels and colours were not judged: a change of dynamic range has no one right answer.");
  } else {
    lacks(Fault::wrong_levels, "Levels could not be judged.");
    lacks(Fault::wrong_matrix, "Colours could not be judged.");
  }
  lacks(Fault::soft, "The response could not be measured.");
  lacks(Fault::chroma_shifted, "The chroma's place could not be measured.");
  lacks(Fault::low_depth, "The effective depth could not be measured.");
}

}  // namespace testsignal

#include "common/readers/bars/bars_reader.h"

#include "common/readers/bars/chroma_delay.h"
#include "common/readers/bars/conversions.h"
#include "common/readers/colour/colour_faults.h"
#include "common/readers/colour/colour_judge.h"
#include "common/video/colour/primaries.h"

namespace testsignal {
namespace {

// Where the caps left open what a fault depends on.
std::string assumption(Fault fault, const Format& format) {
  if (fault == Fault::wrong_matrix && format.assumed.matrix) {
    return text(" (the caps name no matrix, so %s is assumed)", name_of(format.matrix));
  }
  if ((fault == Fault::range_expanded || fault == Fault::range_compressed) &&
      format.assumed.range) {
    return text(" (the caps name no range, so %s is assumed)",
                format.range == Range::full ? "full" : "limited");
  }
  if (fault == Fault::wrong_transfer && (format.assumed.transfer || format.assumed.primaries)) {
    return " (the caps do not name them, so the default is assumed)";
  }
  return "";
}

// A limiter moves white and nothing else. A curve through all the patches
// would blame a gamma and a gain.
std::optional<ColourVerdict> verdict_on_limiter(std::vector<ColourPatch> patches,
                                                const Matrix& matrix, const ColourLimits& limits) {
  double white = 100;
  std::erase_if(patches, [&](const ColourPatch& patch) {
    const auto& [red, green, blue] = patch.intended;
    if (std::min({red, green, blue}) < 100 || chroma_of(patch.measured) > limits.max_cast)
      return false;
    white = patch.measured.luma;
    return true;
  });
  const auto is_right = [&](const ColourPatch& patch) {
    return rgb_distance(patch.measured, matrix.to_ycbcr(patch.intended), matrix) <=
           limits.max_colour_error;
  };
  if (white >= 100 - limits.max_level_error ||
      !std::all_of(patches.begin(), patches.end(), is_right))
    return std::nullopt;
  ColourVerdict verdict = judge_colours(patches, matrix, limits);
  if (verdict.white - white <= limits.max_level_error) return std::nullopt;
  verdict.white = white;
  verdict.colour_error = 100 - white;
  verdict.diagnoses.add(
      Fault::clipped_whites,
      text("whites are clipped: white is %.1f %% where the bars are right, past max-level-error %g",
           white, limits.max_level_error));
  return verdict;
}

void check_delay(const std::optional<ChromaDelay>& delay, double limit, Finding& finding) {
  if (!delay) return;
  finding.values.set("chroma-delay", delay->pixels);
  if (delay->pixels >= delay->least_excused - limit && delay->pixels <= delay->most_excused + limit)
    return;
  finding.violate(
      Fault::chroma_shifted,
      text("the colour lies %.2f pixels to the %s of the luma, past max-chroma-delay %g",
           std::abs(delay->pixels), delay->pixels > 0 ? "right" : "left", limit));
}

}  // namespace

Finding BarsReader::read(const Frame& frame, const BarsLimits& limits,
                         const ColourLimits& colour_limits) {
  const Format& format = frame.format;
  grid_.read(frame);
  const std::optional<BarsPlace> place =
      find_bars(grid_, dynamic_range_of(format.transfer) != DynamicRange::sdr);
  if (!place) return Finding::missing("no colour bars found");
  BarsKind kind = identify_bars(grid_, *place);

  Finding finding;
  Diagnoses faults;
  if (place->width < 0 || kind.upside_down) {
    const char* turn = kind.upside_down ? "turned by 180 degrees" : "mirrored";
    faults.add(Fault::flipped, text("the picture is %s", place->width < 0 ? turn : "upside down"));
  }
  if (const DynamicRange label = dynamic_range_of(format.transfer);
      kind.range.value_or(label) != label) {
    faults.add(Fault::wrong_transfer, text("the bars were made for %s, and are labelled %s",
                                           name_of(kind.range.value_or(label)), name_of(label)));
  }
  if (const auto conversion = find_conversion(kind, format)) {
    kind = conversion->kind;
    finding.values.set("converted-from", conversion->from);
    if (!conversion->labelled) {
      faults.add(Fault::wrong_transfer,
                 text("the bars were converted to the primaries of %s, and are labelled %s",
                      conversion->to.c_str(), name_of(format.primaries)));
    }
  }

  for (const int bar : {kBars - 1, 0}) {
    if (place->cut_off[bar]) kind.patches.erase(kind.patches.begin() + bar);
  }
  const auto limited = verdict_on_limiter(kind.patches, format.matrix, colour_limits);
  const ColourVerdict verdict =
      limited ? *limited : judge_colours(kind.patches, format.matrix, colour_limits);
  faults.add_all(verdict.diagnoses);
  finding.values.set("bars", kind.name);
  finding.values.set("bar-level", kind.level);
  verdict.write(finding.values);
  if (format.is_rgb() && !faults.has(Fault::wrong_matrix)) finding.values.erase("matrix");
  for (const auto& [fault, sentence] : faults.entries()) {
    finding.violate(fault, sentence + assumption(fault, format));
  }
  if (!faults.has(Fault::no_chroma) && !format.is_grey()) {
    check_delay(measure_chroma_delay(frame, grid_, *place), limits.max_chroma_delay, finding);
  }
  return finding;
}

}  // namespace testsignal

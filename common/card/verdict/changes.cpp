#include "common/card/verdict/changes.h"

#include "common/text.h"
#include "common/video/colour/primaries.h"

namespace testsignal {
namespace {

using Sentences = std::vector<std::string>;

const char* range_text(Range range) { return range == Range::full ? "full" : "limited"; }
const char* first_field(Scan scan) { return scan == Scan::top_field_first ? "top" : "bottom"; }

void list_geometry(const CardDescription& card, const CardDescription& now,
                   const std::optional<Framing>& framing, Sentences& changes) {
  constexpr double kLeastBar = 1.5;
  const std::array<double, 4> outside = framing ? framing->outside : std::array<double, 4>{};
  const double width = now.width + outside[0] + outside[2];
  const double height = now.height + outside[1] + outside[3];
  const bool fills =
      std::abs(width - now.width) < kLeastBar && std::abs(height - now.height) < kLeastBar;
  const auto size = [](double across, double down) { return text("%.0fx%.0f", across, down); };
  const bool scaled = fills ? now.width != card.width || now.height != card.height
                            : std::abs(width - card.width) > kLeastBar ||
                                  std::abs(height - card.height) > kLeastBar;
  if (scaled) {
    changes.push_back(text("Scaled from %s to %s.", size(card.width, card.height).c_str(),
                           (fills ? size(now.width, now.height) : size(width, height)).c_str()));
  }
  const bool pillars = std::min(outside[0], outside[2]) < -kLeastBar;
  const bool letterbox = std::min(outside[1], outside[3]) < -kLeastBar;
  if (pillars || letterbox) {
    changes.push_back(text("%s in %s.",
                           !pillars     ? "Letterboxed"
                           : !letterbox ? "Pillarboxed"
                                        : "Framed",
                           size(now.width, now.height).c_str()));
  }
  if (std::abs(now.pixel_aspect.value() / card.pixel_aspect.value() - 1) > 0.005) {
    changes.push_back(text("The pixel aspect ratio changed from %d:%d to %d:%d.",
                           card.pixel_aspect.numerator, card.pixel_aspect.denominator,
                           now.pixel_aspect.numerator, now.pixel_aspect.denominator));
  }
}

void list_timing(const CardDescription& card, const CardDescription& now, double rate,
                 Sentences& changes) {
  if (card.interlaced() && !now.interlaced()) {
    changes.push_back(text("Made progressive, from %.5g fields a second to %.5g frames.",
                           card.instant_rate(), rate));
    return;
  }
  const double ratio = rate * now.instants_per_frame() / card.instant_rate();
  if (now.interlaced() && !card.interlaced()) {
    changes.push_back(
        text("Interlaced, %s field first, from %.5g frames a second to %.5g fields%s.",
             first_field(now.scan), card.instant_rate(), 2 * rate,
             std::abs(ratio - 2.5) < 1e-3 ? ", by 3:2 pulldown" : ""));
    return;
  }
  if (now.scan != card.scan)
    changes.push_back(text("The %s field is now the first.", first_field(now.scan)));
  if (std::abs(ratio - 1) > 1e-5) {
    changes.push_back(text("The rate changed from %.5g to %.5g frames a second%s.",
                           card.frame_rate.value(), rate,
                           std::abs(ratio - 2.5) < 1e-3 ? ", by 3:2 pulldown" : ""));
  }
}

void list_coding(const CardDescription& card, const CardDescription& now, bool converted,
                 Sentences& changes) {
  const auto compare = [&](const char* what, const std::string& from, const std::string& to) {
    if (from != to)
      changes.push_back(text("The %s changed from %s to %s.", what, from.c_str(), to.c_str()));
  };
  compare("depth", text("%d bits", card.depth), text("%d bits", now.depth));
  compare("sampling", sampling_text(card.sampling), sampling_text(now.sampling));
  if (card.sampling.model == Sampling::Model::ycbcr &&
      now.sampling.model == Sampling::Model::ycbcr) {
    compare("matrix", name_of(card.matrix), name_of(now.matrix));
  }
  compare("range", range_text(card.range), range_text(now.range));
  if (!converted) return;
  const size_t before = changes.size();
  compare("dynamic range", name_of(card.dynamic_range()), name_of(now.dynamic_range()));
  compare("set of primaries", name_of(card.primaries), name_of(now.primaries));
  if (changes.size() == before) changes.emplace_back("The transfer function changed.");
}

}  // namespace

Sentences list_changes(const CardDescription& card, const Arrival& arrival) {
  const CardDescription now = description_of(arrival.format);
  Sentences changes;
  list_geometry(card, now, arrival.framing, changes);
  list_timing(card, now, arrival.frame_rate, changes);
  list_coding(card, now, arrival.converted_colour, changes);
  return changes;
}

std::string assumptions(const Format& format) {
  std::string list;
  const auto add = [&](bool assumed, const std::string& what) {
    if (assumed) list += (list.empty() ? "" : ", ") + what;
  };
  add(format.assumed.matrix, text("the %s matrix", name_of(format.matrix)));
  add(format.assumed.range, text("%s range", range_text(format.range)));
  add(format.assumed.transfer, name_of(dynamic_range_of(format.transfer)));
  add(format.assumed.primaries, text("%s primaries", name_of(format.primaries)));
  return list.empty() ? ""
                      : "The stream's tags leave these open, so they were assumed: " + list + ".";
}

}  // namespace testsignal

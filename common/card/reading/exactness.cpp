#include "common/card/reading/exactness.h"

#include "common/text.h"
#include "common/video/row_reader.h"

namespace testsignal {
namespace {

// Filters spread the label's colour this far.
constexpr int kLabelMargin = 8;

std::string codes_text(const CardDescription& card) {
  return text("%dx%d in %d-bit %s", card.width, card.height, card.depth,
              sampling_text(card.sampling).c_str());
}

// The source's format, in the frame's pixel format.
Format source_format(Format format, const CardDescription& card) {
  format.range = card.range;
  format.matrix = card.matrix;
  format.scan = card.scan;
  format.chroma_site = static_cast<GstVideoChromaSite>(
      GST_VIDEO_CHROMA_SITE_NONE * (!card.sampling.cosited_across && !card.sampling.cosited_down) |
      GST_VIDEO_CHROMA_SITE_H_COSITED * card.sampling.cosited_across |
      GST_VIDEO_CHROMA_SITE_V_COSITED * card.sampling.cosited_down);
  return format;
}

struct Differences {
  int64_t samples = 0;
  int largest = 0;
};

bool same_codes(CodeRow a, CodeRow b) {
  return a.wide != nullptr ? std::equal(a.wide, a.wide + a.size, b.wide)
                           : std::equal(a.narrow, a.narrow + a.size, b.narrow);
}

Differences compare_rows(const Frame& frame, const Frame& reference, const Rect& label, int top,
                         int bottom) {
  const Format& format = frame.format;
  Differences found;
  for (int component = 0; component < (format.is_grey() ? 1 : 3); ++component) {
    ComponentReader reader(format, component);
    const int shift = static_cast<int>(format.layout->w_sub[component]);
    for (int y = top; y < bottom; ++y) {
      const bool shares_line = component > 0 && !format.starts_chroma_line(y);
      if (shares_line || (component > 0 && format.plane_row(1, y) >= frame.chroma_lines)) continue;
      const CodeRow got = reader.row(frame, y, 0);
      const CodeRow made = reader.row(reference, y, 1);
      if (same_codes(got, made)) continue;
      const bool labelled = y >= label.top - kLabelMargin && y < label.bottom() + kLabelMargin;
      for (int x = 0; x < got.size; ++x) {
        if (got[x] == made[x]) continue;
        if (labelled && x << shift >= label.left - kLabelMargin &&
            x << shift < label.right() + kLabelMargin)
          continue;
        ++found.samples;
        found.largest = std::max(found.largest, std::abs(got[x] - made[x]));
      }
    }
  }
  return found;
}

}  // namespace

std::string ExactnessCheck::difference(const Frame& frame, const CardDescription& card,
                                       int64_t number, unsigned threads) {
  const Format& format = frame.format;
  const std::string arrived = codes_text(description_of(format));
  if (arrived != codes_text(card)) return codes_text(card) + " became " + arrived;
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE(format.layout)) return "it was reduced to a palette";
  const Team team(workers_, threads);
  if (!painter_ || !same_card(card, card_) || reference_->frame().format.layout != format.layout) {
    painter_.reset();
    card_ = card;
    reference_.emplace(source_format(format, card));
    painter_.emplace(card, reference_->frame().format, "", team);
  }
  const Frame& reference = reference_->frame();
  painter_->draw(reference, number, card.clock, team);

  Frame stored = frame;
  stored.format.scan = card.scan;
  const Rect label = CardLayout(card).label();
  constexpr int kGrain = 16;
  std::vector<Differences> bands(team.bands(format.height, kGrain));
  team.in_bands(format.height, kGrain, [&](const Workers::Band& band) {
    bands[band.index] = compare_rows(stored, reference, label, band.first, band.end);
  });
  int64_t differing = 0;
  int largest = 0;
  for (const Differences& band : bands) {
    differing += band.samples;
    largest = std::max(largest, band.largest);
  }
  return differing == 0
             ? ""
             : text("the first differs in %s, by up to %s", counted(differing, "sample").c_str(),
                    counted(largest, "code").c_str());
}

}  // namespace testsignal

#include "common/card/reading/exactness.h"

#include "common/card/verdict/verdict.h"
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

}  // namespace

std::string ExactnessCheck::difference(const Frame& frame, const CardDescription& card,
                                       int64_t number) {
  const Format& format = frame.format;
  const std::string arrived = codes_text(description_of(format));
  if (arrived != codes_text(card)) return codes_text(card) + " became " + arrived;
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE(format.layout)) return "it was reduced to a palette";
  if (!painter_ || !same_card(card, card_) || reference_->frame().format.layout != format.layout) {
    painter_.reset();
    card_ = card;
    reference_.emplace(source_format(format, card));
    painter_.emplace(card, reference_->frame().format, "");
  }
  const Frame& reference = reference_->frame();
  painter_->draw(reference, number, card.clock);

  Frame stored = frame;
  stored.format.scan = card.scan;
  const Rect label = CardLayout(card).label();
  int64_t differing = 0;
  int largest = 0;
  for (int component = 0; component < (format.is_grey() ? 1 : 3); ++component) {
    ComponentReader reader(format, component);
    const int shift = static_cast<int>(format.layout->w_sub[component]);
    for (int y = 0; y < format.height; ++y) {
      const bool shares_line = component > 0 && !stored.format.starts_chroma_line(y);
      if (shares_line || (component > 0 && stored.format.plane_row(1, y) >= stored.chroma_lines))
        continue;
      const CodeRow got = reader.row(stored, y, 0);
      const CodeRow made = reader.row(reference, y, 1);
      const bool labelled = y >= label.top - kLabelMargin && y < label.bottom() + kLabelMargin;
      for (int x = 0; x < got.size; ++x) {
        if (got[x] == made[x]) continue;
        if (labelled && x << shift >= label.left - kLabelMargin &&
            x << shift < label.right() + kLabelMargin)
          continue;
        ++differing;
        largest = std::max(largest, std::abs(got[x] - made[x]));
      }
    }
  }
  return differing == 0
             ? ""
             : text("the first differs in %s, by up to %s", counted(differing, "sample").c_str(),
                    counted(largest, "code").c_str());
}

}  // namespace testsignal

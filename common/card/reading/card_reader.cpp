#include "common/card/reading/card_reader.h"

#include "common/readers/fit.h"

namespace testsignal {
namespace {

// Odd, and no factor of the usual groups of pictures, so that every kind of picture gets its turn.
constexpr int kFramesPerSurvey = 7;
constexpr uint64_t kMissesPerWideSearch = 32;

bool is_read(const CardFrame& read) { return read.fields[0] || read.fields[1]; }

}  // namespace

CardFrame CardReader::read_numbers(const Frame& frame) {
  view_.look(frame, found_->placement.orientation);
  CardFrame read = {
      *found_,
      {},
      frame.format.scan != Scan::progressive && !found_->placement.orientation.transposed,
      {}};
  read.fields[0] = read_instant(view_, *found_, read.has_fields ? 0 : -1);
  if (read.has_fields) read.fields[1] = read_instant(view_, *found_, 1);
  return read;
}

std::optional<CardFrame> CardReader::read(const Frame& frame) {
  std::optional<CardFrame> read;
  bool settled = false;
  if (found_) {
    const bool plain = found_->placement.orientation.is_plain();
    const std::optional<CardDescription> card = plain ? finder_.read_again(frame) : found_->card;
    const bool same = card && same_card(*card, found_->card);
    if (same) found_->card.clock = card->clock;
    read = read_numbers(frame);
    settled = same && is_read(*read);
    // The numbers are enough where something hides the mark.
    if (!is_read(*read) && !(plain && same)) read.reset();
  }
  if (!settled) {
    const bool every_way = !read && misses_++ % kMissesPerWideSearch == 0;
    if (std::optional<FoundCard> found = finder_.search(frame, view_, every_way)) {
      if (!found_ || !same_card(found->card, found_->card)) until_survey_ = 0;
      found_ = found;
      read = read_numbers(frame);
    }
  }
  if (!read) return std::nullopt;
  misses_ = 0;
  if (until_survey_-- <= 0) {
    until_survey_ = kFramesPerSurvey - 1;
    view_.look(frame, found_->placement.orientation);
    refine_placement(view_, *found_);
    read->found = *found_;
    if (found_->is_precise) read->survey = survey();
  }
  return read;
}

Survey CardReader::survey() {
  const FoundCard& found = *found_;
  Survey survey;
  survey.patches = read_patches(view_, found);
  const std::vector<double> curve = survey.patches.grey_curve();
  const bool has_curve = !curve.empty() && !found.placement.orientation.inverted;
  survey.framing = read_framing(
      view_, found, has_curve ? curve[0] : 0,
      has_curve ? value_at(curve, CardLayout(found.card).dimmed(kCardGround) / kCardGreyStep) : 0);
  survey.sweeps = {read_sweep(view_, found, false), read_sweep(view_, found, true)};
  survey.chroma_shift = read_chroma_shift(view_, found);
  survey.effective_bits =
      read_effective_bits(view_, found, std::min(found.card.depth, view_.frame().format.depth()));
  return survey;
}

}  // namespace testsignal

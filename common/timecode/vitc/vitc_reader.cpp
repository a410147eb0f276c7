#include "common/timecode/vitc/vitc_reader.h"

#include <bit>

#include "common/text.h"

namespace testsignal {
namespace {

// The vertical interval of both fields, interleaved, with room to spare. Taller pictures have more.
constexpr int kTopRows = 64;
constexpr int kTopFraction = 9;
// The second field's interval, where the fields lie one above the other.
constexpr int kSecondFieldRows = 32;
// The other rows are searched on the first picture, and then once in so many that show no VITC.
constexpr int kPatiencePictures = 30;

constexpr size_t kMostLines = 64;
constexpr size_t kMostRowsKept = 4;
// Odds of 2.6e10 to 1.
constexpr double kClearCertainty = 24;
constexpr int kStepsToBeSteady = 2;
// So many words in a row that continue nothing mean that the count is not steady after all.
constexpr int kMostDoubtedPictures = 12;

bool has(const std::vector<int>& rows, int row) {
  return std::find(rows.begin(), rows.end(), row) != rows.end();
}

}  // namespace

VitcReader::VitcReader(const Format& format, bool single_fields)
    : luma_(format), single_fields_(single_fields) {}

std::optional<VitcReading> VitcReader::read(const Frame& frame, FrameRate rate,
                                            std::optional<int64_t> time_ns) {
  ++picture_;
  rate_.next_frame(rate, time_ns);
  lines_.clear();
  for (const int y : rows_) read_row(frame, y);
  gather_candidates();
  const Candidate* chosen = choose(false);
  if (chosen == nullptr) {
    search(frame);
    gather_candidates();
    chosen = choose(true);
  }
  remember(chosen);
  return chosen != nullptr ? std::optional(chosen->reading) : std::nullopt;
}

void VitcReader::read_row(const Frame& frame, int y) {
  if (y >= frame.format.height || has(foreign_rows_, y)) return;
  const std::optional<VitcLine> line = line_reader_.read(luma_.row(frame, y), luma_.scale());
  // Stripes in the picture pass for damaged lines, and must not crowd out the good ones.
  if (line && lines_.size() < (line->word ? kMostLines : kMostLines / 2)) {
    lines_.push_back({y, *line});
  }
}

void VitcReader::search(const Frame& frame) {
  if (believed_ && picture_ - believed_->picture > kPatiencePictures) foreign_rows_.clear();
  lines_.clear();
  const int height = frame.format.height;
  const auto is_usual = [&](int y) {
    return y < std::max(kTopRows, height / kTopFraction) ||
           (!single_fields_ && y >= height / 2 && y < height / 2 + kSecondFieldRows) ||
           has(rows_, y);
  };
  for (int y = 0; y < height; ++y) {
    if (is_usual(y)) read_row(frame, y);
  }
  const auto has_word = [](const Line& line) { return line.content.word.has_value(); };
  const auto last_word = std::find_if(lines_.rbegin(), lines_.rend(), has_word);
  if (last_word != lines_.rend()) {
    // The other field's line may lie just outside the usual rows.
    if (!is_usual(last_word->row + 1)) read_row(frame, last_word->row + 1);
  } else if (picture_ - last_wide_search_ >= kPatiencePictures) {
    last_wide_search_ = picture_;
    for (int y = 0; y < height; ++y) {
      if (!is_usual(y)) read_row(frame, y);
    }
  }
}

void VitcReader::gather_candidates() {
  std::vector<uint64_t> clear_words;
  for (const auto& [row, line] : lines_) {
    if (line.word && line.certainty >= kClearCertainty) clear_words.push_back(*line.word);
  }
  rate_.observe(clear_words);

  candidates_.clear();
  doubt_ = lines_.empty() ? "" : "the VITC is damaged";
  for (const auto& [row, line] : lines_) {
    if (!line.word) continue;
    const std::optional<FrameRate> rate = rate_.rate_of(*line.word);
    const std::optional<TimecodeWord> word = rate ? unpack_word(*line.word, *rate) : std::nullopt;
    if (!word) {
      doubt_ = rate ? text("the VITC holds a time that does not exist at %s frames a second",
                           to_string(*rate).c_str())
                    : "the VITC's rate is not known yet";
      continue;
    }
    auto same = std::find_if(candidates_.begin(), candidates_.end(), [&](const Candidate& other) {
      return other.reading.word.timecode == word->timecode &&
             other.reading.word.user_bits == word->user_bits &&
             (!single_fields_ || other.reading.word.field_mark == word->field_mark);
    });
    if (same == candidates_.end()) {
      same = candidates_.insert(same, {{*word, *rate, rate_.guessed(), row}, {}, 0, 0, picture_});
    }
    same->rows.push_back(row);
    same->second_certainty =
        std::max(same->second_certainty, std::min(same->best_certainty, line.certainty));
    same->best_certainty = std::max(same->best_certainty, line.certainty);
  }
  if (!candidates_.empty()) doubt_ = "nothing confirms the VITC, which may be damaged";
}

std::optional<int> VitcReader::motion(const Candidate& earlier, const Candidate& later) const {
  const TimecodeWord& from = earlier.reading.word;
  const TimecodeWord& to = later.reading.word;
  if (from.user_bits != to.user_bits || from.timecode.drop_frame != to.timecode.drop_frame ||
      !exists(from.timecode, later.reading.rate)) {
    return std::nullopt;
  }
  int64_t step = frames_between(from.timecode, to.timecode, later.reading.rate);
  if (single_fields_) step = 2 * step + to.field_mark - from.field_mark;
  const int64_t elapsed = later.picture - earlier.picture;
  if (step != 0 && std::abs(step) != elapsed) return std::nullopt;
  return static_cast<int>(step / elapsed);
}

// One wrong bit can make a running count seem to stop or turn, so those wait for a further word.
// Noise can spoil two words alike, so a still one has to be clear as well.
bool VitcReader::confirms_doubted(const Candidate& next) const {
  return std::any_of(doubted_.begin(), doubted_.end(), [&](const Candidate& earlier) {
    const std::optional<int> moved = motion(earlier, next);
    if (!moved || (*moved == 0 && next.best_certainty < kClearCertainty)) return false;
    return *moved == direction_ || steady_steps_ < kStepsToBeSteady || doubted_pictures_ > 1;
  });
}

// Whether two wrong bits, the fewest that pass the CRC, would explain a break in a steady count.
// A repeat or a short drop that changes nothing else is far likelier than the same two on two
// lines.
bool VitcReader::looks_like_error(const Candidate& next) const {
  const FrameRate rate = next.reading.rate;
  if (!believed_ || steady_steps_ < kStepsToBeSteady || believed_->reading.rate != rate)
    return false;
  const TimecodeWord& last = believed_->reading.word;
  const TimecodeWord& word = next.reading.word;
  const int64_t pictures = direction_ * (next.picture - believed_->picture);
  TimecodeWord due = last;
  due.timecode =
      advance(last.timecode, single_fields_ ? (pictures + last.field_mark) >> 1 : pictures, rate);
  if (word.timecode == due.timecode) return false;
  if (single_fields_ || next.reading.row != believed_->reading.row)
    due.field_mark = word.field_mark;
  if (std::popcount(pack_word(due, rate) ^ pack_word(word, rate)) > 2) return false;

  due.timecode = word.timecode;
  if (due != word || word.timecode.drop_frame != last.timecode.drop_frame) return true;
  const int64_t step = frames_between(last.timecode, word.timecode, rate);
  return step < 0 || step > pictures + rate.nominal();
}

const VitcReader::Candidate* VitcReader::choose(bool searched) const {
  const auto first_that = [&](const auto& passes) {
    const auto found = std::find_if(candidates_.begin(), candidates_.end(), passes);
    return found != candidates_.end() ? &*found : nullptr;
  };
  const Candidate* chosen = first_that(
      [&](const Candidate& next) { return believed_ && motion(*believed_, next) == direction_; });
  if (chosen != nullptr) return chosen;

  chosen = first_that([&](const Candidate& next) {
    if (looks_like_error(next)) return false;
    // Copies of one row are a single witness of its noise.
    const double second = next.second_certainty < next.best_certainty ? next.second_certainty : 0;
    return next.rows.size() > 1 && next.best_certainty + second >= kClearCertainty;
  });
  if (chosen != nullptr || !searched) return chosen;

  chosen = first_that([&](const Candidate& next) { return confirms_doubted(next); });
  if (chosen != nullptr) return chosen;

  const bool alone = lines_.size() == 1 && !several_lines_ && steady_steps_ < kStepsToBeSteady;
  return first_that(
      [&](const Candidate& next) { return alone && next.best_certainty >= kClearCertainty; });
}

void VitcReader::remember(const Candidate* chosen) {
  if (chosen == nullptr) {
    if (candidates_.empty()) return;
    doubted_ = candidates_;
    doubted_pictures_ = std::min(doubted_pictures_ + 1, kMostDoubtedPictures);
    if (doubted_pictures_ == kMostDoubtedPictures) steady_steps_ = 0;
    return;
  }
  std::optional<int> moved = believed_ ? motion(*believed_, *chosen) : std::nullopt;
  const bool steady = moved == direction_;
  if (!moved && !doubted_.empty()) moved = motion(doubted_.front(), *chosen);
  direction_ = moved.value_or(direction_);
  if (steady_steps_ < kStepsToBeSteady) steady_steps_ = steady ? steady_steps_ + 1 : 0;

  several_lines_ = several_lines_ || chosen->rows.size() > 1;
  for (const Candidate& other : candidates_) {
    if (&other != chosen && other.rows.size() > 1 && foreign_rows_.empty()) {
      foreign_rows_ = other.rows;
    }
  }
  // A line that is damaged for a frame stays on the list.
  if (!steady || chosen->rows.size() >= rows_.size() || !has(rows_, chosen->rows[0])) {
    rows_ = chosen->rows;
    rows_.resize(std::min(rows_.size(), kMostRowsKept));
  }
  believed_ = *chosen;
  doubted_.clear();
  doubted_pictures_ = 0;
}

}  // namespace testsignal

#include "common/timecode/vitc/vitc_rate.h"

#include <algorithm>
#include <cstdlib>

#include "common/timecode/word.h"

namespace testsignal {
namespace {

constexpr uint64_t kMark525 = uint64_t{1} << 27;
constexpr uint64_t kMark625 = uint64_t{1} << 59;
constexpr size_t kIntervalsKept = 15;
constexpr int kFramesToOverrule = 2;

int frame_digits(uint64_t word) { return static_cast<int>((word & 0xf) + 10 * (word >> 8 & 3)); }

bool is_standard(int nominal) {
  const int base = nominal > 30 && nominal % 2 == 0 ? nominal / 2 : nominal;
  return base == 24 || base == 25 || base == 30;
}

}  // namespace

bool same_but_for_field(uint64_t first, uint64_t second) {
  const uint64_t difference = first ^ second;
  return difference == 0 || difference == kMark525 || difference == kMark625;
}

void VitcRate::next_frame(FrameRate stated, std::optional<int64_t> time_ns) {
  stated_ = stated.nominal() <= kMaxWordRate ? stated : FrameRate{0, 1};
  observed_ = false;
  if (time_ns && last_time_ns_ && time_ns != last_time_ns_) {
    if (intervals_ns_.size() == kIntervalsKept) intervals_ns_.erase(intervals_ns_.begin());
    intervals_ns_.push_back(std::abs(*time_ns - *last_time_ns_));
  }
  last_time_ns_ = time_ns;
}

void VitcRate::observe(const std::vector<uint64_t>& words) {
  if (observed_ || words.empty()) return;
  bool both_fields = false;
  for (const uint64_t word : words) {
    if (!same_but_for_field(word, words[0])) return;
    both_fields = both_fields || word != words[0];
  }
  observed_ = true;
  for (const uint64_t word : words) {
    ones_ |= word;
    zeros_ |= ~word;
  }
  if (frame_digits(words[0]) < 30)
    highest_frame_ = std::max(highest_frame_, frame_digits(words[0]));
  if (words.size() > 1) {
    frames_with_fields_ = both_fields ? std::min(frames_with_fields_ + 1, kFramesToOverrule) : 0;
  }
}

// Timestamps that jitter cannot tell 24 from 25, or 48 from 50; the words do that. 0 if unknown.
int VitcRate::assumed_nominal() const {
  if (!guessed() || intervals_ns_.empty()) return stated_.nominal();
  std::vector<int64_t> sorted = intervals_ns_;
  std::sort(sorted.begin(), sorted.end());
  const double rate = 1e9 / static_cast<double>(sorted[sorted.size() / 2]);
  if (rate < 38) return rate < 27.5 ? 24 : 30;
  return rate < 55 ? 48 : 60;
}

std::optional<FrameRate> VitcRate::rate_of(uint64_t word) const {
  const int nominal = assumed_nominal();
  const bool whole_frames = frames_with_fields_ >= (guessed() ? 1 : kFramesToOverrule);
  // Only the first frame of a second has the same label either way.
  const bool first_of_second = frame_digits(word) == 0 && (word & (kMark525 | kMark625)) == 0;
  if (nominal == 0 && !whole_frames && !first_of_second) return std::nullopt;

  int base = nominal > 30 ? (nominal + 1) / 2 : nominal;
  const bool drop_frame = (word & kDropFrameFlag) != 0;
  if (guessed()) {
    if (base == 0 || drop_frame) base = 30;
    if ((ones_ & zeros_ & kMark625) != 0) base = 25;
  }
  // A rate such as 15 is often what is left of a standard one.
  const bool outgrown = !is_standard(stated_.nominal()) && highest_frame_ >= base;
  if (outgrown) base = highest_frame_ < 25 ? std::max(highest_frame_ + 1, 24) : 30;

  const bool pairs = nominal > 30 && !whole_frames;
  const int counted = pairs ? 2 * base : base;
  if (drop_frame && base == 30) return FrameRate{counted * 1000, 1001};
  if (guessed() || outgrown) return FrameRate{counted, 1};
  if (nominal <= 30 || pairs) return stated_;
  return stated_.denominator == 1001 ? FrameRate{counted * 1000, 1001} : FrameRate{counted, 1};
}

}  // namespace testsignal

#include "common/timecode/ancillary/picture_rate.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/timecode/timecode.h"

namespace testsignal {
namespace {

constexpr size_t kStepsToBeSure = 4;
constexpr size_t kStepsKept = 32;
constexpr double kNear = 0.05;

}  // namespace

void PictureRate::add(uint32_t timestamp, AncField field) {
  interlaced_ = interlaced_ || field != AncField::none;
  const std::optional<uint32_t> last =
      std::exchange(last_.at(static_cast<size_t>(field)), timestamp);
  if (!last || static_cast<int32_t>(timestamp - *last) <= 0) return;
  if (steps_.size() == kStepsKept) steps_.erase(steps_.begin());
  steps_.push_back(timestamp - *last);

  // A lost frame makes a step longer, so the short ones are the likelier.
  std::vector sorted = steps_;
  std::sort(sorted.begin(), sorted.end());
  const double usual = sorted[sorted.size() / 4];
  double sum = 0;
  int count = 0;
  for (const uint32_t step : sorted) {
    if (step < 0.6 * usual || step > 1.5 * usual) continue;
    sum += step;
    ++count;
  }
  frame_ticks_ = sum / count;
}

bool PictureRate::is_sure() const { return steps_.size() >= kStepsToBeSure; }

int nominal_rate(double frames_a_second) {
  int best =
      static_cast<int>(std::lround(std::clamp<double>(frames_a_second, 1, kMaxTimecodeRate)));
  double least = kNear;
  for (const int standard : {24, 25, 30, 48, 50, 60, 100, 120}) {
    if (const double error = std::abs(frames_a_second / standard - 1); error < least) {
      best = standard;
      least = error;
    }
  }
  return best;
}

}  // namespace testsignal

// Sound as pieces of interleaved floats.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "cli/drive/piece.h"
#include "cli/media/av.h"

namespace testsignal::cli {

// Makes the pieces of one track. A container's timestamps may be coarser than a sample, so it
// counts samples, and starts afresh only where a timestamp is out by more than `slack_ns`.
class SoundMaker {
 public:
  SoundMaker(int track, int64_t slack_ns) : track_(track), slack_ns_(slack_ns) {}

  // What lies before time 0 is left out, which may leave nothing.
  std::optional<Piece> make(const AVFrame& frame, std::optional<int64_t> time_ns);
  std::optional<Piece> make(std::span<const float> samples, int rate, int channels,
                            std::optional<int64_t> time_ns);

 private:
  int64_t time_after(int64_t samples) const;

  int track_;
  int64_t slack_ns_;
  int rate_ = 0;
  int channels_ = 0;
  SharedCaps caps_;
  int64_t start_ns_ = 0;
  int64_t samples_ = 0;
};

// Joins mono tracks that start together into one track, as MXF and QuickTime files mean them.
class TrackJoiner {
 public:
  explicit TrackJoiner(int tracks) : waiting_(tracks), maker_(0, 0) {}

  std::optional<Piece> add(const Piece& mono);

 private:
  std::vector<std::deque<float>> waiting_;
  SoundMaker maker_;
  int rate_ = 0;
  std::optional<int64_t> start_ns_;
  int64_t joined_ = 0;
};

}  // namespace testsignal::cli

// Something to check, as decoded pieces.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "cli/drive/piece.h"
#include "cli/report/history.h"

namespace testsignal::cli {

class Input {
 public:
  // Known once the input is open.
  struct Outline {
    bool has_picture = true;
    std::vector<int> track_channels;  // Of each sound track.
    bool is_live = false;
    bool is_composite = false;
    std::optional<double> seconds;
  };
  // Known once it has been read.
  struct Account {
    std::string coding;    // "h264 in mp4".
    std::string timecode;  // The container's, of the first frame.
    std::vector<std::string> notes;
    std::string cut;  // Says how the input ends too early, if it does.
    uint64_t decoding_errors = 0;
    uint64_t lost_packets = 0;
    TimeRanges damage;  // When those happened.

    // Each note is made once, and a stream that keeps changing cannot make them endless.
    void note(const std::string& sentence) {
      constexpr size_t kMostNotes = 20;
      if (notes.size() < kMostNotes && std::count(notes.begin(), notes.end(), sentence) == 0) {
        notes.push_back(sentence);
      }
    }
  };
  // Takes a piece, or returns false to stop the reading.
  using Taker = std::function<bool(Piece)>;
  // Asked while waiting for data. May be called from any thread.
  using Cancelled = std::function<bool()>;

  virtual ~Input() = default;
  // Reads to the end. Throws Error.
  virtual void read(const Taker& take) = 0;

  Outline outline;
  Account account;
};

}  // namespace testsignal::cli

// Finds VITC in the frames of a stream, and decides whether to believe it.
//
// Its CRC is too weak to go by alone. A word is believed if it continues the count, or if two lines
// agree on it clearly. One clear line is enough only where the stream has no other, and has shown
// no steady count for it to break.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/timecode/vitc/vitc_line.h"
#include "common/timecode/vitc/vitc_rate.h"
#include "common/timecode/word.h"
#include "common/video/row_reader.h"

namespace testsignal {

struct VitcReading {
  TimecodeWord word;
  FrameRate rate;
  bool rate_guessed = false;
  int row = 0;
};

class VitcReader {
 public:
  // With `single_fields`, each picture is one field and a timecode lasts for two of them.
  explicit VitcReader(const Format& format, bool single_fields = false);

  // `rate` is that of the frames, or 0/1 where the stream does not state one.
  std::optional<VitcReading> read(const Frame& frame, FrameRate rate,
                                  std::optional<int64_t> time_ns = std::nullopt);
  // Why the last read() gave nothing, if there was VITC to be seen.
  const std::string& doubt() const { return doubt_; }
  // For a picture that is not read.
  void skip() { ++picture_; }

 private:
  struct Line {
    int row;
    VitcLine content;
  };
  // A word, and the lines that carry it.
  struct Candidate {
    VitcReading reading;
    std::vector<int> rows;
    double best_certainty = 0;
    double second_certainty = 0;
    int64_t picture = 0;
  };

  void read_row(const Frame& frame, int y);
  void search(const Frame& frame);
  void gather_candidates();
  // 1, 0 or -1 where the count has run forwards, stood still or run backwards in between.
  std::optional<int> motion(const Candidate& earlier, const Candidate& later) const;
  bool confirms_doubted(const Candidate& next) const;
  bool looks_like_error(const Candidate& next) const;
  const Candidate* choose(bool searched) const;
  void remember(const Candidate* chosen);

  LumaReader luma_;
  VitcLineReader line_reader_;
  VitcRate rate_;
  bool single_fields_;

  int64_t picture_ = 0;
  std::vector<Line> lines_;
  std::vector<Candidate> candidates_;
  std::string doubt_;

  std::optional<Candidate> believed_;  // The latest.
  std::vector<Candidate> doubted_;     // Those seen since, on the last picture that had any.
  std::vector<int> rows_;              // Where to look first.
  std::vector<int> foreign_rows_;      // They carry a second, different code.
  int direction_ = 1;                  // The count's last motion().
  int steady_steps_ = 0;
  int doubted_pictures_ = 0;
  int64_t last_wide_search_ = INT32_MIN;
  bool several_lines_ = false;
};

}  // namespace testsignal

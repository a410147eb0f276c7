// A frame's timecode, from the ancillary packets beside it or in its top rows.
#pragma once

#include "common/timecode/ancillary/anc_row.h"
#include "common/timecode/ancillary/atc.h"

namespace testsignal {

struct FrameAtc {
  TimecodeWord word;
  FrameRate rate;
  AtcKind kind;
  std::optional<int> row;
  // The frame is one of a pair that its packets do not tell apart, and nor do the frames before.
  bool may_be_second = false;
};

class AtcReader {
 public:
  explicit AtcReader(const Format& format);

  // VITC is taken before LTC. `rate` is 0/1 where the stream has none.
  std::optional<FrameAtc> read(const Frame& frame, std::span<const AncPacket> beside,
                               FrameRate rate);
  // Why the last read() gave nothing, if there were packets.
  const std::string& doubt() const { return doubt_; }

 private:
  struct Found {
    Atc atc;
    std::optional<int> row;
  };

  void gather(std::span<const AncPacket> packets, std::optional<int> row);
  void search_rows(const Frame& frame);
  void place_in_pair(FrameAtc& reading) const;

  std::optional<AncRowReader> rows_;
  std::vector<Found> found_;
  std::optional<FrameAtc> last_;  // Of the frame before.
  int row_ = 0;                   // Where packets were last.
  int pictures_until_search_ = 0;
  std::string doubt_;
};

}  // namespace testsignal

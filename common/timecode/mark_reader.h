// Reads whichever mark a stream's pictures have: blocks, or else VITC.
#pragma once

#include <optional>
#include <string>

#include "common/timecode/blocks/block_reader.h"
#include "common/timecode/continuity.h"
#include "common/timecode/vitc/vitc_reader.h"

namespace testsignal {

// At most one of the two marks is set.
struct MarkReading {
  std::optional<BlockMark> blocks;
  int corrected_bytes = 0;
  std::optional<VitcReading> vitc;
  Continuity::Label label;  // From either.
  std::string doubt;        // Why there is neither.
};

class MarkReader {
 public:
  explicit MarkReader(const Format& format);

  // The rate at which VITC counts in this format, or 0/1 if the format does not tell. A composite
  // raster has its standard's, whatever the caps say.
  FrameRate format_rate() const { return raster_.rate; }
  MarkReading read(const Frame& frame, FrameRate vitc_rate, std::optional<int64_t> time_ns);

 private:
  struct Raster {
    FrameRate rate;
    bool single_fields;
  };
  static Raster raster_of(const Format& format);

  Raster raster_;
  BlockReader blocks_;
  VitcReader vitc_;
  int pictures_until_search_ = 0;
  bool has_blocks_ = false;
};

}  // namespace testsignal

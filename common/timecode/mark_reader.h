// Reads whichever mark a stream's pictures have: blocks, or else VITC, or else ancillary
// timecode.
#pragma once

#include <optional>
#include <string>

#include "common/timecode/ancillary/atc_reader.h"
#include "common/timecode/blocks/block_reader.h"
#include "common/timecode/continuity.h"
#include "common/timecode/vitc/vitc_reader.h"

namespace testsignal {

// At most one of the marks is set.
struct MarkReading {
  std::optional<BlockMark> blocks = {};
  int corrected_bytes = 0;
  std::optional<VitcReading> vitc = {};
  std::optional<FrameAtc> atc = {};
  Continuity::Label label = {};  // From any.
  std::string doubt = {};        // Why there is none.
};

class MarkReader {
 public:
  explicit MarkReader(const Format& format);

  // The rate at which VITC counts in this format, or 0/1 if the format does not tell. A composite
  // raster has its standard's, whatever the caps say.
  FrameRate format_rate() const { return raster_.rate; }
  // `beside` are the ancillary packets that came with the picture.
  MarkReading read(const Frame& frame, FrameRate rate, std::optional<int64_t> time_ns,
                   std::span<const AncPacket> beside = {});

 private:
  struct Raster {
    FrameRate rate;
    bool single_fields;
  };
  static Raster raster_of(const Format& format);
  MarkReading read_picture(const Frame& frame, FrameRate vitc_rate, std::optional<int64_t> time_ns);

  Raster raster_;
  BlockReader blocks_;
  VitcReader vitc_;
  AtcReader atc_;
  int pictures_until_search_ = 0;
  bool has_blocks_ = false;
  bool had_picture_mark_ = false;
  int pictures_with_only_atc_ = 0;
};

}  // namespace testsignal

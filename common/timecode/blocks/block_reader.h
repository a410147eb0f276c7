// Finds the block mark at any place and size, and reads it.
#pragma once

#include <optional>

#include "common/timecode/blocks/block_code.h"
#include "common/timecode/blocks/block_track.h"
#include "common/video/row_reader.h"

namespace testsignal {

class BlockReader {
 public:
  explicit BlockReader(const Format& format) : luma_(format) {}

  // Looks only where the mark was last found, which costs little.
  std::optional<DecodedBlocks> read_again(const Frame& frame);
  // Looks everywhere.
  std::optional<DecodedBlocks> search(const Frame& frame);

 private:
  // In pixels.
  struct Grid {
    BitClock columns;
    BitClock rows;
  };

  double track_contrast(const Frame& frame, BitClock columns, int y);
  std::optional<BitClock> find_rows(const Frame& frame, BitClock columns, int y);
  std::optional<DecodedBlocks> read_cells(const Frame& frame, const Grid& grid);

  LumaReader luma_;
  TrackFinder finder_;
  std::optional<Grid> grid_;
};

}  // namespace testsignal

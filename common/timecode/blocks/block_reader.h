// Finds the block mark at any place and size, and reads it.
#pragma once

#include <functional>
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

  // In pixels.
  struct Grid {
    BitClock columns;
    BitClock rows;
  };
  // Where a mark was last found.
  const std::optional<Grid>& grid() const { return grid_; }

  // For a mark with another message: looks everywhere, until `accept` takes the cells' bytes.
  bool search(const Frame& frame, const std::function<bool(const Codeword&)>& accept);
  Codeword read_cells(const Frame& frame, const Grid& grid);

 private:
  double track_contrast(const Frame& frame, BitClock columns, int y);
  std::optional<BitClock> find_rows(const Frame& frame, BitClock columns, int y);

  LumaReader luma_;
  TrackFinder finder_;
  std::optional<Grid> grid_;
};

}  // namespace testsignal

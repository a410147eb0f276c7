// Draws the block mark.
#pragma once

#include "common/timecode/blocks/block_code.h"
#include "common/video/patch_writer.h"

namespace testsignal {

struct BlockPlacement {
  // From 0 (left, top) to 1 (right, bottom). The default clears a 2.39:1 mask.
  double x = 0.5;
  double y = 0.18;
  // Per cent of the picture's width. At the default, a cell of a 640-pixel picture is 8 wide.
  double size_percent = 82.5;

  bool operator==(const BlockPlacement&) const = default;
};

class BlockWriter {
 public:
  // Throws Error for a picture that is too small.
  BlockWriter(const Format& format, const BlockPlacement& placement);

  void draw(const Frame& frame, const BlockMark& mark);

 private:
  int cell_width_;
  int cell_height_;
  int left_;
  int top_;
  GreyPatch rows_;  // One for each row of cells.
  PatchWriter writer_;
};

}  // namespace testsignal

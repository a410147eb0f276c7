// Finds what smptetcoverlay wrote over a pattern, so that a reader can look round it.
#pragma once

#include "common/readers/plane.h"
#include "common/timecode/blocks/block_reader.h"
#include "common/timecode/vitc/vitc_line.h"

namespace testsignal {

class MarkFinder {
 public:
  explicit MarkFinder(const Format& format) : blocks_(format), rows_(format) {}

  // Hides the block mark, burnt-in timecode and VITC in `luma`, which holds `frame`, with room for
  // what a filter has spread. Returns whether there was any. Unless `everywhere` is set, it looks
  // only
  // where it last found them, which costs little.
  bool hide_marks(const Frame& frame, LumaPlane& luma, bool everywhere);

 private:
  void find_text(const Plane& picture, bool everywhere);
  void find_vitc(const Frame& frame, const Plane& picture, bool everywhere);

  BlockReader blocks_;
  LumaReader rows_;
  VitcLineReader vitc_;
  bool had_blocks_ = false;
  std::optional<Rect> text_;
  std::vector<int> vitc_rows_;
};

}  // namespace testsignal

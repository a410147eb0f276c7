// The card's dial. Its hand goes round once a second, and is at the top when the pip sounds.
#pragma once

#include "common/card/layout.h"
#include "common/video/patch_writer.h"

namespace testsignal {

class Dial {
 public:
  Dial(const CardDescription& card, const Format& format);

  // Of the rows from `first` up to `end`, draws those of one field, or all if `field` is -1, as
  // they are at `seconds`. Threads may draw different rows at once.
  void turn(double seconds, int field, int first, int end);
  const GreyPatch& patch() const { return patch_; }

 private:
  // A run of pixels in a row that the hand passes over, or that the pip lights.
  struct Run {
    int row;
    int left;
    int count;
    size_t first;  // In `angles_` and `gains_`.
  };

  void add_row(int y, const CardLayout& layout, const Rect& area);
  void draw(const Run& run, int hand, bool pip);

  Format format_;
  int top_;
  double ground_code_ = 0;
  GreyPatch patch_;
  std::vector<Run> runs_;
  std::vector<uint16_t> angles_;
  std::vector<float> gains_;  // Codes above the ground, at the brightest.
  std::vector<float> trail_;  // By the angle behind the hand.
};

}  // namespace testsignal

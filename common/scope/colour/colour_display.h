// The colour scope's front panel.
#pragma once

#include <string>

namespace testsignal {

enum class ColourView { vector, rgb_parade, ycbcr_parade };

// What the screen shows, apart from the signal.
struct ColourDisplay {
  ColourView view = ColourView::vector;
  double gain = 1;       // Of chroma: the vectorscope, and Cb and Cr in their parade.
  bool readings = true;  // Beside a parade.
  std::string label;

  bool operator==(const ColourDisplay&) const = default;
};

struct ColourScopeSettings : ColourDisplay {
  double intensity = 1;
  double max_area = 1;
};

}  // namespace testsignal

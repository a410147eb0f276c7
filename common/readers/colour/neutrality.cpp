#include "common/readers/colour/neutrality.h"

#include "common/maths.h"
#include "common/readers/colour/colour_cells.h"
#include "common/readers/colour/colour_faults.h"

namespace testsignal {
namespace {

constexpr int kRows = 48;
constexpr int kCellPixels = 16;
constexpr int kLevels = 5;  // Around 0, 25, 50, 75 and 100 %.
constexpr int kParts = 3;   // Each way.

struct Tint {
  double cb = 0;
  double cr = 0;
  int cells = 0;

  void add(const YCbCr& colour) {
    cb += colour.cb;
    cr += colour.cr;
    ++cells;
  }
  double size() const { return cells > 0 ? std::hypot(cb, cr) / cells : 0; }
};

}  // namespace

void check_neutrality(const Frame& frame, const Plane& luma, const Rect& area, double max_cast,
                      Finding& finding) {
  const Format& format = frame.format;
  if (format.is_grey()) return;
  ColourCells reader(format);
  std::array<Tint, kLevels + kParts * kParts> tints{};
  int cells = 0;
  for (int row = 0; row < kRows; ++row) {
    const int y = area.top + (2 * row + 1) * area.height / (2 * kRows);
    int x = area.left - kCellPixels;
    for (const YCbCr& colour : reader.read(frame, y, area.left, area.right(), kCellPixels)) {
      x += kCellPixels;
      if (luma.hides({x, y, kCellPixels, 1})) continue;
      tints.at(std::clamp(nearest(colour.luma / 25), 0, kLevels - 1)).add(colour);
      tints.at(kLevels + row * kParts / kRows * kParts + (x - area.left) * kParts / area.width)
          .add(colour);
      ++cells;
    }
  }
  Tint worst;
  for (const Tint& tint : tints) {
    // A few cells may all lie on one side of a fringe.
    if (tint.cells > std::max(cells / 50, 16) && tint.size() >= worst.size()) worst = tint;
  }
  if (worst.cells == 0) return;
  finding.values.set("cast", worst.size());
  // Fewer than 8 bits cannot hold every grey.
  const double rounding = format.depth() < 8 ? 50 / format.scale().span : 0;
  if (worst.size() <= max_cast + rounding) return;
  finding.violate(Fault::color_cast,
                  cast_sentence(worst.cb / worst.cells, worst.cr / worst.cells, max_cast));
}

}  // namespace testsignal

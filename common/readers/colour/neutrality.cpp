#include "common/readers/colour/neutrality.h"

#include "common/maths.h"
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

double mean_percent(const CodeRow& codes, const Scale& scale, int first, int count) {
  int sum = 0;
  for (int x = first; x < first + count; ++x) sum += codes[x];
  return scale.percent(static_cast<double>(sum) / count);
}

}  // namespace

void check_neutrality(const Frame& frame, const Plane& luma, const Rect& area, double max_cast,
                      Finding& finding) {
  const Format& format = frame.format;
  if (format.is_grey()) return;
  std::array<ComponentReader, 3> readers = {{{format, 0}, {format, 1}, {format, 2}}};
  std::array<Tint, kLevels + kParts * kParts> tints{};
  int cells = 0;
  for (int row = 0; row < kRows; ++row) {
    const int y = area.top + (2 * row + 1) * area.height / (2 * kRows);
    const std::array codes = {readers[0].row(frame, y), readers[1].row(frame, y),
                              readers[2].row(frame, y)};
    for (int x = area.left; x + kCellPixels <= area.right(); x += kCellPixels) {
      if (luma.hides({x, y, kCellPixels, 1})) continue;
      const auto mean = [&](int component) {
        const int shift = static_cast<int>(format.layout->w_sub[component]);
        return mean_percent(codes.at(component), readers.at(component).scale(), x >> shift,
                            kCellPixels >> shift);
      };
      const YCbCr colour = format.is_rgb() ? format.matrix.to_ycbcr({mean(0), mean(1), mean(2)})
                                           : YCbCr{mean(0), mean(1), mean(2)};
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

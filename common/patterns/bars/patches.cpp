#include "common/patterns/bars/patches.h"

#include <numbers>

#include "common/draw/colour_canvas.h"
#include "common/maths.h"
#include "common/patterns/line_signal.h"
#include "common/video/storage.h"

namespace testsignal {
namespace {

// SMPTE RP 219: an edge is an integrated sine-squared pulse that rises from 10 % to 90 % in four
// samples. The pulse is then this wide at half its height.
constexpr double kEdgePixels = 4 / 0.96438;
// In a narrower picture the edges shrink with the patches, which would have no flat part.
constexpr double kNarrowestForFullEdges = 480;
constexpr double kPulseVariancePerWidthSquared =
    1.0 / 3 - 2 / (std::numbers::pi * std::numbers::pi);

// The canvas filters subsampled chroma with a triangle, which softens an edge. This edge comes out
// of it as steep as one of `pixels`.
double edge_before_subsampling(double pixels, const Format& format) {
  const int across = 1 << format.layout->w_sub[1];
  const double variance = (across * across - 1) / 6.0 + (chroma_offset(format) > 0 ? 0.25 : 0);
  return std::sqrt(std::max(pixels * pixels - variance / kPulseVariancePerWidthSquared, 0.0));
}

double level_of(const Rgb& colour, const Format& format, int component) {
  if (format.is_rgb()) return std::array{colour.red, colour.green, colour.blue}[component];
  const YCbCr coded = format.matrix.to_ycbcr(colour);
  return std::array{coded.luma, coded.cb, coded.cr}[component];
}

// What shaping adds to a hard step of 1 at `edge`, times `height`. The picture's own sides stay
// hard.
void shape_step(std::span<double> row, double edge, double height, double edge_pixels) {
  const auto width = static_cast<int>(row.size());
  if (edge <= 0 || edge >= width || edge_pixels < 1) return;
  const int end = std::min(nearest(edge + edge_pixels), width);
  for (int x = std::max(nearest(edge - edge_pixels), 0); x < end; ++x) {
    const double past = x + 0.5 - edge;
    row[x] += height * (sine_squared_step(past, edge_pixels) - (past >= 0 ? 1 : 0));
  }
}

// One component of a row of the picture, already on its codes.
std::vector<float> row_of(std::span<const BarsPatch* const> patches, const Format& format,
                          int component) {
  double edge_pixels = kEdgePixels * std::min(format.width / kNarrowestForFullEdges, 1.0);
  if (component > 0) edge_pixels = edge_before_subsampling(edge_pixels, format);
  std::vector<double> row(format.width);
  for (const BarsPatch* patch : patches) {
    const auto column = [&](double x) {
      const double exact = x * format.width / kBarsWidth;
      return patch->on_whole_pixels ? std::floor(exact + 0.5 + 1e-6) : exact;
    };
    const double left = column(patch->left);
    const double right = column(patch->right);
    const double from = level_of(patch->from, format, component);
    const double to = level_of(patch->to, format, component);
    for (auto x = static_cast<int>(std::ceil(left - 0.5)); x + 0.5 < right; ++x) {
      row[x] += std::lerp(from, to, (x + 0.5 - left) / (right - left));
    }
    shape_step(row, left, from, edge_pixels);
    shape_step(row, right, -to, edge_pixels);
  }

  // A canvas is too coarse to decide a level that lies half-way between two codes.
  constexpr double kHalvesUpward = 1e-9;
  const Scale scale = format.scale(component);
  std::vector<float> levels(format.width);
  std::transform(row.begin(), row.end(), levels.begin(), [&](double percent) {
    return static_cast<float>(scale.percent(scale.code(percent + kHalvesUpward)));
  });
  return levels;
}

// Keeps the last row, since most are like the one above.
class PatchRows {
 public:
  PatchRows(const BarsPatches& patches, const Format& format)
      : patches_(patches), format_(format) {}

  void paint(ColourCanvas& canvas, int y) {
    const auto row = [&](double place) { return nearest(place * format_.height / kBarsHeight); };
    std::vector<const BarsPatch*> crossed;
    for (const BarsPatch& patch : patches_) {
      if (y >= row(patch.rows.top) && y < row(patch.rows.bottom)) crossed.push_back(&patch);
    }
    for (int component = 0; component < (format_.is_grey() ? 1 : 3); ++component) {
      std::vector<float>& levels = levels_[component];
      if (levels.empty() || crossed != crossed_) levels = row_of(crossed, format_, component);
      std::copy(levels.begin(), levels.end(), canvas.plane(component).row(y).begin());
    }
    crossed_ = std::move(crossed);
  }

 private:
  const BarsPatches& patches_;
  const Format& format_;
  std::vector<const BarsPatch*> crossed_;
  std::array<std::vector<float>, 3> levels_;
};

}  // namespace

double percent_of_table_code(double code, Range range) {
  return luma_scale(10, range).percent(code);
}

BarsBand& BarsBand::ramp(double width, const Rgb& from, const Rgb& to) {
  patches_.push_back({rows_, left_, left_ + width, from, to});
  left_ += width;
  return *this;
}

BarsBand& BarsBand::flats(std::span<const double> widths, std::span<const Rgb> colours) {
  for (size_t i = 0; i < widths.size(); ++i) flat(widths[i], colours[i]);
  return *this;
}

void paint_patches(const BarsPatches& patches, const BarsIdent& ident, const Frame& frame) {
  const Format& format = frame.format;
  const int letters = std::max(format.height / 27, kMinLetterHeight);
  const Mask mask = letter(ident.words, {.height = letters,
                                         .pixel_aspect = format.pixel_aspect.value(),
                                         .max_width = format.width * 2 / 3});
  const int margin = letters / 2;
  const Rect box = {(format.width - mask.width) / 2 - margin, format.height / 5 - letters,
                    mask.width + 2 * margin, letters + 2 * margin};
  PatchRows rows(patches, format);
  paint_colour_frame(frame, [&](ColourCanvas& canvas) {
    for (int y = canvas.top(); y < canvas.bottom(); ++y) rows.paint(canvas, y);
    if (mask.width == 0) return;
    canvas.fill(box, canvas.ink(grey(0)));
    canvas.draw_mask(mask, box.left + margin, box.top + margin, canvas.ink(grey(ident.percent)));
  });
}

}  // namespace testsignal

#include "common/draw/colour_canvas.h"

#include "common/video/row_writer.h"

namespace testsignal {
namespace {

struct Tap {
  int offset;
  double weight;
};

// A triangle about `site` that reaches `reach` either way, at the multiples of `stride`.
std::vector<Tap> triangle(double site, int reach, int stride) {
  std::vector<Tap> taps;
  for (int offset = -2 * reach; offset <= 2 * reach; offset += stride) {
    const double weight = 1 - std::abs(offset - site) / reach;
    if (weight > 0) taps.push_back({offset, weight * stride / reach});
  }
  return taps;
}

// The chroma of row `y`, which starts a chroma line, with each sample repeated for its pixels.
void subsample(Canvas& plane, const Format& format, int y, std::span<float> sited) {
  const int across = 1 << format.layout->w_sub[1];
  const int down = 1 << format.layout->h_sub[1];
  const int fields = format.scan == Scan::progressive || down == 1 ? 1 : 2;
  // The fields' chroma lines lie where a progressive frame's would.
  const double site = chroma_offset_down(format) + (fields == 2 ? (y & 1) * (down - 1) : 0);
  std::vector<double> column_means(format.width);
  for (const auto& [offset, weight] : triangle(site, down * fields, fields)) {
    int row = y + offset;
    while (row < 0) row += fields;
    while (row >= format.height) row -= fields;
    const std::span<const float> levels = plane.row(row);
    for (int x = 0; x < format.width; ++x) column_means[x] += weight * levels[x];
  }
  const std::vector<Tap> taps = triangle(chroma_offset(format), across, 1);
  for (int x = 0; x < format.width; x += across) {
    double mean = 0;
    for (const auto& [offset, weight] : taps) {
      mean += weight * column_means[std::clamp(x + offset, 0, format.width - 1)];
    }
    std::fill_n(sited.begin() + x, std::min(across, format.width - x), static_cast<float>(mean));
  }
}

void write_rows(ColourCanvas& strip, const Frame& frame, int top, int bottom) {
  const Format& format = frame.format;
  const bool subsampled = format.layout->h_sub[1] > 0 || format.layout->w_sub[1] > 0;
  RowWriter writer(format);
  std::vector<float> cb(format.width);
  std::vector<float> cr(format.width);
  for (int y = top; y < bottom; ++y) {
    const std::span<const float> main = strip.plane(0).row(y);
    if (format.is_grey()) {
      writer.write_grey(frame, y, main);
    } else if (!subsampled) {
      writer.write_components(frame, y, {main, strip.plane(1).row(y), strip.plane(2).row(y)});
    } else {
      if (format.starts_chroma_line(y)) {
        subsample(strip.plane(1), format, y, cb);
        subsample(strip.plane(2), format, y, cr);
      }
      writer.write_components(frame, y, {main, cb, cr});
    }
  }
}

}  // namespace

ColourCanvas::ColourCanvas(const Format& format, int top, int rows)
    : rgb_(format.is_rgb()),
      matrix_(format.matrix),
      planes_{Canvas(format.width, top, rows), Canvas(format.width, top, rows),
              Canvas(format.width, top, rows)} {}

ColourCanvas::Ink ColourCanvas::ink(const Rgb& colour) const {
  if (!rgb_) return ink(matrix_.to_ycbcr(colour));
  return {static_cast<float>(colour.red), static_cast<float>(colour.green),
          static_cast<float>(colour.blue)};
}

ColourCanvas::Ink ColourCanvas::ink(const YCbCr& colour) const {
  if (rgb_) return ink(matrix_.to_rgb(colour));
  return {static_cast<float>(colour.luma), static_cast<float>(colour.cb),
          static_cast<float>(colour.cr)};
}

void ColourCanvas::fill(const Rect& area, const Ink& ink) {
  for (int component = 0; component < 3; ++component) planes_[component].fill(area, ink[component]);
}

void ColourCanvas::blend(int x, int y, const Ink& ink, float coverage) {
  for (int component = 0; component < 3; ++component) {
    float& level = planes_[component].row(y)[x];
    level = coverage >= 1 ? ink[component] : level + coverage * (ink[component] - level);
  }
}

void ColourCanvas::draw_mask(const Mask& mask, int left, int top, const Ink& ink) {
  for (int component = 0; component < 3; ++component) {
    testsignal::draw_mask(planes_[component], mask, left, top, ink[component]);
  }
}

void paint_colour_frame(const Frame& frame, const std::function<void(ColourCanvas&)>& paint,
                        const Team& team) {
  constexpr int kStripRows = 128;
  const Format& format = frame.format;
  const int margin = format.layout->h_sub[1] > 0 ? 4 << format.layout->h_sub[1] : 0;
  team.each((format.height + kStripRows - 1) / kStripRows, [&](int index) {
    const int top = index * kStripRows;
    const int bottom = std::min(top + kStripRows, format.height);
    const int first = std::max(top - margin, 0);
    ColourCanvas strip(format, first, std::min(bottom + margin, format.height) - first);
    paint(strip);
    write_rows(strip, frame, top, bottom);
  });
}

}  // namespace testsignal

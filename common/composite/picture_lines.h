// Lays a picture of any size and format on the lines and samples of a composite raster.
#pragma once

#include "common/composite/encoder_rows.h"
#include "common/composite/raster.h"
#include "common/composite/resampler.h"
#include "common/video/row_reader.h"

namespace testsignal {

// The weights of luma in NTSC and PAL.
constexpr Matrix kCompositeMatrix = kBt601;

// Where a picture lies in a raster: as ITU-R BT.601's 720 samples do, whatever its size.
struct PictureWindow {
  explicit PictureWindow(const Raster& raster);

  // The line that shows a row of the window.
  int line_of_row(int row) const { return first_lines[row % 2] + row / 2; }
  bool shows(int line) const {
    const auto from = [&](int first) { return line >= first && line < first + height / 2; };
    return from(first_lines[0]) || from(first_lines[1]);
  }

  // A picture of this size goes in sample for sample and row for line.
  int width;
  int height;
  Fraction pixel_aspect;
  int fewest_rows;  // From here to `height`, rows are not scaled either.
  double start;     // The position in a line of the first of 720 pixels.
  int first_sample;
  std::array<int, 2> first_lines;  // Of rows 0 and 1.
};

class PictureLines {
 public:
  // `whole` is the caps' format, and `format` that of the frames, which may be crops.
  PictureLines(const Format& whole, const Format& format, const Raster& raster);

  // Whether it was made for frames like this one.
  bool suits(const Format& format) const;
  // That of cb() and cr().
  const Matrix& matrix() const { return matrix_; }

  // Reads the lines that show kRows rows of the window, whose height is a multiple of that. Luma
  // that limited range has had to cut off at its lowest code counts as `floor_percent`, if that is
  // lower.
  static constexpr int kRows = Resampler::kRows;
  void read_lines(const Frame& frame, int first_row, double floor_percent);
  // Reads one row of the picture itself, as line 0.
  void read_row(const Frame& frame, int y);

  // In per cent, from the window's first sample on. Chroma is band-limited.
  const float* luma(int line) const { return lines_[0][line].data(); }
  const float* cb(int line) const { return lines_[1][line].data(); }
  const float* cr(int line) const { return lines_[2][line].data(); }

 private:
  struct Tap {
    int y;
    double weight;
  };
  using Taps = std::vector<Tap>;
  Taps taps_of(int row, const Raster& raster) const;
  Resampler resampler_of(int plane, const Raster& raster) const;
  void read(const Frame& frame, std::span<const Taps> lines, double floor_percent);
  void gather(const Frame& frame, int component, std::span<const Taps> lines, double floor_percent);

  Format format_;
  PictureWindow window_;
  Matrix matrix_;
  std::vector<ComponentReader> readers_;
  std::vector<Taps> taps_;               // For each row of the window.
  std::array<Resampler, 2> resamplers_;  // Luma's and chroma's.
  std::vector<WeightedRow> blend_;
  std::array<Resampler::Rows, 3> rows_;
  std::array<Resampler::Rows, 3> lines_;
};

}  // namespace testsignal

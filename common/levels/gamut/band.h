// A few rows of a picture, as the colour meters take them, and how their samples become R'G'B'.
//
// Subsampled chroma is interpolated linearly from the places where the format sites it, within a
// field. Past the picture's edges, the last samples repeat.
#pragma once

#include <optional>
#include <vector>

#include "common/video/row_reader.h"

namespace testsignal {

constexpr int kBandRows = 16;

// EBU R 103's filter is (1 2 3 4 3 2 1) / 16 across, and (1 2 1) / 4 down within a field.
enum class Smoothing { none, r103 };
constexpr std::array<int, 7> kR103Across = {1, 2, 3, 4, 3, 2, 1};

// The lines that make up one row. A plane that is not subsampled has them in the filter's order.
// Without smoothing, the last weighs nothing.
struct RowMix {
  std::array<int, 3> lines;
  std::array<float, 3> weights;
};

struct BandPlane {
  std::vector<CodeRow> lines;  // None for the chroma of a grey picture.
  std::array<RowMix, kBandRows> rows;
};

// Levels come out in codes of the first component, counted from black.
struct Decoding {
  explicit Decoding(const Frame& frame, Smoothing smooth);

  double percent(double level) const { return level * 100 / scales[0].span; }
  double level(double percent) const { return percent * scales[0].span / 100; }

  Smoothing smoothing;
  bool rgb;
  Matrix matrix;
  std::array<Scale, 3> scales;
  int across;     // Pixels for each chroma sample.
  double offset;  // The column of the first chroma sample.

  // Interpolation and smoothing in one, for chroma of half the width: the weights of samples i - 2
  // to i + 2 in pixel 2 i, and in pixel 2 i + 1.
  std::array<std::array<float, 5>, 2> chroma_taps{};
  // If not, the kernels hand the band to their plain references.
  bool suits_vectors = true;
};

struct Band {
  const Decoding* decoding = nullptr;
  int top = 0;
  int rows = 0;
  int width = 0;
  std::array<BandPlane, 3> planes;
};

constexpr int bands_in(int height) { return (height + kBandRows - 1) / kBandRows; }

class BandReader {
 public:
  explicit BandReader(const Format& format);

  // The band is valid until the next read.
  const Band& read(const Frame& frame, const Decoding& decoding, int index);

 private:
  // What a band of one plane is made of, which stays the same from frame to frame.
  struct Recipe {
    std::vector<int> rows;  // For each line, a row of the picture that it serves.
    std::array<RowMix, kBandRows> mixes;
  };
  struct Shape {
    int top, height;
    Scan scan;
    Smoothing smoothing;
    bool operator==(const Shape&) const = default;
  };
  static std::vector<Recipe> recipes_for(const Frame& frame, int component, Smoothing smoothing);

  std::vector<ComponentReader> readers_;
  std::optional<Shape> shape_;
  std::array<std::vector<Recipe>, 2> recipes_;  // Of the first component, and of the others.
  Band band_;
};

struct DecodedPixel {
  double luma;
  Rgb rgb;
};

// The plain way to one row of a band, for any format.
std::vector<DecodedPixel> decode_row(const Band& band, int row);

}  // namespace testsignal

// R'G'B' and Y'CbCr, and the matrices between them. All levels are in per cent.
#pragma once

#include <cmath>

namespace testsignal {

struct Rgb {
  double red, green, blue;
};

// Chroma runs from -50 % to 50 %.
struct YCbCr {
  double luma, cb, cr;
};

// The weights of R', G' and B' in luma.
struct Matrix {
  double red = 0.2126;
  double blue = 0.0722;

  constexpr double green() const { return 1 - red - blue; }
  constexpr Rgb to_rgb(double luma, double cb, double cr) const {
    const double red_difference = 2 * (1 - red) * cr;
    const double blue_difference = 2 * (1 - blue) * cb;
    return {luma + red_difference, luma - (red * red_difference + blue * blue_difference) / green(),
            luma + blue_difference};
  }
  constexpr Rgb to_rgb(const YCbCr& colour) const {
    return to_rgb(colour.luma, colour.cb, colour.cr);
  }
  // A grey keeps its level exactly.
  constexpr YCbCr to_ycbcr(const Rgb& colour) const {
    const double luma =
        colour.green + red * (colour.red - colour.green) + blue * (colour.blue - colour.green);
    return {luma, (colour.blue - luma) / (2 - 2 * blue), (colour.red - luma) / (2 - 2 * red)};
  }
  bool operator==(const Matrix&) const = default;
};

constexpr Matrix kBt601 = {0.299, 0.114};
constexpr Matrix kBt709 = {};
constexpr Matrix kBt2020 = {0.2627, 0.0593};
constexpr Matrix kSmpte240 = {0.212, 0.087};
constexpr Matrix kFcc = {0.30, 0.11};

struct NamedMatrix {
  const char* name;
  Matrix matrix;
};
// The commonest first.
constexpr NamedMatrix kNamedMatrices[] = {{"BT.709", kBt709},
                                          {"BT.601", kBt601},
                                          {"BT.2020", kBt2020},
                                          {"SMPTE 240M", kSmpte240},
                                          {"FCC", kFcc}};

inline const char* name_of(const Matrix& matrix) {
  for (const auto& [name, known] : kNamedMatrices) {
    if (std::hypot(matrix.red - known.red, matrix.blue - known.blue) < 1e-4) return name;
  }
  return "an unknown matrix";
}

}  // namespace testsignal

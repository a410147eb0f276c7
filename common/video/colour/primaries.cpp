#include "common/video/colour/primaries.h"

namespace testsignal {
namespace {

using Columns = std::array<Rgb, 3>;

double determinant(const Rgb& a, const Rgb& b, const Rgb& c) {
  return a.red * (b.green * c.blue - b.blue * c.green) -
         a.green * (b.red * c.blue - b.blue * c.red) + a.blue * (b.red * c.green - b.green * c.red);
}

// How much of each column makes `sum`, by Cramer's rule.
Rgb shares_of(const Columns& columns, const Rgb& sum) {
  const auto& [a, b, c] = columns;
  const double whole = determinant(a, b, c);
  return {determinant(sum, b, c) / whole, determinant(a, sum, c) / whole,
          determinant(a, b, sum) / whole};
}

Rgb tristimulus(double x, double y, double sum) { return {x * sum, y * sum, (1 - x - y) * sum}; }

// CIE XYZ of each primary, as SMPTE RP 177 derives them.
Columns to_xyz(GstVideoColorPrimaries primaries) {
  const GstVideoColorPrimariesInfo& is = *gst_video_color_primaries_get_info(
      primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN ? GST_VIDEO_COLOR_PRIMARIES_BT709 : primaries);
  const auto columns = [&](const Rgb& sums) {
    return Columns{tristimulus(is.Rx, is.Ry, sums.red), tristimulus(is.Gx, is.Gy, sums.green),
                   tristimulus(is.Bx, is.By, sums.blue)};
  };
  return columns(shares_of(columns({1, 1, 1}), tristimulus(is.Wx, is.Wy, 1 / is.Wy)));
}

Rgb mixed(const Columns& columns, const Rgb& shares) {
  const auto mix = [&](double Rgb::*part) {
    return columns[0].*part * shares.red + columns[1].*part * shares.green +
           columns[2].*part * shares.blue;
  };
  return {mix(&Rgb::red), mix(&Rgb::green), mix(&Rgb::blue)};
}

}  // namespace

PrimariesConversion::PrimariesConversion(GstVideoColorPrimaries from, GstVideoColorPrimaries to)
    : columns_(to_xyz(from)) {
  const Columns target = to_xyz(to);
  for (Rgb& column : columns_) column = shares_of(target, column);
  const Rgb white = mixed(columns_, {1, 1, 1});
  for (Rgb& column : columns_) {
    column = {column.red / white.red, column.green / white.green, column.blue / white.blue};
  }
}

Rgb PrimariesConversion::operator()(const Rgb& light) const { return mixed(columns_, light); }

const char* name_of(GstVideoColorPrimaries primaries) {
  switch (primaries) {
    case GST_VIDEO_COLOR_PRIMARIES_BT709:
      return "BT.709";
    case GST_VIDEO_COLOR_PRIMARIES_BT2020:
      return "BT.2020";
    case GST_VIDEO_COLOR_PRIMARIES_BT470BG:
      return "BT.601 (625 lines)";
    case GST_VIDEO_COLOR_PRIMARIES_SMPTE170M:
    case GST_VIDEO_COLOR_PRIMARIES_SMPTE240M:
      return "BT.601 (525 lines)";
    case GST_VIDEO_COLOR_PRIMARIES_SMPTERP431:
    case GST_VIDEO_COLOR_PRIMARIES_SMPTEEG432:
      return "P3";
    case GST_VIDEO_COLOR_PRIMARIES_UNKNOWN:
      return "unnamed";
    default:
      return "uncommon";
  }
}

}  // namespace testsignal

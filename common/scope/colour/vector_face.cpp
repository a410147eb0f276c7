#include "common/scope/colour/vector_face.h"

#include <complex>
#include <numbers>

#include "common/maths.h"
#include "common/patterns/bars/patches.h"
#include "common/text.h"

namespace testsignal {
namespace {

// Without gain the ring lies just outside full green and magenta, and the tube a little further.
constexpr double kRingPercent = 62.5;
constexpr double kHalfTubePercent = 68;
constexpr double kTargetPercent = 2;  // From a target's middle to its sides.

using Point = std::complex<double>;  // In the tube's pixels.

// The larger of each channel.
Colour brighter(Colour one, Colour other) {
  const auto larger = [&](uint32_t channel) { return std::max(one & channel, other & channel); };
  return 0xff000000 | larger(0xff0000) | larger(0xff00) | larger(0xff);
}

class VectorFace {
 public:
  VectorFace(const Screen& screen, const Layout& layout, const VectorPlane& plane,
             Typesetter& typesetter)
      : tube_(screen.part(layout.plot)),
        layout_(layout),
        centre_(plane.centre_x - layout.plot.left, plane.centre_y - layout.plot.top),
        plane_(plane),
        typesetter_(typesetter) {}

  void paint(const Matrix& matrix) {
    tube_.fill({0, 0, tube_.width, tube_.height}, colours::kTube);
    compass();
    targets(matrix);
    legend();
  }

 private:
  Point on_ring(double degrees, double share = 1) const {
    return centre_ + std::polar(share * plane_.ring_pixels, -degrees * std::numbers::pi / 180);
  }
  Point place_of(const Matrix& matrix, const Rgb& colour) const {
    const YCbCr coded = matrix.to_ycbcr(colour);
    return centre_ + Point(coded.cb, -coded.cr) * plane_.pixels_per_percent;
  }

  // With soft edges. Lines that meet do not grow brighter.
  void line(Point from, Point to, Colour colour) {
    const Point along = to - from;
    const int steps = nearest(std::abs(along)) + 1;
    const int reach = layout_.stroke / 2 + 2;
    for (int step = 0; step <= steps; ++step) {
      const Point near = from + along * (static_cast<double>(step) / steps);
      const Rect box = tube_.clip({nearest(near.real()) - reach, nearest(near.imag()) - reach,
                                   2 * reach + 1, 2 * reach + 1});
      for (int y = box.top; y < box.bottom(); ++y) {
        for (int x = box.left; x < box.right(); ++x) {
          const Point offset = Point(x, y) - from;
          const double share =
              std::clamp((offset * std::conj(along)).real() / std::norm(along), 0.0, 1.0);
          const double cover =
              (layout_.stroke + 1) / 2.0 - std::sqrt(std::norm(offset - along * share));
          if (cover <= 0) continue;
          uint32_t& pixel = tube_.row(y)[x];
          pixel =
              brighter(pixel, blend(colours::kTube, colour, nearest(255 * std::min(cover, 1.0))));
        }
      }
    }
  }

  void write(const std::string& words, Point at, Colour colour, Align align = Align::centre) {
    if (layout_.letters == 0) return;
    typesetter_.write(tube_, words, nearest(at.real()), nearest(at.imag()),
                      {layout_.letters, colour, align});
  }

  void compass() {
    line(on_ring(0), on_ring(180), colours::kLine);
    line(on_ring(90), on_ring(270), colours::kLine);
    const bool fine = plane_.ring_pixels >= 150;
    for (int degrees = 0; degrees < 360; degrees += 2) {
      line(on_ring(degrees), on_ring(degrees + 2), colours::kMajorLine);
      const bool major = degrees % 10 == 0;
      if (major || fine)
        line(on_ring(degrees), on_ring(degrees, major ? 1.03 : 1.015), colours::kMajorLine);
      if (degrees % 30 != 0 || degrees % 180 == 90) continue;
      const double room = (layout_.letters + 1.5 * layout_.pitch) / plane_.ring_pixels;
      write(std::to_string(degrees), on_ring(degrees, 1.02 + room), colours::kScaleText);
    }
    write("Cb", on_ring(0, 0.92) - Point(0, layout_.letters), colours::kDimText);
    write("Cr", on_ring(90, 0.92) + Point(2.0 * layout_.pitch, 0), colours::kDimText);
  }

  // A whole square for 75 %, and its corners for 100 %.
  void target(Point middle, double half, bool whole) {
    const Point centre(nearest(middle.real()), nearest(middle.imag()));
    Point corner(half, half);
    for (int side = 0; side < 4; ++side, corner *= Point(0, 1)) {
      const Point next = corner * Point(0, 1);
      const Point arm = (next - corner) * (whole ? 0.5 : 0.25);
      line(centre + corner, centre + corner + arm, colours::kScaleText);
      line(centre + next, centre + next - arm, colours::kScaleText);
    }
  }

  void targets(const Matrix& matrix) {
    constexpr const char* kNames[] = {"", "Yl", "Cy", "G", "Mg", "R", "B"};
    constexpr int kRoundTheRing[] = {6, 4, 5, 1, 3, 2};
    const double half = std::max(nearest(kTargetPercent * plane_.pixels_per_percent), 1);
    for (int i = 0; i < 6; ++i) {
      const int bar = kRoundTheRing[i];
      const Point full = place_of(matrix, bar_colours(100)[bar]);
      const Point usual = place_of(matrix, bar_colours(75)[bar]);
      line(full, place_of(matrix, bar_colours(100)[kRoundTheRing[(i + 1) % 6]]), colours::kLine);
      target(usual, half, true);
      target(full, half, false);
      const Point inward = (centre_ - usual) / std::abs(centre_ - usual);
      write(kNames[bar], usual + inward * (1.5 * half + 1.5 * layout_.letters), colours::kText);
    }
  }

  void legend() {
    const double half = std::max(layout_.letters * 3 / 5, 1);
    const double left = 2.0 * layout_.gap + half;
    const double room = centre_.real() - plane_.ring_pixels;
    if (layout_.letters == 0 || room < left + half + 7 * layout_.pitch) return;
    for (const bool whole : {true, false}) {
      const Point at(left, tube_.height - left - (whole ? 2 * half + layout_.gap : 0));
      target(at, half, whole);
      write(whole ? "75 %" : "100 %", at + half + static_cast<double>(layout_.gap),
            colours::kDimText, Align::left);
    }
  }

  Screen tube_;
  const Layout& layout_;
  Point centre_;
  const VectorPlane& plane_;
  Typesetter& typesetter_;
};

}  // namespace

VectorPlane::VectorPlane(const Rect& tube, double gain)
    : centre_x(tube.left + tube.width / 2), centre_y(tube.top + tube.height / 2) {
  const double plain = std::min(tube.width, tube.height) / (2 * kHalfTubePercent);
  pixels_per_percent = gain * plain;
  ring_pixels = kRingPercent * plain;
}

void paint_vector_face(const Screen& screen, const Layout& layout, const VectorPlane& plane,
                       const Matrix& matrix, Typesetter& typesetter) {
  VectorFace(screen, layout, plane, typesetter).paint(matrix);
}

}  // namespace testsignal

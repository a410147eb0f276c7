// The vectorscope's graticule: Cb runs to the right and Cr upward, on one scale.
#pragma once

#include "common/scope/layout.h"
#include "common/video/colour/matrix.h"

namespace testsignal {

// Where chroma lies on the screen, in per cent. A pixel's own coordinates are its middle.
struct VectorPlane {
  VectorPlane() = default;
  VectorPlane(const Rect& tube, double gain);

  double x(double cb) const { return centre_x + cb * pixels_per_percent; }
  double y(double cr) const { return centre_y - cr * pixels_per_percent; }

  int centre_x = 0;
  int centre_y = 0;
  double pixels_per_percent = 1;
  double ring_pixels = 1;  // The scale of degrees, which gain leaves alone.
};

void paint_vector_face(const Screen& screen, const Layout& layout, const VectorPlane& plane,
                       const Matrix& matrix, Typesetter& typesetter);

}  // namespace testsignal

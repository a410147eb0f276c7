// Finds the SMPTE RP 133 pattern in a picture that may have been scaled, cropped or inverted.
#pragma once

#include <optional>

#include "common/patterns/rp133_layout.h"
#include "common/readers/plane.h"

namespace testsignal {

// The layout on a square raster so large that no size is rounded. Every other layout is this one,
// scaled, with the corner groups moved into the corners.
const Rp133Layout& rp133_model();
// The same with the alternative frequencies of §3.5.
const Rp133Layout& rp133_alternative_model();

// Lays the model on one axis of a picture.
struct Rp133Axis {
  double centre = 0;  // In pixels from the picture's edge.
  double square = 0;  // In pixels.
  int size = 0;       // The picture's.

  double at(double model_place) const;
  // What to add to at() for a part of the model that keeps its distance from the nearer edge.
  double to_edge(double model_place) const;
};

struct Rp133Place {
  Rp133Axis across, down;
  bool inverted = false;

  // The middle of a part of the model: `share` of its width and of its height.
  Rect middle_of(const Rect& model_area, double share, bool in_corner = false) const;
};

// Goes by the windows and the bottom row of the grey scale. The caller checks the rest.
std::optional<Rp133Place> find_rp133(const Plane& picture);

}  // namespace testsignal

// A zone plate's wave along one axis through its centre.
//
// A plate is the imaginary part of u(x) v(y), where u and v are complex chirps, and a separable
// filter only shapes the envelope of each. So a column of the rows about the centre, fitted to v,
// gives u(x) itself: amplitude and phase at every pixel, up to Nyquist and past it. With the chirp
// taken out, the chain's response changes slowly along the axis, and aliases beat quickly.
#pragma once

#include <complex>

#include "common/readers/zone_plate/plate_search.h"

namespace testsignal {

using Phasor = std::complex<double>;

class PlateAxis {
 public:
  PlateAxis(const Chirp& chirp, int size) : chirp_(chirp), envelope_(size, 1.0) {}

  // These return false if the picture does not hold a plate there.
  // Measures along the rows of `picture`. `other` is the axis that runs down its columns.
  bool measure(const Plane& picture, const PlateAxis& other);
  // Corrects the chirp by the phase measured, and with `fields` by the step between odd and even.

  bool refine(bool fields);

  const Chirp& chirp() const { return chirp_; }
  int size() const { return static_cast<int>(envelope_.size()); }
  // The wave at the centre. Its magnitude is the plate's amplitude in per cent.
  Phasor at_centre() const;
  // The share of that amplitude that is left at a pixel.
  double gain_at(int place) const { return std::abs(envelope_[place] / at_centre()); }
  // The same at a frequency, as the mean of both sides of the centre. Not a number if marks hide
  // both.
  double gain(double of_nyquist) const;
  // The highest frequency in the picture, as a fraction of Nyquist. It may pass 1.
  double reach() const;
  // The RMS of everything but the plate's own frequencies, against the plate's amplitude.
  double aliasing() const;
  // How far the rows that measure() reads extend each side of this axis' centre.
  double strip_radius() const;
  // How many pixels each side a reading is averaged over.
  int smoothing_radius() const;

 private:
  Chirp chirp_;
  std::vector<Phasor> beats_;     // u(x) without the chirp; not a number under a mark.
  std::vector<Phasor> envelope_;  // Its slow part.
};

}  // namespace testsignal

// Finds a zone plate's centre and scale, roughly, with nothing known about either.
#pragma once

#include <complex>
#include <optional>

#include "common/readers/plane.h"

namespace testsignal {

// The plate's phase along one axis. The phase of a pixel is the sum of its two axes'.
struct Chirp {
  double centre = 0;      // In pixels.
  double rate = 0;        // The frequency's rise, in cycles per pixel per pixel.
  double odd_cycles = 0;  // What a moving plate adds to the rows of the other field.

  double cycles(int place) const {
    return rate * (place - centre) * (place - centre) / 2 + (place % 2 != 0 ? odd_cycles : 0);
  }
  // The unit phasors of `count` places, `step` apart.
  std::vector<std::complex<double>> wave(int first, int count, int step = 1) const;
  // How far from the centre the phase has risen by `cycles`.
  double radius(double cycles) const { return std::sqrt(2 * cycles / rate); }
  // How far from the centre the frequency is this fraction of Nyquist.
  double distance(double of_nyquist) const { return of_nyquist / 2 / rate; }
};

// Past this a plate reaches Nyquist within its first three rings.
constexpr double kSteepestChirp = 1.0 / 24;

struct Plate {
  Chirp across, down;
};

// The centre to about a pixel, and the rates to about 2 %. Any picture may give an answer, so the
// caller has to check it.
std::optional<Plate> search_for_plate(const Plane& picture);

}  // namespace testsignal

// Reference black and white, from the stretches of a picture that are flat and colourless.
#pragma once

#include <span>
#include <vector>

namespace testsignal {

// Levels are in IRE above blanking, and NaN unless 1 % of the picture has them.
class FlatLevels {
 public:
  FlatLevels(double sample_rate_hz, double noise);

  // One line, whose blanking is at `blanking_ire`.
  void add(std::span<const float> ire, double blanking_ire);

  // The commonest dark level, so neither a dark blue nor a PLUGE's lower bar counts.
  double setup() const;
  // The highest bright level. A ringing edge or a highlight, which sets the peak, does not count.
  double white() const;

 private:
  struct Found {
    std::vector<float> levels;
    size_t stretches = 0;  // Looked at.
  };
  void gather(std::span<const float> ire, double blanking_ire, double lowest, double highest,
              double flat_ire, Found& found) const;

  size_t length_;
  double noise_;
  size_t lines_ = 0;
  Found dark_, bright_;
};

}  // namespace testsignal

// Edges, runs and waves in one line of levels. Sample i reaches from place i to place i + 1.
#pragma once

#include <optional>
#include <vector>

namespace testsignal {

using Profile = std::vector<double>;

// The samples whose middles lie between two places, as far as there are any.
struct Samples {
  Samples(const Profile& profile, double from, double to);
  int first;
  int end;
};

// The stretches whose samples are not hidden, in order, each as its first sample and its end.
std::vector<std::pair<int, int>> visible_stretches(const Profile& profile);

// A stretch on one side of a level, between the places where it crosses it.
struct Run {
  double start = 0;
  double end = 0;

  double length() const { return end - start; }
  double middle() const { return (start + end) / 2; }
};

enum class Polarity { dark = -1, bright = 1 };

// The longest first. A run that reaches either end of the profile is left out.
std::vector<Run> runs_beyond(const Profile& profile, double level, Polarity polarity);

// Where the profile, within `reach` of `place`, is midway between its levels at that distance.
double edge_near(const Profile& profile, double place, double reach);

struct Sine {
  double amplitude = 0;
  double power = 0;  // The part of the variance that it explains.
};

// The sine wave of this frequency that fits best. Nothing past Nyquist, or so close below it that
// the samples do not show the wave's height.
std::optional<Sine> fit_sine(const Profile& profile, const Samples& samples,
                             double cycles_per_sample);

}  // namespace testsignal

#include "common/composite/meter/line_levels.h"

#include <numeric>

#include "common/composite/meter/clipped_tip.h"
#include "common/maths.h"

namespace testsignal {
namespace {

using std::numbers::pi;

constexpr double kEdgeUs = 0.3;        // From the middle of an edge to the flat part beside it.
constexpr double kBurstEdgeUs = 0.45;  // Likewise.
constexpr double kSettledUs = 1.3;     // After the burst, and before even an early picture.
constexpr double kUsualNoiseUs = 3.5;  // On the tip.
constexpr double kMostStepIre = 1.5;
constexpr double kLeastWaveIre = 0.25;    // R.m.s.
constexpr double kLeastDropoutIre = 0.5;  // A smaller disturbance of one line is averaged in.

// The shape that the lines share is judged from so many of them.
constexpr size_t kProbes = 25;
constexpr size_t kFewProbes = 7;

// Fits a level and the subcarrier to the flat part of the burst, by least squares.
class BurstFit {
 public:
  BurstFit(int samples, double cycles_per_sample) {
    constexpr double kBelowNyquist = 0.45;
    if (cycles_per_sample > kBelowNyquist) return;
    // With time counted from the middle, the sine is independent of the level and the cosine. The
    // taper keeps ringing at other frequencies out.
    const auto from_middle = [&](int i) { return i - (samples - 1) / 2.0; };
    const auto angle = [&](int i) { return 2 * pi * cycles_per_sample * from_middle(i); };
    const auto taper = [&](int i) { return 1 + std::cos(2 * pi * from_middle(i) / (samples + 1)); };
    double mean_cosine = 0;
    for (int i = 0; i < samples; ++i) mean_cosine += taper(i) * std::cos(angle(i)) / (samples + 1);
    for (int i = 0; i < samples; ++i) {
      const double cosine = std::cos(angle(i)) - mean_cosine;
      const double sine = std::sin(angle(i));
      waves_.push_back({taper(i) * cosine, taper(i) * sine});
      cosine_power_ += taper(i) * cosine * cosine;
      sine_power_ += taper(i) * sine * sine;
    }
  }

  int samples() const { return static_cast<int>(waves_.size()); }

  double peak_to_peak(const SampleStream& stream, int first) const {
    if (waves_.empty()) return 0;
    std::vector<uint16_t> spare;
    const uint16_t* codes = stream.codes(first, samples(), spare).wide;
    double cosine = 0;
    double sine = 0;
    for (int i = 0; i < samples(); ++i) {
      cosine += codes[i] * waves_[i][0];
      sine += codes[i] * waves_[i][1];
    }
    cosine /= cosine_power_, sine /= sine_power_;
    return 2 * std::sqrt(cosine * cosine + sine * sine);
  }

 private:
  std::vector<std::array<double, 2>> waves_;
  double cosine_power_ = 0;
  double sine_power_ = 0;
};

// The one that `share` of them lie below.
double quantile(std::vector<double> values, double share) {
  const auto place = values.begin() + static_cast<ptrdiff_t>(share * std::ssize(values));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

// The level of a plateau, if two fifths of the levels form one, and else the median.
double resting_level(std::vector<double> levels) {
  constexpr double kPlateauOfRange = 0.05;
  std::sort(levels.begin(), levels.end());
  const size_t reach = std::max<size_t>(2, levels.size() * 2 / 5);
  double level = levels[levels.size() / 2];
  double narrowest = kPlateauOfRange * (levels.back() - levels.front());
  for (size_t first = 0; first + reach < levels.size(); ++first) {
    const double width = levels[first + reach] - levels[first];
    if (width < narrowest) narrowest = width, level = levels[first + reach / 2];
  }
  return level;
}

// The places at which a level is read, in samples after 0H.
struct Window {
  std::vector<int> places;
  double dropout = 0;  // A line that departs by more at one of them has a dropout there.
};

class LevelReader {
 public:
  LevelReader(const SampleStream& stream, const Raster& raster, double rate_hz, double per_ire,
              std::span<CompositeLine> lines)
      : stream_(stream),
        raster_(raster),
        per_us_(rate_hz / 1e6),
        cycle_(rate_hz / raster.subcarrier_hz),
        per_ire_(per_ire),
        smoother_(cycle_),
        tip_places_(places(0, raster.sync_us)),
        porch_places_(places(raster.sync_us, raster.picture_start_us)) {
    for (CompositeLine& line : lines) {
      if (line.has_sync) lines_.push_back(&line);
    }
  }

  double run() {
    const Window tip = flat_window(tip_places_);
    const Window porch = flat_window(porch_places_);
    for (CompositeLine* line : lines_) {
      line->tip = level_in(tip, *line);
      line->blanking = level_in(porch, *line);
    }
    settle_porches(porch);
    mend_lost_porches(porch.dropout);
    read_bursts();

    const std::vector<double> on_porch = ripples(porch_places_);
    const std::vector<double> on_tip = ripples(tip_places_);
    const auto quietest = std::min_element(on_porch.begin(), on_porch.end());
    const bool has_wave = *std::max_element(on_tip.begin(), on_tip.end()) >
                          2.5 * *quietest + kLeastWaveIre * per_ire_;
    lower_clipped_tips(has_wave);
    return has_wave ? porch_places_[quietest - on_porch.begin()] / per_us_ : kUsualNoiseUs;
  }

 private:
  int samples(double us) const { return nearest(us * per_us_); }
  static int start_of(const CompositeLine& line) { return nearest(line.edge); }

  // About one for each cycle of the subcarrier, between two edges.
  std::vector<int> places(double from_us, double to_us) const {
    const int first = samples(from_us + kEdgeUs) + smoother_.reach() + 1;
    const int last = samples(to_us - kEdgeUs) - smoother_.reach() - 1;
    std::vector<int> all = {first};
    for (const int step = std::max(1, nearest(cycle_)); all.back() + step <= last;) {
      all.push_back(all.back() + step);
    }
    return all;
  }

  // Spread over the buffer. The step is odd, so that they have every phase of the subcarrier.
  std::vector<const CompositeLine*> probes(size_t most) const {
    const size_t step = (lines_.size() + most - 1) / most | 1U;
    std::vector<const CompositeLine*> some;
    for (size_t i = std::min(step, lines_.size()) / 2; i < lines_.size(); i += step) {
      some.push_back(lines_[i]);
    }
    return some;
  }

  template <class Measure>
  double typical(size_t most_probes, const Measure& measure) const {
    std::vector<double> values;
    for (const CompositeLine* line : probes(most_probes)) values.push_back(measure(*line));
    return median(std::move(values));
  }

  std::vector<double> ripples(const std::vector<int>& places) const {
    std::vector<double> all;
    all.reserve(places.size());
    for (const int place : places) {
      all.push_back(typical(kFewProbes, [&](const CompositeLine& line) {
        return smoother_.ripple(stream_, start_of(line) + place);
      }));
    }
    return all;
  }

  void read_levels(const std::vector<int>& places, const CompositeLine& line) {
    const int start = start_of(line);
    levels_.clear();
    for (const int place : places) levels_.push_back(smoother_.level(stream_, start + place));
  }

  // Those of `places` at which most lines are at rest. That leaves out an early picture, a slow
  // edge, and a spike that every line has. Noise is the same at all, and leaves out none.
  Window flat_window(const std::vector<int>& places) {
    std::vector<std::vector<double>> departures(places.size());
    for (const CompositeLine* line : probes(kProbes)) {
      read_levels(places, *line);
      const double rest = resting_level(levels_);
      for (size_t i = 0; i < places.size(); ++i)
        departures[i].push_back(std::abs(levels_[i] - rest));
    }
    std::vector<double> unrest;
    unrest.reserve(places.size());
    for (std::vector<double>& some : departures) unrest.push_back(quantile(std::move(some), 0.75));
    const double slack = 3 * quantile(unrest, 0.25) + 1;
    Window window = {{}, kLeastDropoutIre * per_ire_ + 1.5 * slack};
    for (size_t i = 0; i < places.size(); ++i) {
      if (unrest[i] <= slack) window.places.push_back(places[i]);
    }
    return window;
  }

  // The mean, without the places that lie in a dropout.
  double level_in(const Window& window, const CompositeLine& line) {
    read_levels(window.places, line);
    const auto [lowest, highest] = std::minmax_element(levels_.begin(), levels_.end());
    if (*highest - *lowest > window.dropout) {
      const double middle = resting_level(levels_);
      std::erase_if(levels_, [&](double at) { return std::abs(at - middle) > window.dropout; });
    }
    return std::accumulate(levels_.begin(), levels_.end(), 0.0) / std::ssize(levels_);
  }

  // On tape and disc the porch is still recovering from sync under the burst, and blanking is what
  // follows it. That part is short and so noisy: all lines move by its typical difference.
  void settle_porches(Window porch) {
    std::erase_if(porch.places, [&](int place) {
      const double us = place / per_us_ - raster_.burst_end_us();
      return us < kEdgeUs || us > kSettledUs;
    });
    const double rise = porch.places.empty() ? step_after_burst(porch.dropout)
                                             : typical(3 * kProbes, [&](const CompositeLine& line) {
                                                 return level_in(porch, line) - line.blanking;
                                               });
    for (CompositeLine* line : lines_) line->blanking += rise;
  }

  // A bent transfer turns some of the burst into a level, so in a clean signal the window can lie
  // wholly under it. What follows is then blanking if it is flat, and too near to be picture.
  double step_after_burst(double flat) const {
    const int first = samples(raster_.burst_end_us() + kBurstEdgeUs);
    const int end = std::max(first + 1, samples(raster_.burst_end_us() + kSettledUs - 0.1));
    const double step = typical(kProbes, [&](const CompositeLine& line) {
      return stream_.mean(start_of(line) + first, start_of(line) + end) - line.blanking;
    });
    const double roughness = typical(kProbes, [&](const CompositeLine& line) {
      double most = 0;
      for (int i = first; i < end; ++i) {
        most = std::max(most, std::abs(stream_.code(start_of(line) + i) - line.blanking - step));
      }
      return most;
    });
    return roughness < flat / 4 && std::abs(step) < kMostStepIre * per_ire_ ? step : 0;
  }

  // A dropout can cover most of a porch. Then the line's own tip and the lines around it outvote
  // it, while a true step in the level moves the tip too.
  void mend_lost_porches(double dropout) {
    constexpr size_t kAround = 8;
    const auto depth_of = [](const CompositeLine& line) { return line.blanking - line.tip; };
    const double depth = typical(kProbes, depth_of);
    for (size_t i = 0; i < lines_.size(); ++i) {
      CompositeLine& line = *lines_[i];
      if (std::abs(depth_of(line) - depth) <= dropout) continue;
      std::vector<double> around;
      const size_t end = std::min(i + kAround + 1, lines_.size());
      for (size_t j = i - std::min(i, kAround); j < end; ++j) around.push_back(lines_[j]->blanking);
      line.blanking = median({line.blanking, line.tip + depth, median(std::move(around))});
    }
  }

  // Where the standard has the burst, unless it is clearly larger a little earlier or later.
  void read_bursts() {
    const double length_us = raster_.burst_end_us() - raster_.burst_start_us - 2 * kBurstEdgeUs;
    const BurstFit fit(samples(length_us), 1 / cycle_);
    int best = 0;
    double largest = -1;
    for (const double shift_us : {0.0, -0.25, 0.25, -0.5, 0.5}) {
      const int place = samples(raster_.burst_start_us + kBurstEdgeUs + shift_us);
      const double size = typical(kProbes, [&](const CompositeLine& line) {
        return fit.peak_to_peak(stream_, start_of(line) + place);
      });
      if (size > 1.015 * largest) largest = size, best = place;
    }
    for (CompositeLine* line : lines_) {
      line->burst = fit.peak_to_peak(stream_, start_of(*line) + best);
    }
  }

  // Clipping can only raise a tip. What it adds is found for some lines, and taken from all.
  void lower_clipped_tips(bool has_wave) {
    const std::vector<const CompositeLine*> some = probes(kProbes);
    std::vector<int> starts;
    starts.reserve(some.size());
    for (const CompositeLine* line : some) starts.push_back(start_of(*line) + samples(kEdgeUs));
    const std::vector<std::optional<double>> levels = clipped_tip_levels(
        stream_, starts, samples(raster_.sync_us - 2 * kEdgeUs), has_wave, smoother_);
    std::vector<double> errors;
    for (size_t i = 0; i < some.size(); ++i) {
      errors.push_back(std::max(0.0, some[i]->tip - levels[i].value_or(HUGE_VAL)));
    }
    const double error = median(std::move(errors));
    for (CompositeLine* line : lines_) line->tip -= error;
  }

  const SampleStream& stream_;
  const Raster& raster_;
  double per_us_;
  double cycle_;  // Of the subcarrier, in samples.
  double per_ire_;
  Smoother smoother_;
  std::vector<int> tip_places_;
  std::vector<int> porch_places_;
  std::vector<CompositeLine*> lines_;
  std::vector<double> levels_;
};

}  // namespace

double read_line_levels(const SampleStream& stream, const Raster& raster, double sample_rate_hz,
                        double codes_per_ire, std::span<CompositeLine> lines) {
  return LevelReader(stream, raster, sample_rate_hz, codes_per_ire, lines).run();
}

}  // namespace testsignal

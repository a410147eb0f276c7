#include "common/readers/rp10/rp10_reader.h"

#include "common/patterns/rp10.h"
#include "common/readers/colour/colour_faults.h"
#include "common/readers/fit.h"
#include "common/readers/profile.h"

namespace testsignal {
namespace {

constexpr double kSettlingUs = 1;   // Nearer to an edge is overshoot; farther is tilt.
constexpr double kLeastSwing = 10;  // Per cent.
constexpr double kNarrowestSection = 16;

// The three kinds of line, each as the mean of its rows, and where the sections lie in them.
struct Lines {
  Profile staircase, multiburst, window;
  double start = 0;  // Of section 0, in pixels.
  double section_pixels = 0;
  double section_us = 0;

  double place(double section) const { return start + section * section_pixels; }
  double pixels(double us) const { return us * section_pixels / section_us; }
};

double mean_of(const Profile& line, double from, double to) {
  const Samples samples(line, from, std::max(to, from + 1));
  double sum = 0;
  for (int i = samples.first; i < samples.end; ++i) sum += line[i];
  return sum / std::max(samples.end - samples.first, 1);
}

// Either side of the section's pulse, and clear of its edges. The outer side of the first and the
// last section may be blanked or cropped, so it is not used.
double level_of(const Lines& lines, const Profile& line, int section) {
  const auto part = [&](double from) {
    return mean_of(line, lines.place(section + from), lines.place(section + from + 0.14));
  };
  if (section == 0) return part(0.7);
  if (section == kRp10Sections - 1) return (part(0.2) + part(0.34) + part(0.48)) / 3;
  return (part(0.2) + part(0.7)) / 2;
}

std::optional<Run> longest_bright_run(const Profile& profile) {
  const auto [lowest, highest] = std::minmax_element(profile.begin(), profile.end());
  if (*highest - *lowest < kLeastSwing) return std::nullopt;
  const std::vector<Run> runs = runs_beyond(profile, (*lowest + *highest) / 2, Polarity::bright);
  if (runs.empty()) return std::nullopt;
  return runs.front();
}

// Carries the rows on both sides of a mark on under it. If an edge of the window is there, they
// meet where a signal that fills the picture has it.
Profile with_gaps_filled(Profile rows) {
  const int size = static_cast<int>(rows.size());
  auto stretches = visible_stretches(rows);
  stretches.emplace_back(size, size);
  int gap = 0;
  for (const auto& [first, end] : stretches) {
    const double band =
        gap + first < (rp10_band_top(9.5) + rp10_band_top(15.5)) * size ? 9.5 : 15.5;
    const int meeting = std::clamp(nearest(rp10_band_top(band) * size), gap, first);
    std::fill(rows.begin() + gap, rows.begin() + meeting, gap > 0 ? rows[gap - 1] : 0);
    std::fill(rows.begin() + meeting, rows.begin() + first, first < size ? rows[first] : 0);
    gap = end;
  }
  return rows;
}

// The window's four edges give the place and size of everything else.
std::optional<Lines> find_lines(const Plane& picture, double sample_rate_hz) {
  const double window_middle =
      (kRp10FirstWindowSection + kRp10WindowSections / 2.0) / kRp10Sections;
  const Rect columns = rect_between((window_middle - 0.05) * picture.width, 0,
                                    (window_middle + 0.03) * picture.width, picture.height);
  if (!picture.holds(columns)) return std::nullopt;
  const auto rows =
      longest_bright_run(with_gaps_filled(column_means(picture.part(columns).transposed())));
  if (!rows) return std::nullopt;

  const double height = rows->length() / (rp10_band_top(15.5) - rp10_band_top(9.5));
  const auto mean_line = [&](double first_band, double last_band) {
    const auto row = [&](double band) {
      return rows->start + (rp10_band_top(band) - rp10_band_top(9.5)) * height;
    };
    const Rect area = rect_between(0, row(first_band), picture.width, row(last_band));
    const Profile line = picture.holds(area) ? column_means(picture.part(area)) : Profile();
    const bool hidden =
        std::any_of(line.begin(), line.end(), [](double x) { return std::isnan(x); });
    return hidden ? Profile() : line;
  };
  Lines lines = {mean_line(2.2, 4.8), mean_line(5.5, 8.5), mean_line(10, 15)};
  if (lines.staircase.empty() || lines.multiburst.empty() || lines.window.empty()) {
    return std::nullopt;
  }
  const auto bar = longest_bright_run(lines.window);
  if (!bar) return std::nullopt;
  const double reach = bar->length() / 20;
  const double rise = edge_near(lines.window, bar->start, reach);
  lines.section_pixels = (edge_near(lines.window, bar->end, reach) - rise) / kRp10WindowSections;
  lines.start = rise - kRp10FirstWindowSection * lines.section_pixels;
  if (lines.section_pixels < kNarrowestSection || lines.place(0.7) < 0 ||
      lines.place(kRp10Sections - 0.25) > picture.width) {
    return std::nullopt;
  }
  const int line_pixels = nearest(kRp10Sections * lines.section_pixels);
  lines.section_us = row_sampling(line_pixels, sample_rate_hz).line_us / kRp10Sections;
  return lines;
}

bool looks_like_rp10(const Lines& lines) {
  constexpr double kLeastCorrelation = 0.8;  // A gamma of 3 leaves more.
  const Rp10Signal signal{};
  for (const auto& [kind, line] : {std::pair{Rp10Line::staircase, &lines.staircase},
                                   {Rp10Line::multiburst, &lines.multiburst},
                                   {Rp10Line::window, &lines.window}}) {
    Correlation match;
    for (int section = 0; section < kRp10Sections; ++section) {
      match.add(signal.base_ire(kind, section),
                mean_of(*line, lines.place(section + 0.7), lines.place(section + 0.9)));
    }
    if (match.value() < kLeastCorrelation) return false;
  }
  return true;
}

struct Staircase {
  std::vector<double> levels;
  double blanking = 0;
  double nonlinearity = 0;
};

// With set-up, blanking lies below black, where component video clips it. The short staircase
// tells: it starts from black, so its first step stands higher than the long one's.
Staircase read_staircase(const Lines& lines) {
  Staircase stairs;
  for (int section = 0; section < kRp10Sections; ++section) {
    stairs.levels.push_back(level_of(lines, lines.staircase, section));
  }
  const std::vector<double>& levels = stairs.levels;
  const double mean_step = (levels.back() - levels[1]) / (kRp10Sections - 2);
  const bool has_setup = level_of(lines, lines.multiburst, 1) - levels[1] > 0.15 * mean_step;
  stairs.blanking = has_setup ? levels[1] - mean_step : level_of(lines, lines.window, 5);

  std::vector<double> steps;
  for (size_t i = has_setup ? 2 : 1; i < levels.size(); ++i) {
    steps.push_back(levels[i] - levels[i - 1]);
  }
  const auto [smallest, largest] = std::minmax_element(steps.begin(), steps.end());
  stairs.nonlinearity = 100 * (*largest - *smallest) / *largest;
  return stairs;
}

// The window's top as a straight line, without its edges.
struct Bar {
  double rise, fall;  // In pixels.
  double middle_level;
  double slope;

  double level_at(double place) const { return middle_level + slope * (place - (rise + fall) / 2); }
};

// A high sample rate makes the sections short.
double settling_pixels(const Lines& lines) {
  return std::min(lines.pixels(kSettlingUs), lines.section_pixels / 4);
}

Bar read_bar(const Lines& lines) {
  const double rise = lines.place(kRp10FirstWindowSection);
  const double fall = lines.place(kRp10FirstWindowSection + kRp10WindowSections);
  const Samples top(lines.window, rise + settling_pixels(lines), fall - settling_pixels(lines));
  LeastSquares<2> fit;
  for (int i = top.first; i < top.end; ++i)
    fit.add({1, i + 0.5 - (rise + fall) / 2}, lines.window[i]);
  const auto [level, slope] = fit.solve().value_or(LeastSquares<2>::Terms{});
  return {rise, fall, level, slope};
}

// The farthest that the line swings past its settled level, before or after either edge.
double overshoot_of(const Lines& lines, const Bar& bar) {
  const double settling = settling_pixels(lines);
  double most = 0;
  for (const auto& [edge, outward] : {std::pair{bar.rise, -1}, {bar.fall, 1}}) {
    const double away = edge + outward * 1.3 * settling;
    const double base = mean_of(lines.window, away - 0.3 * settling, away + 0.3 * settling);
    const Samples near(lines.window, edge - settling, edge + settling);
    for (int i = near.first; i < near.end; ++i) {
      most = std::max({most, lines.window[i] - bar.level_at(i + 0.5), base - lines.window[i]});
    }
  }
  return most;
}

// A pulse's peak may lie between two samples, so they are joined by a windowed sinc.
double peak_of(const Profile& line, const Samples& samples) {
  constexpr int kLobes = 8;
  constexpr int kSteps = 16;
  const auto top = std::max_element(line.begin() + samples.first, line.begin() + samples.end);
  double peak = *top;
  for (int step = -kSteps / 2; step <= kSteps / 2; ++step) {
    double sum = 0;
    double weights = 0;
    for (int i = 1 - kLobes; i < kLobes; ++i) {
      const double distance = i - static_cast<double>(step) / kSteps;
      const double weight = lanczos(distance, kLobes);
      sum += weight * value_at(line, static_cast<double>(top - line.begin() + i));
      weights += weight;
    }
    peak = std::max(peak, sum / weights);
  }
  return peak;
}

// The first pulse may have been cropped.
double mean_pulse_peak(const Lines& lines) {
  double sum = 0;
  for (int section = 1; section < kRp10Pulses; ++section) {
    sum += peak_of(lines.window,
                   {lines.window, lines.place(section + 0.3), lines.place(section + 0.7)});
  }
  return sum / (kRp10Pulses - 1);
}

// A strong burst that the fitted wave does not explain must not pass for a weak one.
bool is_off_frequency(const Profile& line, const Samples& samples, const Sine& sine,
                      double per_ire) {
  const auto [lowest, highest] =
      std::minmax_element(line.begin() + samples.first, line.begin() + samples.end);
  const double swing = *highest - *lowest;
  return swing > kRp10BurstPeakToPeakIre * per_ire / 2 && sine.amplitude < swing / 4;
}

void report_multiburst(const Lines& lines, double per_ire, const Rp10Limits& limits,
                       Finding& finding) {
  constexpr double kHalfSpan = 0.35 * kRp10BurstShare;
  std::vector<double> frequencies;
  std::vector<double> response_db;
  for (int burst = kRp10BurstMhz.size() - 1; burst >= 0; --burst) {
    const double middle = kRp10FirstBurstSection + burst + 0.5;
    const Samples samples(lines.multiburst, lines.place(middle - kHalfSpan),
                          lines.place(middle + kHalfSpan));
    const auto sine = fit_sine(lines.multiburst, samples, kRp10BurstMhz[burst] / lines.pixels(1));
    if (!sine) {
      finding.violate(Fault::soft,
                      text("the picture is too narrow to carry the bursts from %g MHz up",
                           kRp10BurstMhz[burst]));
      break;
    }
    if (is_off_frequency(lines.multiburst, samples, *sine, per_ire)) {
      finding.violate(Fault::rescaled,
                      text("the %g MHz burst has another frequency: is sample-rate right?",
                           kRp10BurstMhz[burst]));
      break;
    }
    frequencies.push_back(kRp10BurstMhz[burst]);
    response_db.push_back(decibels(2 * sine->amplitude / (kRp10BurstPeakToPeakIre * per_ire)));
  }
  if (response_db.empty()) return;
  const auto worst = std::max_element(response_db.begin(), response_db.end(),
                                      [](double a, double b) { return std::abs(a) < std::abs(b); });
  finding.values.set("multiburst", response_db);
  finding.values.set("multiburst-frequencies", frequencies);
  finding.values.set("multiburst-error", *worst);
  if (std::abs(*worst) > limits.max_multiburst_error_db) {
    finding.violate(
        *worst < 0 ? Fault::soft : Fault::sharpened,
        text("the response is not flat: the %g MHz burst is at %+.1f dB, past "
             "max-multiburst-error %g dB",
             frequencies[worst - response_db.begin()], *worst, limits.max_multiburst_error_db));
  }
}

}  // namespace

Finding read_rp10(const Plane& picture, const Format& format, double sample_rate_hz,
                  const Rp10Limits& limits, const ColourLimits& level_limits) {
  constexpr const char* kMissing = "no RP 10 signal found";
  const std::optional<Lines> lines = find_lines(picture, sample_rate_hz);
  if (!lines || !looks_like_rp10(*lines)) return Finding::missing(kMissing);
  const Staircase stairs = read_staircase(*lines);
  const Bar bar = read_bar(*lines);
  const double bar_height = bar.middle_level - stairs.blanking;
  if (bar_height < kLeastSwing) return Finding::missing(kMissing);

  Finding finding;
  const double black = level_of(*lines, lines->multiburst, 0);
  finding.values.set("black-level", black);
  finding.values.set("white-level", bar.middle_level);
  finding.violate(level_faults(black, bar.middle_level, level_limits.max_level_error));
  finding.values.set("staircase", stairs.levels);
  finding.values.set("nonlinearity", stairs.nonlinearity);
  // Each level is rounded by up to half a code, so two steps can differ by two codes.
  const double rounding =
      100 * (2 * 100 / format.scale().span) / (bar_height / (kRp10Sections - 1));
  if (stairs.nonlinearity > limits.max_nonlinearity + rounding) {
    finding.violate(
        Fault::nonlinear,
        text("the staircase is uneven: nonlinearity is %.1f %%, past max-nonlinearity %g and %.1f "
             "for rounding",
             stairs.nonlinearity, limits.max_nonlinearity, rounding));
  }
  const double per_ire = bar_height / kRp10WindowIre;
  report_multiburst(*lines, per_ire, limits, finding);

  const double pulse =
      100 * (mean_pulse_peak(*lines) - stairs.blanking) / (kRp10PulseIre * per_ire);
  finding.values.set("pulse-to-bar", pulse);
  if (std::abs(pulse - 100) > limits.max_pulse_error) {
    finding.violate(pulse < 100 ? Fault::soft : Fault::sharpened,
                    text("the pulses are too %s: pulse-to-bar is %.1f %%, past max-pulse-error %g",
                         pulse < 100 ? "low" : "high", pulse, limits.max_pulse_error));
  }
  const double top_pixels = bar.fall - bar.rise - 2 * settling_pixels(*lines);
  finding.check(Fault::tilt, "tilt", 100 * bar.slope * top_pixels / bar_height,
                "the window is not level", limits.max_tilt);
  // Sharpening makes edges overshoot too.
  finding.check(finding.diagnoses.has(Fault::sharpened) ? Fault::sharpened : Fault::ringing,
                "overshoot", 100 * overshoot_of(*lines, bar) / bar_height, "edges ring",
                limits.max_overshoot);
  return finding;
}

}  // namespace testsignal

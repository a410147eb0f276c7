#include "common/readers/bars/chroma_delay.h"

#include <functional>

#include "common/readers/fit.h"
#include "common/readers/profile.h"
#include "common/video/storage.h"

namespace testsignal {
namespace {

constexpr size_t kMostRows = 48;

// The mean of the rows that show all seven bars: Y', Cb and Cr, sample by sample.
std::array<Profile, 3> mean_lines(const Frame& frame, const ColourGrid& grid,
                                  const BarsPlace& place) {
  const Format& format = frame.format;
  // Those least like the bars, edges and all, have something written over them.
  const std::vector<YCbCr> usual = [&] {
    std::vector<YCbCr> line(grid.columns());
    for (int x = 0; x < grid.columns(); ++x) {
      const double bar = std::floor((x + 0.5 - place.start) / place.width);
      line[x] =
          bar >= 0 && bar < kBars ? place.colours.at(static_cast<size_t>(bar)) : YCbCr{NAN, 0, 0};
    }
    return line;
  }();
  std::vector<std::pair<double, int>> ranked;
  for (const int row : place.rows) {
    double error = 0;
    for (int x = 0; x < grid.columns(); ++x) {
      if (!std::isnan(usual[x].luma)) error += std::abs(grid.row(row)[x].luma - usual[x].luma);
    }
    ranked.emplace_back(error, row);
  }
  std::sort(ranked.begin(), ranked.end());
  const double worst = 1.2 * ranked[ranked.size() / 8].first + 0.05 * grid.columns();
  std::erase_if(ranked, [&](const auto& row) { return row.first > worst; });
  ranked.resize(std::min(ranked.size(), kMostRows));

  std::array<Profile, 3> lines;
  for (int component = 0; component < 3; ++component) {
    ComponentReader reader(format, component);
    std::vector<int> sums;
    for (const auto& [error, row] : ranked) {
      const CodeRow codes = reader.row(frame, grid.picture_row(row));
      sums.resize(codes.size);
      for (int x = 0; x < codes.size; ++x) sums[x] += codes[x];
    }
    for (const int sum : sums) {
      lines.at(component).push_back(
          reader.scale().percent(sum / static_cast<double>(ranked.size())));
    }
  }
  for (size_t x = 0; format.is_rgb() && x < lines[0].size(); ++x) {
    const YCbCr colour = format.matrix.to_ycbcr({lines[0][x], lines[1][x], lines[2][x]});
    for (size_t i = 0; i < lines.size(); ++i) lines.at(i)[x] = colour.*kComponents.at(i);
  }
  return lines;
}

// In samples, where sample i reaches from i to i + 1.
struct Edge {
  double place;
  double width;  // The step over its steepest slope: 1 for a hard edge.
  double step;
};

// The place that parts the edge's area equally, which no symmetrical filter moves, and which holds
// between samples. `bar` is a bar's width.
std::optional<Edge> edge_of(const Profile& line, double near, double bar) {
  constexpr double kLeastStep = 2;
  const auto mean = [&](double from, double to) {
    const Samples samples(line, from, std::max(to, from + 1));
    double sum = 0;
    for (int i = samples.first; i < samples.end; ++i) sum += line[i];
    return samples.end > samples.first ? sum / (samples.end - samples.first) : NAN;
  };
  const double before = mean(near - 0.5 * bar, near - 0.3 * bar);
  const double step = mean(near + 0.3 * bar, near + 0.5 * bar) - before;
  if (!(std::abs(step) > kLeastStep)) return std::nullopt;
  const auto place_within = [&](double middle, double reach) {
    const Samples samples(line, middle - reach, middle + reach);
    double place = samples.end;
    for (int i = samples.first; i < samples.end; ++i) place -= (line[i] - before) / step;
    return place;
  };
  const double rough = place_within(near, 0.35 * bar);
  if (std::abs(rough - near) > 0.3 * bar) return std::nullopt;
  const Samples around(line, rough - 0.15 * bar - 1, rough + 0.15 * bar + 1);
  double steepest = 0;
  for (int i = around.first + 1; i < around.end; ++i) {
    steepest = std::max(steepest, (line[i] - line[i - 1]) / step);
  }
  if (steepest <= 0) return std::nullopt;
  // A narrow window leaves out most of the noise and of a codec's errors.
  const double reach = std::min(2 / steepest + 3, 0.4 * bar);
  return Edge{place_within(place_within(rough, reach), reach), 1 / steepest, step};
}

// One boundary between bars, in pixels.
struct Boundary {
  double delay;
  double weight;
  double luma_place;
  double luma_width;
  double chroma_width;
};

std::vector<Boundary> boundaries_of(const Frame& frame, const ColourGrid& grid,
                                    const BarsPlace& place) {
  const auto [luma, cb, cr] = mean_lines(frame, grid, place);
  const int step = 1 << frame.format.layout->w_sub[1];
  // Where the first chroma sample's stretch starts. A crop may begin inside it.
  const double origin = chroma_offset(frame.format) + 0.5 - step / 2.0 - frame.left % step;
  const double bar = std::abs(place.width) * grid.cell_pixels();
  std::vector<Boundary> boundaries;
  Profile chroma(cb.size());
  for (int i = 1; i < kBars; ++i) {
    const YCbCr change = place.colours.at(i) - place.colours.at(i - 1);
    if (place.cut_off[i - 1] || place.cut_off[i] || chroma_of(change) <= 0) continue;
    for (size_t x = 0; x < chroma.size(); ++x) {
      chroma[x] = (cb[x] * change.cb + cr[x] * change.cr) / chroma_of(change);
    }
    const double near = (place.start + i * place.width) * grid.cell_pixels();
    const auto in_luma = edge_of(luma, near, bar);
    const auto in_chroma = edge_of(chroma, (near - origin) / step, bar / step);
    if (!in_luma || !in_chroma) continue;
    boundaries.push_back({origin + in_chroma->place * step - in_luma->place,
                          1 / (std::pow(in_luma->step, -2) + step * std::pow(in_chroma->step, -2)),
                          in_luma->place + frame.left, in_luma->width, in_chroma->width * step});
  }
  return boundaries;
}

template <class Value>
double mean_over(const std::vector<Boundary>& boundaries, const Value& value) {
  double sum = 0;
  double weights = 0;
  for (const Boundary& boundary : boundaries) {
    sum += boundary.weight * std::invoke(value, boundary);
    weights += boundary.weight;
  }
  return sum / weights;
}

// Many generators fill blocks of subsampled chroma whatever the siting, so that it lies half of
// their pixel to the left of a co-sited label. Only edges that were filtered for the siting can be
// held to it.
void excuse_siting(const std::vector<Boundary>& boundaries, const Format& format,
                   ChromaDelay& delay) {
  constexpr double kShapedEdge = 4.2;  // Pixels, as SMPTE RP 219 has it.
  const int step = 1 << format.layout->w_sub[1];
  const double luma_width = mean_over(boundaries, &Boundary::luma_width);
  const double chroma_width = mean_over(boundaries, &Boundary::chroma_width);
  const bool shaped = luma_width > 2 && chroma_width < 1.4 * luma_width;
  const bool hard = luma_width < 1.15;
  const bool off_blocks =
      std::any_of(boundaries.begin(), boundaries.end(), [&](const Boundary& boundary) {
        return std::abs(std::remainder(boundary.luma_place, step)) > 0.75;
      });
  // How much the picture may have been enlarged.
  const double scale =
      std::clamp(shaped ? luma_width / kShapedEdge : luma_width, 1.0, shaped ? 3.0 : 2.0);
  const double slack = scale * std::max(step - 1, 1) / 2.0;
  // Where such edges passed through R'G'B', the clip has put some of the chroma into the luma.
  constexpr double kClipping = 0.3;
  const bool maybe_blocks = !shaped && !(hard && off_blocks);
  if (maybe_blocks && step > 1) delay.least_excused -= kClipping;
  if (step > 1 && chroma_width < 1.1 * step && off_blocks) {
    // Unfiltered samples do not say where between them the edge is.
    delay.least_excused -= step / 2.0;
    delay.most_excused += step / 2.0;
  } else if (step == 1 || format.assumed.chroma_site || scale > 1.25) {
    delay.least_excused -= slack;
    delay.most_excused += slack;
  } else if (maybe_blocks) {
    delay.least_excused -= slack;
  }
}

}  // namespace

std::optional<ChromaDelay> measure_chroma_delay(const Frame& frame, const ColourGrid& grid,
                                                const BarsPlace& place) {
  const std::vector<Boundary> boundaries = boundaries_of(frame, grid, place);
  if (boundaries.size() < 2) return std::nullopt;
  const double pixels = mean_over(boundaries, &Boundary::delay);
  // Some three edges have most of the weight, so this is about twice the mean's standard error.
  const double scatter = std::sqrt(mean_over(boundaries, [&](const Boundary& boundary) {
    return (boundary.delay - pixels) * (boundary.delay - pixels);
  }));
  ChromaDelay delay = {pixels, -scatter, scatter};
  excuse_siting(boundaries, frame.format, delay);
  return delay;
}

}  // namespace testsignal

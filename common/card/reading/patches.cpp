#include "common/card/reading/patches.h"

#include <complex>
#include <numeric>

#include "common/readers/fit.h"
#include "common/video/storage.h"

namespace testsignal {
namespace {

constexpr int kPatchRows = 4;
constexpr double kPatchShare = 0.6;
constexpr double kCovered =
    20;  // Per cent, r.m.s.: more than noise leaves, and less than lettering.

// Without colour, each of the three is the luma.
std::array<Plane, 3> rgb_or_luma(CardView& view, const Rect& area) {
  if (view.has_colour()) return view.rgb(area);
  const Plane luma = view.luma(area);
  return {luma, luma, luma};
}

// The patches lie side by side, and share their rows.
template <class Area, class Intended>
void read_row_of(CardView& view, const Placement& placement, int count, const Area& area,
                 const Intended& intended, std::vector<ColourPatch>& patches) {
  const auto middle = [&](int index) {
    return placement.middle(area(index), kPatchShare, kPatchRows);
  };
  Rect strip = middle(0);
  strip.width = middle(count - 1).right() - strip.left;
  if (!view.holds(strip)) return;
  const std::array<Plane, 3> planes = rgb_or_luma(view, strip);
  const size_t before = patches.size();
  for (int index = 0; index < count; ++index) {
    const Rect part = {middle(index).left - strip.left, 0, middle(index).width, strip.height};
    if (spread_of(planes[1].part(part)).deviation > kCovered) return patches.resize(before);
    const auto mean = [&](int plane) { return spread_of(planes[plane].part(part)).mean; };
    patches.push_back(
        {intended(index), view.frame().format.matrix.to_ycbcr({mean(0), mean(1), mean(2)})});
  }
}

template <class Area>
std::vector<double> read_column_of(CardView& view, const Placement& placement, int count,
                                   const Area& area) {
  std::vector<double> levels;
  for (int index = 0; index < count; ++index) {
    const Rect middle = placement.middle(area(index), kPatchShare, 2 * kPatchRows);
    if (!view.holds(middle)) return {};
    levels.push_back(spread_of(view.luma(middle)).mean);
  }
  return levels;
}

// How far an edge lies past `place`, by the area under it, which no linear filter changes. The
// first and the last sixth of the profile give its two levels.
std::optional<double> edge_offset(const std::vector<double>& profile, double place) {
  constexpr double kLeastStep = 6;  // Per cent.
  const ptrdiff_t flat = std::max<ptrdiff_t>(std::ssize(profile) / 6, 1);
  const double before = std::accumulate(profile.begin(), profile.begin() + flat, 0.0) / flat;
  const double after = std::accumulate(profile.end() - flat, profile.end(), 0.0) / flat;
  if (std::abs(after - before) < kLeastStep) return std::nullopt;
  double edge = 0;
  for (const double level : profile) edge += (after - level) / (after - before);
  return edge - place;
}

// `strips` cross the edge in its two halves, where it runs from one colour to the other and back.
std::optional<double> chroma_offset_in(CardView& view, const std::array<Rect, 2>& strips,
                                       bool downward, double edge) {
  std::array<std::vector<double>, 2> chroma;
  for (const Rect& strip : strips) {
    if (!view.holds(strip)) return std::nullopt;
    std::array<std::vector<double>, 3> rgb;
    const std::array<Plane, 3> planes = view.rgb(strip);
    for (int i = 0; i < 3; ++i)
      rgb[i] = column_means(downward ? planes[i].transposed() : planes[i]);
    const double sign = &strip == strips.data() ? 1 : -1;
    for (auto& profile : chroma) profile.resize(rgb[0].size());
    for (size_t i = 0; i < rgb[0].size(); ++i) {
      const YCbCr colour = view.frame().format.matrix.to_ycbcr({rgb[0][i], rgb[1][i], rgb[2][i]});
      chroma[0][i] += sign * colour.cb / 2;
      chroma[1][i] += sign * colour.cr / 2;
    }
  }
  std::optional<double> largest;
  for (const auto& profile : chroma) {
    const std::optional<double> offset =
        edge_offset(profile, edge - (downward ? strips[0].top : strips[0].left));
    if (offset && std::abs(*offset) >= std::abs(largest.value_or(0))) largest = offset;
  }
  return largest;
}

}  // namespace

std::vector<double> CardPatches::grey_curve() const {
  std::vector<double> curve;
  for (const ColourPatch& grey : greys) curve.push_back(grey.measured.luma);
  return curve;
}

CardPatches read_patches(CardView& view, const FoundCard& found) {
  const CardLayout layout(found.card);
  const Placement& placement = found.placement;
  CardPatches patches;
  read_row_of(
      view, placement, kCardGreys, [&](int step) { return layout.grey(step); },
      [](int step) {
        const double level = step * kCardGreyStep;
        return Rgb{level, level, level};
      },
      patches.greys);
  for (const int first : {0, kCardColours}) {
    read_row_of(
        view, placement, kCardColours, [&](int index) { return layout.colour(first + index); },
        [&](int index) { return layout.colour_of(first + index); }, patches.colours);
  }
  patches.shadows = read_column_of(view, placement, kCardShadows.size(),
                                   [&](int index) { return layout.shadow(index); });
  patches.highlights = read_column_of(view, placement, kCardHighlights.size(),
                                      [&](int index) { return layout.highlight(index); });
  return patches;
}

std::optional<ChromaShift> read_chroma_shift(CardView& view, const FoundCard& found) {
  constexpr double kMostReach = 15;  // In the coarser of the source's pixels and the view's.
  if (!view.has_colour() || found.placement.orientation.is_turned()) return std::nullopt;
  const CardLayout layout(found.card);
  const Placement& placement = found.placement;
  const Rect corner = layout.chroma_quarter(1, 1);
  const double x = placement.across.at(corner.left);
  const double y = placement.down.at(corner.top);
  const auto reach = [&](int pixels, const BitClock& clock) {
    return std::min(0.7 * pixels * clock.period, kMostReach * std::max(clock.period, 1.0));
  };
  const double wide = reach(corner.width, placement.across);
  const double high = reach(corner.height, placement.down);
  const auto level = [&](int row) {
    const Rect rows = placement.middle(layout.chroma_quarter(0, row), 0.4, kPatchRows);
    return rect_between(x - wide, rows.top, x + wide, rows.bottom());
  };
  const auto upright = [&](int column) {
    const Rect columns = placement.middle(layout.chroma_quarter(column, 0), 0.4);
    return rect_between(columns.left, y - high, columns.right(), y + high);
  };
  const std::optional<double> across = chroma_offset_in(view, {level(0), level(1)}, false, x);
  const std::optional<double> down = chroma_offset_in(view, {upright(0), upright(1)}, true, y);
  if (!across || !down) return std::nullopt;
  // The view repeats a chroma line for each of its rows, as if it lay in their middle.
  const Format& format = view.frame().format;
  const double middle = ((1 << format.layout->h_sub[1]) - 1) / 2.0;
  return ChromaShift{*across, *down + chroma_offset_down(format) - middle};
}

std::optional<int> read_effective_bits(CardView& view, const FoundCard& found, int most) {
  constexpr int kFewestBits = 5;    // The ramp must cross several of their steps.
  constexpr int kMostBits = 12;     // And have several pixels to each.
  constexpr double kOnCodes = 0.7;  // 1 if every sample is on one, and about 0 by chance.
  constexpr int kSamplesInRow = 400;
  const Rect area = found.placement.middle(CardLayout(found.card).ramp(), 0.98, 2 * kPatchRows);
  const Rect rows = found.placement.middle(CardLayout(found.card).ramp(), 0.5, 2 * kPatchRows);
  const Rect strip = {area.left, rows.top, area.width, rows.height};
  if (!view.holds(strip)) return std::nullopt;
  const Plane ramp = view.luma(strip);
  std::vector<float> levels;
  for (int x = 0; x < ramp.width; x += 1 + ramp.width / kSamplesInRow)
    levels.push_back(ramp.at(x, x % ramp.height));
  const auto [low, high] = std::minmax_element(levels.begin(), levels.end());
  if (*high - *low < kCardRampRise / 2) return std::nullopt;

  for (int bits = kFewestBits; bits < std::min(most, kMostBits + 1); ++bits) {
    for (const double codes :
         {luma_scale(bits, Range::limited).span, luma_scale(bits, Range::full).span}) {
      std::complex<float> sum;
      for (const float level : levels)
        sum += std::polar(1.0F, static_cast<float>(kTurn * codes / 100) * level);
      if (std::abs(sum) > kOnCodes * levels.size()) return bits;
    }
  }
  return most;
}

}  // namespace testsignal

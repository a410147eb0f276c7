#include "common/card/reading/finder.h"

#include "common/readers/fit.h"
#include "common/readers/profile.h"

namespace testsignal {
namespace {

constexpr int kThumbnailSize = 400;  // The shorter side has at least this, or all that there is.
constexpr double kLeastEdge = 8;     // Per cent.

constexpr Orientation kOtherWays[] = {
    {false, true, false}, {false, false, true}, {false, true, true}, {true, false, false},
    {true, true, false},  {true, false, true},  {true, true, true},  {false, false, false, true}};

// Follows edges that rise and fall in turn, each from where the ones before it lead.
class EdgeFollower {
 public:
  // Edges are `pitch` pixels of the source apart.
  EdgeFollower(Profile profile, BitClock rough, double pitch)
      : profile_(std::move(profile)), clock_(rough), pitch_(pitch) {}

  void take(int source_pixel, bool rises) {
    constexpr size_t kEnoughToLead = 4;
    const double place = clock_.at(source_pixel);
    const double reach = pitch_ * clock_.period / 2;
    if (reach < 0.5 || place < reach || place + reach > std::ssize(profile_)) return;
    const double rise =
        value_at(profile_, place + reach - 0.5) - value_at(profile_, place - reach - 0.5);
    if ((rises ? rise : -rise) < kLeastEdge) return;
    edges_.emplace_back(source_pixel, edge_near(profile_, place, reach));
    fit_.add(edges_.back().first, edges_.back().second);
    if (edges_.size() >= kEnoughToLead) clock_ = fit_.clock();
  }

  // Nothing unless so many edges were found, and they keep to it.
  std::optional<BitClock> clock(size_t least) const {
    double squares = 0;
    for (const auto& [source, seen] : edges_) squares += std::pow(clock_.at(source) - seen, 2);
    const bool fits = edges_.size() >= least && clock_.period > 0 &&
                      std::sqrt(squares / edges_.size()) < 0.2 * pitch_ * clock_.period;
    return fits ? std::optional(clock_) : std::nullopt;
  }

 private:
  Profile profile_;
  BitClock clock_;
  double pitch_;
  ClockFit fit_;
  std::vector<std::pair<double, double>> edges_;
};

std::optional<BitClock> place_across(CardView& view, const CardLayout& layout,
                                     const Placement& rough) {
  Rect track = layout.mark();
  track.height = layout.mark_cell(0, 0).height;
  Rect strip = rough.middle(track, 0.4, 4);
  strip = view.clip({0, strip.top, view.width(), strip.height});
  if (!view.holds(strip)) return std::nullopt;
  EdgeFollower edges(column_means(view.luma(strip)), rough.across,
                     1.0 * track.width / kBlockColumns);
  for (int column = 1; column < kBlockColumns; ++column) {
    edges.take(layout.mark_cell(column, 0).left, column % 2 == 1);
  }
  return edges.clock(kBlockColumns / 2);
}

std::optional<BitClock> place_down(CardView& view, const CardLayout& layout, const Placement& rough,
                                   int side) {
  const Rect rung = rough.middle(layout.rung(side, 0), 0.5);
  const Rect strip = {rung.left, 0, rung.width, view.height()};
  if (!view.holds(strip)) return std::nullopt;
  EdgeFollower edges(column_means(view.luma(strip).transposed()), rough.down,
                     layout.height() * 2.0 / CardLayout::kRows);
  // Upward, from beside the mark.
  for (int index = kCardLadderRungs - 1; index > 0; --index) {
    edges.take(layout.rung(side, index).top, index % 2 == 0);
  }
  return edges.clock(kCardLadderRungs / 2);
}

BitClock from_cells(BitClock cells, int step, double first_unit, double unit_pixels) {
  return {cells.at(-first_unit) * step, cells.period * step / unit_pixels};
}

}  // namespace

std::optional<FoundCard> CardFinder::search_in(BlockReader& blocks, const Frame& frame, int step) {
  std::optional<CardDescription> card;
  const bool found = blocks.search(frame, [&](const Codeword& bytes) {
    const std::optional<DecodedDescription> decoded = decode_description(bytes);
    if (decoded && decoded->version > kCardVersion) unknown_version_ = decoded->version;
    if (decoded) card = decoded->card;
    return card.has_value();
  });
  if (!found) return std::nullopt;
  const BlockReader::Grid& grid = *blocks.grid();
  return FoundCard{
      *card,
      {{},
       from_cells(grid.columns, step, kCardMarkLeft, 1.0 * card->width / CardLayout::kColumns),
       from_cells(grid.rows, step, kCardMarkTop, 1.0 * card->height / CardLayout::kRows)}};
}

std::optional<FoundCard> CardFinder::search_other_ways(const Frame& frame) {
  const int step = std::max(1, std::min(frame.format.width, frame.format.height) / kThumbnailSize);
  const int width = frame.format.width / step;
  const int height = frame.format.height / step;
  LumaReader luma(frame.format);
  std::vector<float> row(frame.format.width);
  std::vector<uint8_t> thumbnail(static_cast<size_t>(width) * height);
  for (int y = 0; y < height; ++y) {
    luma.read_percent(frame, y * step + step / 2, row);
    for (int x = 0; x < width; ++x) {
      thumbnail[static_cast<size_t>(y) * width + x] =
          static_cast<uint8_t>(std::clamp(2.55F * row[x * step + step / 2], 0.0F, 255.0F));
    }
  }

  std::vector<uint8_t> turned(thumbnail.size());
  for (const Orientation way : kOtherWays) {
    const int columns = way.transposed ? height : width;
    const int rows = way.transposed ? width : height;
    Frame small;
    small.format.layout = gst_video_format_get_info(GST_VIDEO_FORMAT_GRAY8);
    small.format.width = columns;
    small.format.height = rows;
    small.format.range = Range::full;
    small.planes[0] = turned.data();
    small.strides[0] = columns;
    for (int y = 0; y < rows; ++y) {
      const size_t from_y = way.mirrored_down ? rows - 1 - y : y;
      for (int x = 0; x < columns; ++x) {
        const size_t from_x = way.mirrored_across ? columns - 1 - x : x;
        turned[static_cast<size_t>(y) * columns + x] =
            thumbnail[way.transposed ? from_x * width + from_y : from_y * width + from_x] ^
            (way.inverted ? 0xff : 0);
      }
    }
    BlockReader blocks(small.format);
    if (std::optional<FoundCard> found = search_in(blocks, small, step)) {
      // The thumbnail leaves out the last few pixels, which a mirror puts first.
      const int spare_across = (way.transposed ? frame.format.height : frame.format.width) % step;
      const int spare_down = (way.transposed ? frame.format.width : frame.format.height) % step;
      found->placement.across.origin += way.mirrored_across ? spare_across : 0;
      found->placement.down.origin += way.mirrored_down ? spare_down : 0;
      found->placement.orientation = way;
      return found;
    }
  }
  return std::nullopt;
}

std::optional<FoundCard> CardFinder::search(const Frame& frame, CardView& view, bool every_way) {
  std::optional<FoundCard> found = search_in(blocks_, frame, 1);
  if (!found && every_way) found = search_other_ways(frame);
  if (found) {
    view.look(frame, found->placement.orientation);
    refine_placement(view, *found);
  }
  return found;
}

std::optional<CardDescription> CardFinder::read_again(const Frame& frame) {
  if (!blocks_.grid()) return std::nullopt;
  const auto decoded = decode_description(blocks_.read_cells(frame, *blocks_.grid()));
  return decoded ? decoded->card : std::nullopt;
}

void refine_placement(CardView& view, FoundCard& found) {
  const CardLayout layout(found.card);
  Placement& placement = found.placement;
  const std::optional<BitClock> across = place_across(view, layout, placement);
  placement.across = across.value_or(placement.across);
  std::optional<BitClock> down = place_down(view, layout, placement, 0);
  if (!down) down = place_down(view, layout, placement, 1);
  placement.down = down.value_or(placement.down);
  found.is_precise = across && down;
}

}  // namespace testsignal

#include "common/readers/rp133/rp133_border.h"

#include "common/error.h"
#include "common/maths.h"
#include "common/readers/profile.h"

namespace testsignal {
namespace {

// The two edges that an axis runs between.
class Edges {
 public:
  Edges(const Plane& picture, const Rp133Axis& axis, const Rp133Axis& other, double ground,
        double line)
      : axis_(axis) {
    const Rect band = rect_between(0, other.centre - 0.9 * other.square, axis.size,
                                   other.centre + 0.9 * other.square);
    Profile shares = picture.holds(band) ? column_means(picture.part(band)) : Profile(axis.size);
    for (double& level : shares) level = (level - ground) / (line - ground);
    profiles_ = {shares, Profile(shares.rbegin(), shares.rend())};
  }

  // Whether the border shows somewhere in this place, at both.
  bool show(double inset, double width) const {
    return std::all_of(profiles_.begin(), profiles_.end(), [&](const Profile& edge) {
      const Samples samples(edge, inset - 0.5, inset + width + 0.5);
      return !std::all_of(edge.begin() + samples.first, edge.begin() + samples.end, is_ground);
    });
  }

  // Whether it starts at `inset` and is at least `width` wide, at both.
  bool start_at(int inset, int width) const {
    for (const int side : {0, 1}) {
      const Profile& edge = profiles_.at(side);
      const Samples samples(edge, inset, inset + width);
      if (std::any_of(edge.begin() + samples.first, edge.begin() + samples.end, is_ground))
        return false;
      // The crosshatch goes on outside the border.
      const double outside = side == 0 ? inset - 0.5 : axis_.size - inset + 0.5;
      const bool on_line = std::abs(std::remainder(outside - axis_.centre, axis_.square)) < 3;
      if (samples.first > 0 && !on_line && edge[samples.first - 1] > 1 - kLit) return false;
    }
    return true;
  }

 private:
  static constexpr double kLit = 0.3;
  // What a mark hides is neither ground nor lit.
  static bool is_ground(double share) { return share <= kLit; }

  Rp133Axis axis_;
  std::array<Profile, 2> profiles_;  // From 0 for the ground to 1 for a line, counted inwards.
};

Edges sides_of(const Rp133Border& border) {
  return {border.picture, border.place.across, border.place.down, border.ground, border.line};
}

Edges ends_of(const Rp133Border& border) {
  return {border.picture.transposed(), border.place.down, border.place.across, border.ground,
          border.line};
}

}  // namespace

bool Rp133Border::is_whole() const {
  const Rp133Sizes& sizes = rp133_model().sizes;
  const auto whole = [&](const Rp133Axis& axis, const Edges& edges) {
    const double scale = axis.square / sizes.square;
    return std::abs(axis.centre - axis.size / 2.0) < 1 + axis.square / 30 &&
           axis.size > 0.995 * sizes.matrix * scale * (&axis == &place.down ? 1 : 0.7) &&
           edges.show(sizes.border_inset * scale, sizes.border_width * scale);
  };
  return whole(place.across, sides_of(*this)) && whole(place.down, ends_of(*this));
}

bool Rp133Border::is_exact(const Format& format) const {
  const auto has_squares_of = [&](int matrix) {
    const int listed = rp133_sizes(matrix).square;
    return place.down.square > std::min(listed, matrix / 10) - 0.5 &&
           place.down.square < nearest(matrix / 10.0) + 0.5;
  };
  // The caps' pixel aspect ratio may not be the source's. Then only the squares tell.
  const double aspect = format.pixel_aspect.value();
  if (std::abs(place.across.square * aspect - place.down.square) > 1.5)
    return has_squares_of(format.height);
  int matrix = 0;
  try {
    matrix = rp133_layout(format).sizes.matrix;
  } catch (const Error&) {
    matrix = format.height;  // Smaller than ours can be.
  }
  if (!has_squares_of(matrix) && !has_squares_of(format.height)) return false;

  const Edges ends = ends_of(*this);
  const Edges sides = sides_of(*this);
  const auto columns = [&](int rows) { return std::max(1, nearest(rows / aspect)); };
  for (const int size : {matrix, format.height}) {
    const int width = std::max(size / 200, 2);  // §3.11
    for (const int inset : {size / 100, std::max((size + 99) / 100, 2)}) {
      if (ends.start_at(inset, width) && sides.start_at(columns(inset), columns(width)))
        return true;
    }
  }
  return false;
}

}  // namespace testsignal

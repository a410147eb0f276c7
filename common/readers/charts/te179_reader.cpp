#include "common/readers/charts/te179_reader.h"

#include "common/patterns/charts/te179.h"
#include "common/readers/fit.h"
#include "common/readers/profile.h"
#include "common/readers/rgb_strip.h"

namespace testsignal {
namespace {

constexpr int kMarks = kTe179Columns * kTe179Rows;
constexpr double kLeastContrast = 8;  // Per cent.
// The rows that are read each side of a mark's centre, in picture heights. The rest of the arms'
// reach is room for a channel that is out of place.
constexpr double kHalfSpan = 0.6 * kTe179ArmReach;

// The middle of an arm, in pixels from the picture's corner.
struct Arm {
  double x, y;
  double slope;  // Columns per row.

  double x_at(double row) const { return x + slope * (row - y); }
};

struct Mark {
  std::array<Arm, 2> arms;  // Left and right.
  int top, bottom;          // The rows to read.
  double half_window;       // In columns.
  int number;               // Row by row, from 0.
};

// The two longest dark stretches of a row, from left to right.
std::optional<std::array<Run, 2>> arms_in_row(const Plane& cell, int y) {
  Profile row = column_means(cell.part({0, y - 1, cell.width, 3}));
  const auto hidden = [](double level) { return std::isnan(level); };
  Profile visible = row;
  std::erase_if(visible, hidden);
  if (visible.empty()) return std::nullopt;
  const double ground = median(visible);
  std::replace_if(row.begin(), row.end(), hidden, ground);
  const double darkest = *std::min_element(row.begin(), row.end());
  if (ground - darkest < kLeastContrast) return std::nullopt;
  const std::vector<Run> runs = runs_beyond(row, (ground + darkest) / 2, Polarity::dark);
  if (runs.size() < 2 || runs[1].length() < 0.6 * runs[0].length()) return std::nullopt;
  if (runs.size() > 2 && runs[2].length() > 0.5 * runs[1].length()) return std::nullopt;
  return runs[0].start < runs[1].start ? std::array{runs[0], runs[1]}
                                       : std::array{runs[1], runs[0]};
}

// Whether timecode lies over what is read of a mark.
bool is_hidden(const Plane& picture, int column, int row, double columns_per_height) {
  const ChartPoint place = te179_mark_centre(1, column, row);
  const double x = (place.x + 0.5) * picture.width;
  const double y = (place.y + 0.5) * picture.height;
  const double across = 2 * kTe179ArmOffset * columns_per_height + 4;
  const double down = kHalfSpan * picture.height + 2;
  return picture.hides(rect_between(x - across, y - down, x + across, y + down));
}

// Two level lines through the mark give its arms, whatever the chain did to its width.
std::optional<Mark> find_mark(const Plane& picture, int column, int row) {
  const int left = column * picture.width / kTe179Columns;
  const Plane cell = picture.part({left, 0, picture.width / kTe179Columns, picture.height});
  const double nominal_y = (te179_mark_centre(1, column, row).y + 0.5) * picture.height;
  const int upper_y = nearest(nominal_y - kTe179ArmReach / 3 * picture.height - 0.5);
  const int lower_y = nearest(nominal_y + kTe179ArmReach / 3 * picture.height - 0.5);
  const auto upper = arms_in_row(cell, upper_y);
  const auto lower = arms_in_row(cell, lower_y);
  if (!upper || !lower) return std::nullopt;

  Mark mark{};
  mark.number = row * kTe179Columns + column;
  double width = 0;
  for (const int side : {0, 1}) {
    const double x = (*upper)[side].middle();
    mark.arms[side] = {left + x, upper_y + 0.5,
                       ((*lower)[side].middle() - x) / (lower_y - upper_y)};
    width += ((*upper)[side].length() + (*lower)[side].length()) / 4;
  }
  const auto [left_arm, right_arm] = mark.arms;
  const double slope = (left_arm.slope - right_arm.slope) / 2;
  if (slope < 0.2 || std::abs(left_arm.slope + right_arm.slope) > slope / 2) return std::nullopt;
  const double thickness = width / slope / picture.height / kTe179ArmWidth;
  if (thickness < 0.6 || thickness > 1.8) return std::nullopt;

  const double apex_y = left_arm.y + (right_arm.x - left_arm.x) / (2 * slope);
  const double centre_y = apex_y - kTe179ArmOffset * picture.height;
  if (std::abs(centre_y - nominal_y) > kTe179ArmReach * picture.height) return std::nullopt;

  // Subsampled chroma leaves a trace of each channel in the others, so the window takes in all
  // three, blurred.
  const double arm_columns = kTe179ArmWidth * picture.height * slope;
  mark.half_window = std::min(arm_columns / 2 + std::max(arm_columns / 2, 11.0), 2 * arm_columns);
  // The arms close in downwards, and sooner in a channel that lies high. The rows end before one
  // arm comes into the other's window.
  constexpr double kSpareRows = 5;
  const double clear_y = apex_y - kSpareRows - (mark.half_window + arm_columns / 2) / (2 * slope);
  mark.top = nearest(centre_y - kHalfSpan * picture.height);
  mark.bottom = nearest(std::clamp(clear_y, centre_y, centre_y + kHalfSpan * picture.height));
  return mark;
}

// One channel of the rows about a row of marks.
struct Channel {
  Plane strip;
  int top;

  // The data sheet takes the mean of an arm's two edges. For an arm of any sharpness that is its
  // centre of darkness, which subsampled chroma does not move. This gives how far it lies to the
  // right of `arm`, over the rows from `first` to `end`.
  std::optional<double> offset(const Arm& arm, int first, int end, double half_window) const {
    constexpr int kMostTurns = 12;
    constexpr double kSettled = 0.002;
    double shift = 0;
    for (int turn = 0; turn < kMostTurns && std::abs(shift) < 2 * half_window; ++turn) {
      double weights = 0, levels = 0, distances = 0, moment = 0, rim = 0;
      for (int y = first; y < end; ++y) {
        const double middle = arm.x_at(y + 0.5) + shift - 0.5;
        if (middle - half_window < 1 || middle + half_window > strip.width - 2) return std::nullopt;
        for (int x = static_cast<int>(middle - half_window); x < middle + half_window + 1; ++x) {
          const double weight = std::clamp(half_window + 0.5 - std::abs(x - middle), 0.0, 1.0);
          const double level = strip.at(x, y - top);
          weights += weight;
          levels += weight * level;
          distances += weight * (x - middle);
          moment += weight * level * (x - middle);
        }
        rim += (strip.between(middle - half_window, y - top) +
                strip.between(middle + half_window, y - top)) /
               2;
      }
      const double ground = rim / (end - first);
      const double darkness = ground * weights - levels;
      if (darkness < kLeastContrast / 3 * weights) return std::nullopt;
      const double step = (ground * distances - moment) / darkness;
      shift += step;
      if (std::abs(step) < kSettled) return shift;
    }
    return std::nullopt;
  }
};

// Takes the arms from the green channel, over all the mark's rows.
bool align_to_green(const Channel& green, Mark& mark) {
  const int middle = (mark.top + mark.bottom) / 2;
  const double upper_y = (mark.top + middle) / 2.0;
  const double lower_y = (middle + mark.bottom) / 2.0;
  for (Arm& arm : mark.arms) {
    const auto upper = green.offset(arm, mark.top, middle, mark.half_window);
    const auto lower = green.offset(arm, middle, mark.bottom, mark.half_window);
    if (!upper || !lower) return false;
    arm = {arm.x_at(upper_y) + *upper, upper_y,
           arm.slope + (*lower - *upper) / (lower_y - upper_y)};
  }
  return mark.arms[0].slope > 0 && mark.arms[1].slope < 0;
}

// The data sheet's ΔH and ΔV, from the offsets A and B of the two arms, in pixels. Its equations
// are for slopes of 1 and -1. A channel that leads lies to the left, or higher, and is negative.
std::optional<ChartPoint> shift_of(const Channel& channel, const Mark& mark) {
  const auto [left, right] = mark.arms;
  const auto a = channel.offset(left, mark.top, mark.bottom, mark.half_window);
  const auto b = channel.offset(right, mark.top, mark.bottom, mark.half_window);
  if (!a || !b) return std::nullopt;
  const double down = (*b - *a) / (left.slope - right.slope);
  return ChartPoint{*a + left.slope * down, down};
}

struct MarkShifts {
  bool in_green = false;
  std::array<std::optional<ChartPoint>, 3> of_component;  // Red and blue, where they were found.
};

// Sets the shifts of one row's marks, by their numbers.
void read_row(RgbStrip& strip, const Frame& frame, const Rect& area, const Team& team,
              std::span<Mark> marks, std::span<MarkShifts> shifts) {
  if (marks.empty()) return;
  int top = area.height;
  int bottom = 0;
  for (const Mark& mark : marks) {
    top = std::min(top, mark.top);
    bottom = std::max(bottom, mark.bottom);
  }
  const auto planes =
      strip.read(frame, {area.left, area.top + top, area.width, bottom - top}, team);
  team.each(static_cast<int>(marks.size()), [&](int index) {
    Mark& mark = marks[index];
    MarkShifts& found = shifts[mark.number];
    found.in_green = align_to_green({planes[1], top}, mark);
    if (!found.in_green) return;
    for (const int component : {0, 2})
      found.of_component.at(component) = shift_of({planes.at(component), top}, mark);
  });
}

// One colour's errors at every mark, row by row, in per cent of the height. Not a number where
// a mark was not read.
struct Errors {
  const char* colour;
  int component;
  std::vector<double> horizontal = std::vector<double>(kMarks, NAN);
  std::vector<double> vertical = horizontal;
  int lost = 0;
};

void report(const std::string& name, const std::vector<double>& errors, const char* colour,
            const std::array<const char*, 2>& ways, const Te179Limits& limits, Finding& finding) {
  const auto worst = std::max_element(errors.begin(), errors.end(), [](double a, double b) {
    return std::isnan(a) || std::abs(a) < std::abs(b);
  });
  const auto mark = static_cast<int>(worst - errors.begin());
  const std::string position = text("%d-%d", mark % kTe179Columns + 1, mark / kTe179Columns + 1);
  finding.values.set(name, *worst);
  finding.values.set(name + "-position", position);
  finding.values.set(name + "-marks", errors);
  if (std::abs(*worst) > limits.max_misregistration) {
    finding.violate(
        Fault::misregistered,
        text("%s lies %s green: %s is %+.3f %% at mark %s, past max-misregistration %g", colour,
             ways[*worst > 0], name.c_str(), *worst, position.c_str(), limits.max_misregistration));
  }
}

}  // namespace

Finding read_te179(const Frame& frame, const Plane& luma, const Rect& area,
                   const Te179Limits& limits) {
  constexpr int kSmallest = 160;  // An arm is then three pixels wide.
  const double columns_per_height = area.height / frame.format.pixel_aspect.value();
  std::vector<Mark> marks;
  size_t hidden = 0;
  for (int i = 0; i < kMarks && std::min(area.width, area.height) >= kSmallest; ++i) {
    const int column = i % kTe179Columns;
    const int row = i / kTe179Columns;
    if (is_hidden(luma.part(area), column, row, columns_per_height)) {
      ++hidden;
    } else if (const auto mark = find_mark(luma.part(area), column, row)) {
      marks.push_back(*mark);
    }
  }
  if (marks.size() < kMarks / 2) return Finding::missing("no TE179 chart found");
  if (marks.size() + hidden < kMarks) {
    return Finding::missing(
        text("no whole TE179 chart found: only %zu of its %d marks", marks.size(), kMarks));
  }
  Finding finding;
  if (frame.format.is_grey()) {
    finding.violate(Fault::no_chroma,
                    "the picture is in a grey format, so it has no red and blue to compare");
    return finding;
  }

  std::array<Errors, 2> colours = {Errors{"red", 0}, Errors{"blue", 2}};
  std::array<std::vector<Mark>, kTe179Rows> rows;
  for (const Mark& mark : marks) rows.at(mark.number / kTe179Columns).push_back(mark);
  std::vector<MarkShifts> shifts(kMarks);
  RgbStrip strip(frame.format);
  for (std::vector<Mark>& row : rows) read_row(strip, frame, area, luma.team, row, shifts);
  for (const Mark& mark : marks) {
    const MarkShifts& found = shifts[mark.number];
    if (!found.in_green) return Finding::missing("no TE179 chart found in the green channel");
    for (Errors& errors : colours) {
      if (const auto& shift = found.of_component.at(errors.component)) {
        errors.horizontal[mark.number] = 100 * shift->x / columns_per_height;
        errors.vertical[mark.number] = 100 * shift->y / area.height;
      } else {
        ++errors.lost;
      }
    }
  }
  for (const auto& [colour, component, horizontal, vertical, lost] : colours) {
    if (lost > 0) {
      finding.violate(
          Fault::misregistered,
          text("%s is missing, or far out of place, at %d of the %d marks", colour, lost, kMarks));
      continue;
    }
    report(std::string(colour) + "-h", horizontal, colour, {"left of", "right of"}, limits,
           finding);
    report(std::string(colour) + "-v", vertical, colour, {"above", "below"}, limits, finding);
  }
  return finding;
}

}  // namespace testsignal

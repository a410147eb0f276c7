#include "common/scope/waveform/picture_view.h"

#include "common/scope/layout.h"
#include "common/scope/waveform/outliers.h"

namespace testsignal {
namespace {

constexpr uint8_t kMarkClippedHigh = 4;
constexpr uint8_t kMarkClippedLow = 8;
constexpr float kWhiteGrey = 220;  // Leaves room to see what lies above white.

Rect fitted(const Rect& area, double aspect) {
  const auto width = static_cast<int>(std::clamp<double>(area.height * aspect, 1, area.width));
  const auto height = static_cast<int>(std::clamp<double>(area.width / aspect, 1, area.height));
  return {area.left + (area.width - width) / 2, area.top + (area.height - height) / 2, width,
          height};
}

// The first of `inputs` things that lie behind output `index` of `outputs`.
int first_behind(int index, int outputs, int inputs) {
  return static_cast<int>(int64_t{index} * inputs / outputs);
}

// Clipped areas are hatched in two shades, so that they do not pass for a colour of the picture.
Colour highlight(uint8_t marks, bool hatch) {
  if ((marks & kMarkAbove) != 0) return colours::kAlarm;
  if ((marks & kMarkBelow) != 0) return colours::kBelow;
  const Colour colour =
      (marks & kMarkClippedHigh) != 0 ? colours::kClippedWhite : colours::kClippedBlack;
  return hatch ? (colour >> 1 & 0x7f7f7f) | 0xff000000 : colour;
}

// The lines from the top of the picture down, with their marks, read a batch at a time.
class MarkedLines {
 public:
  MarkedLines(const ScopeSignal& signal, const LevelSettings& settings)
      : signal_(signal),
        filter_(design_level_filter(settings.filter, signal.timing.sample_rate_hz)),
        limits_(tally_limits(settings, signal.scale)),
        delay_(
            static_cast<int>(std::clamp<double>(filter_.delay() + 0.5, 0, signal.timing.samples))),
        stride_(signal.timing.samples + delay_),
        lines_(signal.timing.lines()),
        marks_(static_cast<size_t>(kTallyRows) * stride_) {
    const ScopeTiming& timing = signal.timing;
    const bool woven = timing.field_lines[0] > 0 && timing.field_lines[1] > 0;
    const int upper_field = timing.first_number[0] < timing.first_number[1] ? 0 : 1;
    for (const ScopeLine& line : signal.lines) {
      lines_[woven ? 2 * line.position + (line.field ^ upper_field) : line.position] = &line;
    }
    // A field on its own fills the rows of the other.
    for (size_t y = 0; woven && y + 1 < lines_.size(); y += 2) {
      if (lines_[y] == nullptr) lines_[y] = lines_[y + 1];
      if (lines_[y + 1] == nullptr) lines_[y + 1] = lines_[y];
    }
  }

  // Adds row `y` to the sums and marks of each column. False if the signal has no such row.
  bool add(int y, uint32_t* sums, uint8_t* marks) {
    if (lines_[y] == nullptr) return false;
    if (y / kTallyRows != batch_) load(y / kTallyRows);
    const CodeRow& row = rows_[y % kTallyRows];
    if (row.wide != nullptr) {
      add(row.wide, y, sums, marks);
    } else {
      add(row.narrow, y, sums, marks);
    }
    return true;
  }

 private:
  void load(int batch) {
    batch_ = batch;
    std::fill(marks_.begin(), marks_.end(), 0);
    const int first = signal_.measured_first - signal_.settling;
    const int end = std::min(signal_.measured_end + (signal_.is_composite() ? delay_ : 0),
                             signal_.timing.samples);
    std::vector<CodeRow> measured;
    std::vector<uint8_t*> marks;
    for (int i = 0; i < kTallyRows && batch * kTallyRows + i < std::ssize(lines_); ++i) {
      const ScopeLine* line = lines_[batch * kTallyRows + i];
      if (line == nullptr) continue;
      rows_[i] = signal_.read(line->row, i);
      if (!line->measured || end <= first) continue;
      measured.push_back(rows_[i].part(first, end - first));
      marks.push_back(&marks_[i * stride_ + first]);
    }
    mark_outliers(measured, filter_, limits_, marks.data());
  }

  template <class Sample>
  void add(const Sample* codes, int y, uint32_t* __restrict sums, uint8_t* __restrict marks) const {
    const ScopeLine& line = *lines_[y];
    const int samples = signal_.timing.samples;
    for (int x = 0; x < samples; ++x) sums[x] += codes[x];
    const int first = signal_.measured_first;
    const int end = signal_.measured_end;
    if (!line.measured || end <= first) return;

    // The filter's answer comes late, and is moved back over its cause.
    const uint8_t* outliers = &marks_[y % kTallyRows * stride_];
    if (!signal_.is_composite()) {
      for (int x = first; x < first + delay_; ++x) marks[first] |= outliers[x];
    }
    // Component video that sits on white or black has most likely been clipped there.
    const auto ceiling = static_cast<Sample>(line.ceiling);
    const auto floor = static_cast<Sample>(line.floor);
    const Sample white = signal_.is_composite() ? ceiling : limits_.white;
    const Sample black = signal_.is_composite() ? floor : limits_.black;
    outliers += delay_;
    for (int x = first; x < end; ++x) {
      const bool high = (codes[x] == white) | (codes[x] >= ceiling);
      const bool low = (codes[x] == black) | (codes[x] <= floor);
      marks[x] |= outliers[x] | (high ? kMarkClippedHigh : 0) | (low ? kMarkClippedLow : 0);
    }
  }

  const ScopeSignal& signal_;
  LevelFilter filter_;
  TallyLimits limits_;
  int delay_;
  int stride_;
  std::vector<const ScopeLine*> lines_;
  int batch_ = -1;
  std::array<CodeRow, kTallyRows> rows_;
  std::vector<uint8_t> marks_;
};

}  // namespace

void paint_picture(const Screen& screen, const Rect& area, const ScopeSignal& signal,
                   const LevelSettings& settings) {
  const Rect picture = fitted(area, signal.display_aspect);
  const int samples = signal.timing.samples;
  const int rows = signal.timing.lines();
  const int hatch = std::max(3, area.height / 120);
  const auto black = static_cast<float>(signal.scale.zero);
  const auto grey_per_code = static_cast<float>(kWhiteGrey / signal.scale.span);
  MarkedLines lines(signal, settings);
  std::vector<uint32_t> sums(samples);
  std::vector<uint8_t> marks(samples);
  std::vector<int> firsts(picture.width + 1);
  for (int x = 0; x <= picture.width; ++x) firsts[x] = first_behind(x, picture.width, samples);

  for (int y = 0; y < picture.height; ++y) {
    std::fill(sums.begin(), sums.end(), 0);
    std::fill(marks.begin(), marks.end(), 0);
    const int first_row = first_behind(y, picture.height, rows);
    const int end_row = std::max(first_behind(y + 1, picture.height, rows), first_row + 1);
    int added = 0;
    for (int row = first_row; row < end_row; ++row)
      added += lines.add(row, sums.data(), marks.data());

    uint32_t* pixels = screen.row(picture.top + y) + picture.left;
    for (int x = 0; x < picture.width && added > 0; ++x) {
      const int end = std::max(firsts[x + 1], firsts[x] + 1);
      int64_t sum = 0;
      uint8_t any = 0;
      for (int i = firsts[x]; i < end; ++i) sum += sums[i], any |= marks[i];
      if (any != 0) {
        pixels[x] = highlight(any, (x + y) / hatch % 2 != 0);
        continue;
      }
      const float mean = static_cast<float>(sum) / static_cast<float>(added * (end - firsts[x]));
      const float grey = std::clamp((mean - black) * grey_per_code + 0.5F, 0.0F, 255.0F);
      pixels[x] = 0xff000000 | static_cast<uint32_t>(grey) * 0x010101;
    }
  }
}

}  // namespace testsignal

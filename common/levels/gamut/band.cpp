#include "common/levels/gamut/band.h"

#include <bit>
#include <map>

namespace testsignal {
namespace {

using Weights = std::map<int, double>;  // By the number of a sample or a line.

// Adds the two whole numbers about `place`, each by its nearness. `name` numbers them anew.
template <class Name>
void interpolate(Weights& weights, double place, double weight, const Name& name) {
  const double before = std::floor(place);
  weights[name(static_cast<int>(before))] += weight * (1 - (place - before));
  if (place > before) weights[name(static_cast<int>(before) + 1)] += weight * (place - before);
}

// The samples of a plane that make up pixel `x`, as if the plane had no ends.
Weights weights_across(int x, int across, double offset, Smoothing smoothing) {
  Weights weights;
  const int reach = smoothing == Smoothing::r103 ? 3 : 0;
  for (int step = -reach; step <= reach; ++step) {
    interpolate(weights, (x + step - offset) / across,
                reach == 0 ? 1 : kR103Across[step + reach] / 16.0,
                [](int sample) { return sample; });
  }
  return weights;
}

// The lines of one plane, numbered as in the whole picture that the frame may be a crop of.
class PlaneLines {
 public:
  PlaneLines(const Frame& frame, int component)
      : frame_(frame),
        fields_(frame.format.scan == Scan::progressive ? 1 : 2),
        down_(1 << frame.format.layout->h_sub[component]),
        offset_(component > 0 ? chroma_offset_down(frame.format) : 0) {
    for (int y = frame.format.height - 1; y >= 0; --y) {
      const int line = frame.format.plane_row(component, frame.top + y);
      if (component == 0 || line < frame.chroma_lines) row_of_line_[line] = y;
    }
    if (row_of_line_.empty()) row_of_line_[0] = 0;
  }

  // The rows of the picture whose lines make up row `y`, with their weights.
  std::vector<std::pair<int, double>> mix(int y, Smoothing smoothing) const {
    const auto neighbour = [&](int row) {
      return row >= 0 && row < frame_.format.height ? row : y;
    };
    std::vector<std::pair<int, double>> rows = {{y, 1}};
    if (smoothing == Smoothing::r103) {
      rows = {{neighbour(y - fields_), 0.25}, {y, 0.5}, {neighbour(y + fields_), 0.25}};
    }
    if (down_ == 1) return rows;
    // The fields' chroma lines lie where a progressive frame's would.
    const int field = (frame_.top + y) % fields_;
    Weights weights;
    for (const auto& [row, weight] : rows) {
      interpolate(weights, ((frame_.top + row - offset_) / down_ - field) / fields_, weight,
                  [&](int line) { return nearest_row(line * fields_ + field); });
    }
    return {weights.begin(), weights.end()};
  }

 private:
  int nearest_row(int line) const {
    const int first = row_of_line_.begin()->first;
    const int last = row_of_line_.rbegin()->first;
    while (line < first) line += fields_;
    while (line > last) line -= fields_;
    return row_of_line_.lower_bound(line)->second;
  }

  const Frame& frame_;
  int fields_;
  int down_;
  double offset_;
  std::map<int, int> row_of_line_;
};

// One component of a row, for every pixel.
std::vector<double> decode_plane(const Band& band, int component, int row) {
  const Decoding& decoding = *band.decoding;
  const BandPlane& plane = band.planes[component];
  std::vector<double> pixels(band.width);
  if (plane.lines.empty()) return pixels;

  const RowMix& mix = plane.rows[row];
  std::vector<double> samples(plane.lines[0].size, -decoding.scales[component].zero);
  for (size_t i = 0; i < mix.lines.size(); ++i) {
    const CodeRow& line = plane.lines[mix.lines[i]];
    for (int x = 0; x < line.size; ++x) samples[x] += double{mix.weights[i]} * line[x];
  }
  const int across = component > 0 ? decoding.across : 1;
  const int last = static_cast<int>(samples.size()) - 1;
  for (int phase = 0; phase < across; ++phase) {
    const double offset = component > 0 ? decoding.offset : 0;
    for (const auto& [step, weight] : weights_across(phase, across, offset, decoding.smoothing)) {
      for (int x = phase, sample = step; x < band.width; x += across, ++sample) {
        pixels[x] += weight * samples[std::clamp(sample, 0, last)];
      }
    }
  }
  const double gain = decoding.scales[0].span / decoding.scales[component].span;
  for (double& pixel : pixels) pixel *= gain;
  return pixels;
}

}  // namespace

Decoding::Decoding(const Frame& frame, Smoothing smooth)
    : smoothing(smooth),
      rgb(frame.format.is_rgb()),
      matrix(frame.format.matrix),
      across(1 << frame.format.layout->w_sub[1]),
      offset(chroma_offset(frame.format) - frame.left % across) {
  const Format& format = frame.format;
  for (int i = 0; i < 3; ++i) scales[i] = format.scale(format.is_grey() ? 0 : i);
  suits_vectors = std::endian::native == std::endian::little && across <= 2 && format.width >= 32 &&
                  (!rgb || scales[0].span == scales[1].span);
  for (int phase = 0; phase < 2 && across == 2; ++phase) {
    for (const auto& [step, weight] : weights_across(phase, across, offset, smoothing)) {
      if (std::abs(step) > (smoothing == Smoothing::r103 ? 2 : 1)) {
        suits_vectors = false;
      } else {
        chroma_taps[phase][step + 2] = static_cast<float>(weight);
      }
    }
  }
}

BandReader::BandReader(const Format& format) {
  for (int i = 0; i < (format.is_grey() ? 1 : 3); ++i) readers_.emplace_back(format, i);
}

std::vector<BandReader::Recipe> BandReader::recipes_for(const Frame& frame, int component,
                                                        Smoothing smoothing) {
  const PlaneLines lines(frame, component);
  std::vector<Recipe> recipes(bands_in(frame.format.height));
  for (int y = 0; y < frame.format.height; ++y) {
    Recipe& recipe = recipes[y / kBandRows];
    RowMix& mix = recipe.mixes[y % kBandRows];
    const auto parts = lines.mix(y, smoothing);
    for (size_t i = 0; i < mix.lines.size(); ++i) {
      const auto [row, weight] = i < parts.size() ? parts[i] : std::pair(parts[0].first, 0.0);
      const auto known = std::find(recipe.rows.begin(), recipe.rows.end(), row);
      mix.lines[i] = static_cast<int>(known - recipe.rows.begin());
      mix.weights[i] = static_cast<float>(weight);
      if (known == recipe.rows.end()) recipe.rows.push_back(row);
    }
  }
  return recipes;
}

const Band& BandReader::read(const Frame& frame, const Decoding& decoding, int index) {
  const Format& format = frame.format;
  if (const Shape shape = {frame.top, format.height, format.scan, decoding.smoothing};
      shape != shape_) {
    for (int i = 0; i < 2; ++i) recipes_[i] = recipes_for(frame, i, decoding.smoothing);
    shape_ = shape;
  }
  band_.decoding = &decoding;
  band_.top = index * kBandRows;
  band_.rows = std::min(kBandRows, format.height - band_.top);
  band_.width = format.width;
  for (size_t component = 0; component < readers_.size(); ++component) {
    const Recipe& recipe = recipes_[component > 0 ? 1 : 0][index];
    BandPlane& plane = band_.planes[component];
    plane.rows = recipe.mixes;
    plane.lines.clear();
    for (const int row : recipe.rows) {
      plane.lines.push_back(
          readers_[component].row(frame, row, static_cast<int>(plane.lines.size())));
    }
  }
  return band_;
}

std::vector<DecodedPixel> decode_row(const Band& band, int row) {
  const std::array planes = {decode_plane(band, 0, row), decode_plane(band, 1, row),
                             decode_plane(band, 2, row)};
  const Matrix& matrix = band.decoding->matrix;
  std::vector<DecodedPixel> pixels(band.width);
  for (int x = 0; x < band.width; ++x) {
    const Rgb coded = {planes[0][x], planes[1][x], planes[2][x]};
    pixels[x] = band.decoding->rgb
                    ? DecodedPixel{matrix.to_ycbcr(coded).luma, coded}
                    : DecodedPixel{coded.red, matrix.to_rgb(coded.red, coded.green, coded.blue)};
  }
  return pixels;
}

}  // namespace testsignal

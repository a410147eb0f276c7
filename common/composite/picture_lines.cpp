#include "common/composite/picture_lines.h"

#include <optional>

namespace testsignal {
namespace {

// ITU-R BT.601.
constexpr double kDigitalRateHz = 13.5e6;
constexpr int kDigitalWidth = 720;

// Luma keeps all that both sample rates can hold. Chroma loses less than 2 dB at 1.3 MHz and more
// than 20 dB at 3.6 MHz, which suits both standards.
constexpr int kLumaLobes = 12;
constexpr int kChromaLobes = 3;
constexpr double kChromaCutoffHz = 1.9e6;

// Where a component's bytes can be blended straight from the frame, how they lie in it.
std::optional<BytePacking> packing_of(const Frame& frame, int component) {
  const Format& format = frame.format;
  if (storage_of(format) != Storage::bytes) return {};
  const int step = format.layout->pixel_stride[component];
  const int offset = sample_offset(format, component);
  if (step == 1) return BytePacking{};
  const bool suits = (step == 2 || step == 4) && offset < step &&
                     format.samples(component, format.width) >= kFewestPacked &&
                     frame.strides[format.layout->plane[component]] % step == 0 &&
                     reinterpret_cast<uintptr_t>(frame.line(component, 0)) % step == 0;
  return suits ? std::optional(BytePacking{step, offset}) : std::nullopt;
}

}  // namespace

PictureWindow::PictureWindow(const Raster& raster) {
  const bool pal = raster.standard == Standard::pal;
  const double stretch = raster.sample_rate_hz() / kDigitalRateHz;
  width = static_cast<int>(std::lround(kDigitalWidth * stretch));
  height = pal ? 576 : 486;
  pixel_aspect = {(pal ? 12 : 10) * kDigitalWidth, 11 * width};
  fewest_rows = pal ? 575 : 480;
  start = (pal ? 132 : 122) * stretch;
  first_sample = static_cast<int>(std::lround(start));
  first_lines = pal ? std::array{23, 336} : std::array{283, 21};
}

PictureLines::PictureLines(const Format& whole, const Format& format, const Raster& raster)
    : format_(format),
      window_(raster),
      matrix_(format.is_rgb() ? kCompositeMatrix : format.matrix) {
  for (Resampler::Rows& plane : lines_)
    plane.fill(std::vector<float>(window_.width + Resampler::kBlock));
  for (int plane = 0; plane < (format.is_grey() ? 1 : 3); ++plane) {
    readers_.emplace_back(whole, plane);
    rows_[plane].fill(std::vector<float>(format.samples(plane, format.width)));
    if (plane < 2) resamplers_[plane] = resampler_of(plane, raster);
  }
  for (int row = 0; row < window_.height; ++row) taps_.push_back(taps_of(row, raster));
}

bool PictureLines::suits(const Format& format) const {
  return format.width == format_.width && format.height == format_.height &&
         format.scan == format_.scan;
}

Resampler PictureLines::resampler_of(int plane, const Raster& raster) const {
  // In pixels.
  double step = 1;
  double origin = 0;
  if (format_.width != window_.width) {
    step = line_sample_rate_hz(format_.width) / raster.sample_rate_hz();
    origin = (window_.first_sample - window_.start) * step +
             (static_cast<double>(format_.width) / kDigitalWidth - 1) / 2;
  }
  if (plane == 0) {
    return Resampler(
        {format_.width, window_.width, origin, step, 0.5 / std::max(step, 1.0), kLumaLobes});
  }
  const int pixels = 1 << format_.layout->w_sub[plane];
  origin -= chroma_offset(format_);
  const double cutoff = kChromaCutoffHz / raster.sample_rate_hz() * pixels / step;
  return Resampler({format_.samples(plane, format_.width), window_.width, origin / pixels,
                    step / pixels, std::min(cutoff, 0.5), kChromaLobes});
}

// The field that an interlaced picture shows first goes to the raster's first field.
PictureLines::Taps PictureLines::taps_of(int row, const Raster& raster) const {
  const int height = format_.height;
  const bool by_field = format_.scan != Scan::progressive && height > 1;
  const auto field_of = [&](int of) { return raster.field_of_line(window_.line_of_row(of)); };
  const int stride = by_field ? 2 : 1;
  const int first = by_field && format_.field_of_row(0) != field_of(row) ? 1 : 0;
  const int last = first + (height - 1 - first) / stride * stride;

  if (height >= window_.fewest_rows && height <= window_.height) {
    int above = std::max(0, window_.height - height - 1);  // 480 rows start on line 23.
    if (by_field && format_.field_of_row(0) != field_of(above)) above += above > 0 ? -1 : 1;
    return {{std::clamp(row - above, first, last), 1}};
  }

  // A triangle, which makes no level that the picture does not have.
  const double scale = static_cast<double>(height) / window_.height;
  const double middle = std::clamp<double>((row + 0.5) * scale - 0.5, first, last);
  const double reach = stride * std::max(scale, 1.0);
  Taps taps;
  double sum = 0;
  const int start =
      first + std::max(0, static_cast<int>((middle - reach - first) / stride)) * stride;
  for (int y = start; y <= last && y < middle + reach; y += stride) {
    const double weight = reach - std::abs(y - middle);
    if (weight > 0) taps.push_back({y, weight}), sum += weight;
  }
  for (Tap& tap : taps) tap.weight /= sum;
  return taps;
}

void PictureLines::read_lines(const Frame& frame, int first_row, double floor_percent) {
  read(frame, std::span(taps_).subspan(first_row, kRows), floor_percent);
}

void PictureLines::read_row(const Frame& frame, int y) { read(frame, std::array{Taps{{y, 1}}}, 0); }

void PictureLines::read(const Frame& frame, std::span<const Taps> lines, double floor_percent) {
  const auto resample = [&](int plane) {
    resamplers_[plane > 0 ? 1 : 0].apply(rows_[plane], lines_[plane]);
  };
  for (int plane = 0; plane < std::ssize(readers_); ++plane) {
    gather(frame, plane, lines, floor_percent);
    if (!format_.is_rgb()) resample(plane);  // While its rows are in the cache.
  }
  if (!format_.is_rgb()) return;
  for (size_t line = 0; line < lines.size(); ++line) {
    separate_colour(matrix_, rows_[0][line].data(), rows_[1][line].data(), rows_[2][line].data(),
                    format_.width);
  }
  for (int plane = 0; plane < 3; ++plane) resample(plane);
}

void PictureLines::gather(const Frame& frame, int component, std::span<const Taps> lines,
                          double floor_percent) {
  ComponentReader& reader = readers_[component];
  const Scale& scale = reader.scale();
  const bool sinks = format_.range == Range::limited && (component == 0 || format_.is_rgb());
  const double sink = sinks ? std::max(0.0, scale.percent(scale.lowest) - floor_percent) : 0;
  const double per_code = 100 / scale.span;

  const std::optional<BytePacking> packing = packing_of(frame, component);
  const int left = frame.left >> format_.layout->w_sub[component];
  const int size = format_.samples(component, format_.width);
  const auto stored_row = [&](int y) { return frame.format.plane_row(component, frame.top + y); };
  const auto zero = static_cast<int>(scale.zero);
  const bool shares_rows = format_.layout->h_sub[component] > 0;
  for (size_t line = 0; line < lines.size(); ++line) {
    blend_.resize(std::max(blend_.size(), lines[line].size()));
    int count = 0;
    for (auto tap = lines[line].begin(), end = lines[line].end(); tap != end; ++count) {
      const int y = tap->y;
      double weight = tap->weight;
      // Rows that share their chroma have it read once.
      while (++tap != end && shares_rows && stored_row(tap->y) == stored_row(y)) {
        weight += tap->weight;
      }
      WeightedRow& row = blend_[count];
      if (packing) {
        row.codes = {frame.line(component, y) + left * packing->step, nullptr, size};
      } else {
        row.codes = reader.row(frame, y, count);
      }
      row.by = {.zero = zero,
                .weight = static_cast<float>(weight * per_code),
                .floor = scale.lowest,
                .sink = static_cast<float>(weight * sink)};
    }
    blend_rows(std::span(blend_).first(count), packing.value_or(BytePacking{}),
               rows_[component][line].data());
  }
}

}  // namespace testsignal

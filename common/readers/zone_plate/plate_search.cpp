#include "common/readers/zone_plate/plate_search.h"

#include <gst/fft/gstfftf32.h>

#include <complex>
#include <memory>

#include "common/readers/fit.h"
#include "common/readers/zone_plate/column_sums.h"

namespace testsignal {
namespace {

constexpr double kSearchCycles = 3;  // The rings that the search looks at.

using Fft = std::unique_ptr<GstFFTF32, decltype(&gst_fft_f32_free)>;

// Of rows spread over the picture, those where a vertical filter has left the most.
std::vector<int> liveliest_rows(const Plane& picture) {
  constexpr int kTried = 48;
  constexpr int kKept = 12;
  std::vector<std::pair<double, int>> tried;
  for (int i = 0; i < kTried; ++i) {
    const int y = (2 * i + 1) * picture.height / (2 * kTried);
    // Every few pixels are enough, and spare the cache where these rows are columns.
    const int step = picture.width / 200 | 1;
    const Plane sparse = {picture.row(y).data, picture.width / step, 1, picture.x_step * step};
    tried.emplace_back(-spread_of(sparse).deviation, y);
  }
  std::sort(tried.begin(), tried.end());
  std::vector<int> rows(kKept);
  for (int i = 0; i < kKept; ++i) rows[i] = tried[i].second;
  return rows;
}

// Every row of a plate is its own mirror image about the centre column, so a row convolved with
// itself peaks at twice that column.
std::vector<float> self_convolution(const Plane& picture, const std::vector<int>& rows) {
  const int length = 2 * gst_fft_next_fast_length(picture.width);
  const Fft forward(gst_fft_f32_new(length, FALSE), gst_fft_f32_free);
  const Fft backward(gst_fft_f32_new(length, TRUE), gst_fft_f32_free);
  std::vector<float> line(length);
  std::vector<GstFFTF32Complex> spectrum(length / 2 + 1);
  std::vector<GstFFTF32Complex> squares(spectrum.size());
  // The samples are symmetrical about the Nyquist frequency too, so the upper half is left out.
  const int bins = length / 4;
  for (const int y : rows) {
    const auto mean = static_cast<float>(spread_of(picture.row(y)).mean);
    for (int x = 0; x < picture.width; ++x) {
      line[x] = std::isnan(picture.at(x, y)) ? 0 : picture.at(x, y) - mean;
    }
    gst_fft_f32_fft(forward.get(), line.data(), spectrum.data());
    for (int bin = 0; bin < bins; ++bin) {
      const auto [real, imaginary] = spectrum[bin];
      const float weight = 1 - static_cast<float>(bin) / bins;
      squares[bin].r += weight * (real * real - imaginary * imaginary);
      squares[bin].i += weight * 2 * real * imaginary;
    }
  }
  gst_fft_f32_inverse_fft(backward.get(), squares.data(), line.data());
  line.resize(2 * picture.width - 1);
  return line;
}

// Finds the highest peak, and clears it so that the next call finds another.
double take_mirror_column(std::vector<float>& convolution) {
  constexpr ptrdiff_t kPeakRadius = 16;
  const ptrdiff_t peak =
      std::max_element(convolution.begin(), convolution.end()) - convolution.begin();
  std::fill(convolution.begin() + std::max<ptrdiff_t>(peak - kPeakRadius, 0),
            convolution.begin() + std::min(peak + kPeakRadius, std::ssize(convolution)), 0);
  return peak / 2.0;
}

// Some rows of a picture less their means, and their squares, turned so that each is a column.
class SearchRows {
 public:
  SearchRows(const Plane& picture, const std::vector<int>& rows)
      : count_(static_cast<int>(rows.size())),
        width_(picture.width),
        levels_(static_cast<size_t>(width_) * kRoom) {
    for (int i = 0; i < count_; ++i) {
      const auto mean = static_cast<float>(spread_of(picture.row(rows[i])).mean);
      for (int x = 0; x < width_; ++x) {
        const float level = picture.at(x, rows[i]) - mean;
        levels_[x * kRoom + i] = level;
        levels_[x * kRoom + kRoom / 2 + i] = level * level;
      }
    }
  }

  // The share of the variance of the first rings that `chirp` explains.
  double share_explained(const Chirp& chirp) {
    constexpr int kSamplesEachSide = 48;
    const double radius = chirp.radius(kSearchCycles);
    const int step = std::max(nearest(radius / kSamplesEachSide), 1);
    const int first = std::max(nearest(chirp.centre - radius), 0);
    const int samples = (std::min(nearest(chirp.centre + radius), width_ - 1) - first) / step + 1;
    LeastSquares<3> fit;
    wave_.real.clear();
    wave_.imaginary.clear();
    for (const auto& phasor : chirp.wave(first, samples, step)) {
      wave_.push_back(phasor);
      fit.add({1, phasor.real(), phasor.imag()}, 0);
    }
    ones_.real.resize(samples, 1);
    ones_.imaginary.resize(samples, 1);
    const Plane window = {&levels_[first * kRoom], kRoom, samples, 1, ptrdiff_t{kRoom} * step};
    sum_columns(window, ones_, plain_);
    sum_columns(window.part({0, 0, kRoom / 2, samples}), wave_, waved_);
    double explained = 0;
    double total = 0;
    for (int i = 0; i < count_; ++i) {
      const LeastSquares<3>::Terms sums = {plain_.real[i], waved_.real[i], waved_.imaginary[i]};
      if (std::isnan(sums[0])) continue;
      const auto factors = fit.solve(sums);
      if (!factors) return 0;
      const double of_mean = sums[0] * sums[0] / samples;
      explained +=
          (*factors)[0] * sums[0] + (*factors)[1] * sums[1] + (*factors)[2] * sums[2] - of_mean;
      total += plain_.real[kRoom / 2 + i] - of_mean;
    }
    return total > 1 ? explained / total : 0;
  }

 private:
  static constexpr int kRoom = 32;  // For twice the rows, in whole vectors.

  int count_;
  int width_;
  std::vector<float> levels_;
  SplitPhasors wave_, ones_, plain_, waved_;
};

// Aliasing makes false centres, and midway between two centres the rows are symmetrical as well.
// So the picture's middle is tried first, then each peak, and a later one has to fit clearly
// better.
std::optional<Chirp> chirp_along_rows(const Plane& picture) {
  constexpr int kCentres = 5;
  constexpr double kRateStep = 1.04;
  constexpr double kSure = 0.95;
  constexpr double kClearlyBetter = 1.25;
  const std::vector<int> rows = liveliest_rows(picture);
  SearchRows search(picture, rows);
  std::vector<float> convolution;
  std::optional<Chirp> best;
  double share_to_beat = 0.25;
  for (int tried = 0; tried < kCentres && share_to_beat < 1; ++tried) {
    if (tried == 1) convolution = self_convolution(picture, rows);
    const double centre = tried == 0 ? picture.width / 2.0 : take_mirror_column(convolution);
    const double reach = std::max(centre, picture.width - centre);
    const double before = share_to_beat;
    for (Chirp chirp = {centre, kSteepestChirp}; chirp.radius(kSearchCycles) < reach;
         chirp.rate /= kRateStep) {
      const double share = search.share_explained(chirp);
      if (share > share_to_beat) {
        share_to_beat = share;
        best = chirp;
      } else if (share_to_beat > kSure && share_to_beat > before && share < kSure / 2) {
        break;
      }
    }
    if (share_to_beat > before) share_to_beat *= kClearlyBetter;
  }
  return best;
}

}  // namespace

// The phase's step grows evenly, so two products give each phasor from the last.
std::vector<std::complex<double>> Chirp::wave(int first, int count, int step) const {
  const Chirp even = {centre, rate};
  const std::complex<double> growth = std::polar(1.0, kTurn * rate * step * step);
  const std::complex<double> odd = std::polar(1.0, kTurn * odd_cycles);
  std::complex<double> phasor = std::polar(1.0, kTurn * even.cycles(first));
  std::complex<double> turn =
      std::polar(1.0, kTurn * (even.cycles(first + step) - even.cycles(first)));
  std::vector<std::complex<double>> phasors(count);
  for (int i = 0; i < count; ++i, phasor *= turn, turn *= growth) {
    phasors[i] = (first + i * step) % 2 != 0 ? phasor * odd : phasor;
  }
  return phasors;
}

std::optional<Plate> search_for_plate(const Plane& picture) {
  const auto chirps = picture.team.map(
      2, [&](int axis) { return chirp_along_rows(axis == 0 ? picture : picture.transposed()); });
  if (!chirps[0] || !chirps[1]) return std::nullopt;
  return Plate{*chirps[0], *chirps[1]};
}

}  // namespace testsignal

#include "common/composite/meter/clipped_tip.h"

#include <numeric>

#include "common/composite/meter/wave_fit.h"
#include "common/maths.h"
#include "common/readers/fit.h"

namespace testsignal {
namespace {

class Tip {
 public:
  Tip(const SampleStream& stream, int start, int length) : start_(start), codes_(length) {
    stream.read(start, 0, 1, codes_);
    floor_ = *std::min_element(codes_.begin(), codes_.end());
    for (int i = 0; i < length; ++i) {
      if (codes_[i] != floor_) continue;
      if (cut_++ == 0) first_cut_ = i;
      runs_ += i == 0 || codes_[i - 1] != floor_;
      last_cut_ = i;
    }
  }

  bool is_clipped() const { return runs_ >= 2 && cut_ >= std::max(4, size() / 12); }
  double middle_code() const { return median({codes_.begin(), codes_.end()}); }

  // From the longer part before or after all that is cut off, if that is long enough.
  std::optional<double> level_beside(const SampleStream& stream, const Smoother& smoother) const {
    const bool after = size() - 1 - last_cut_ >= first_cut_;
    const int first = (after ? last_cut_ + 1 : 0) + smoother.reach();
    const int end = (after ? size() : first_cut_) - smoother.reach();
    if (first >= end) return std::nullopt;
    double sum = 0;
    const int step = std::max(1, smoother.reach() / 4);
    int count = 0;
    for (int i = first; i < end; i += step, ++count) sum += smoother.level(stream, start_ + i);
    return sum / count;
  }

  // Cutting a wave off adds harmonics, but leaves its own frequency the strongest.
  std::optional<double> frequency() const {
    const std::vector<float> all(waving().size(), 1);
    const auto wave = find_wave(waving(), all, 1.5 / static_cast<double>(all.size()), 0.45);
    return wave ? std::optional(wave->frequency) : std::nullopt;
  }

  // The middle of the wave that goes through the samples that are left.
  std::optional<double> level_under(double frequency) const {
    std::vector<float> is_left;
    for (const float code : waving()) is_left.push_back(code > floor_ ? 1 : 0);
    const std::optional<Wave> steady = find_wave(waving(), is_left, frequency, frequency);
    if (!steady) return std::nullopt;

    // Ringing dies away, so its amplitude gets a curve where that fits far better.
    LeastSquares<7> fit;
    std::vector<std::pair<LeastSquares<7>::Terms, double>> points;
    const std::complex<double> turn = std::polar(1.0, kTurn * steady->frequency);
    std::complex<double> phase = 1;
    for (size_t i = 0; i < is_left.size(); ++i, phase *= turn) {
      if (is_left[i] == 0) continue;
      const double t = 2.0 * static_cast<double>(i) / static_cast<double>(is_left.size()) - 1;
      const double c = phase.real();
      const double s = phase.imag();
      points.push_back({{1, c, s, t * c, t * s, t * t * c, t * t * s}, waving()[i]});
      fit.add(points.back().first, points.back().second);
    }
    const auto factors = fit.solve();
    if (!factors || points.size() < 2 * factors->size()) return steady->level;
    double squares = 0;
    for (const auto& [terms, code] : points) {
      const double off = std::inner_product(terms.begin(), terms.end(), factors->begin(), -code);
      squares += off * off;
    }
    const bool fades = squares < 0.1 * steady->residue * static_cast<double>(points.size());
    return fades ? factors->front() : steady->level;
  }

 private:
  int size() const { return static_cast<int>(codes_.size()); }
  // The ends are left out, where a burst swells and dies.
  std::span<const float> waving() const {
    const int margin = (last_cut_ - first_cut_) / 8;
    return std::span(codes_).subspan(first_cut_ + margin, last_cut_ + 1 - first_cut_ - 2 * margin);
  }

  int start_;
  std::vector<float> codes_;
  float floor_ = 0;
  int cut_ = 0;
  int runs_ = 0;
  int first_cut_ = 0;
  int last_cut_ = 0;
};

}  // namespace

std::vector<std::optional<double>> clipped_tip_levels(const SampleStream& stream,
                                                      std::span<const int> starts, int length,
                                                      bool has_wave, const Smoother& smoother) {
  // The search for the frequency takes the square of the length.
  constexpr int kLongestSearched = 1024;
  constexpr size_t kSearches = 3;
  std::vector<std::optional<double>> levels(starts.size());
  std::vector<std::pair<size_t, Tip>> covered;
  std::vector<double> frequencies;
  for (size_t i = 0; i < starts.size(); ++i) {
    Tip tip(stream, starts[i], length);
    if (!tip.is_clipped()) continue;
    levels[i] = has_wave ? tip.level_beside(stream, smoother) : tip.middle_code();
    if (levels[i]) continue;
    levels[i] = tip.middle_code();
    if (frequencies.size() < kSearches && length <= kLongestSearched) {
      if (const std::optional<double> found = tip.frequency()) frequencies.push_back(*found);
    }
    covered.emplace_back(i, std::move(tip));
  }
  if (frequencies.empty()) return levels;
  const double frequency = median(frequencies);
  for (const auto& [i, tip] : covered) {
    if (const std::optional<double> level = tip.level_under(frequency)) levels[i] = level;
  }
  return levels;
}

}  // namespace testsignal

#include "common/composite/vits/vits_meter.h"

#include <bitset>

#include "common/composite/vits/line_readers.h"
#include "common/error.h"
#include "common/maths.h"
#include "common/text.h"

namespace testsignal {
namespace {

constexpr double kMostCyclesPerSample = 0.4;
constexpr double kHighestRateHz = 120e6;  // The search for a burst's frequency is quadratic.
constexpr int kTopRows = 40;
constexpr int kFieldsPerSearch = 50;  // Of the picture, while there are no test lines.
constexpr int kMostRepeats = 4;       // A full-field signal has hundreds.

// The subcarrier is locked to the lines, so their true length gives its frequency. PAL at four
// times the subcarrier has 1135.0064 samples in a line: as 1135 they would cost 0.2° of phase.
double subcarrier_of(const CompositeSignal& signal) {
  constexpr size_t kApart = 16;
  const std::span<const CompositeLine> lines = signal.lines();
  std::vector<double> lengths;
  for (size_t i = 0; i + kApart < lines.size(); i += 1 + lines.size() / 64) {
    if (lines[i].has_sync && lines[i + kApart].has_sync) {
      lengths.push_back((lines[i + kApart].edge - lines[i].edge) / kApart);
    }
  }
  const double length = lengths.empty() ? signal.samples_per_line() : median(std::move(lengths));
  return signal.raster().subcarrier_hz / signal.raster().line_hz() / length;
}

void check(const CompositeSignal& signal, const VitsSettings& settings) {
  const Raster& raster = signal.raster();
  if (settings.noise_line > static_cast<unsigned>(raster.lines)) {
    throw Error(Error::Cause::settings, text("%s has no line %u: its last is %d", raster.name,
                                             settings.noise_line, raster.lines));
  }
  const double lowest = raster.subcarrier_hz / kMostCyclesPerSample;
  const double rate = signal.sample_rate_hz();
  if (signal.has_sync() && (rate < lowest || rate > kHighestRateHz)) {
    throw Error(Error::Cause::format,
                text("the signal is sampled at %.2f MHz; the test lines of %s need %.1f to %.0f",
                     rate / 1e6, raster.name, lowest / 1e6, kHighestRateHz / 1e6));
  }
}

// Lines that have the same parts are of one kind.
unsigned kind_of(const Parts& parts) {
  unsigned kind = 0;
  for (const Part part : {Part::bar, Part::modulated_pulse, Part::multiburst}) {
    kind = 2 * kind + (parts[part].empty() ? 0 : 1);
  }
  return kind;
}

}  // namespace

// Reading the whole of each field would take most of the time. Its top is enough, where that turns
// out to be the vertical interval and the picture need not be searched.
bool VitsMeter::read_top(const Frame& frame, const VitsSettings& settings) {
  const Raster& raster = raster_for(settings.standard, frame.format);
  const bool wants_picture =
      field_ - in_picture_ < 2 || raster.is_picture_line(static_cast<int>(settings.noise_line)) ||
      (field_ - in_interval_ >= 2 && (field_ - restart_field_) % kFieldsPerSearch < 2);
  if (wants_picture || frame.format.height != raster.first_field_lines()) return false;
  Frame top = frame;
  top.format.height = kTopRows;
  VitsSettings named = settings;
  named.standard = raster.standard;
  signal_.read(top, named);
  const CompositeLine& first = signal_.lines().front();
  return signal_.has_sync() && first.number != 0 && signal_.lines().back().is_picture &&
         (first.number - 1) % raster.first_field_lines() < 6;
}

VitsReading VitsMeter::measure(const Frame& frame, const VitsSettings& settings) {
  const bool has_only_top = read_top(frame, settings);
  if (!has_only_top) signal_.read(frame, settings);
  check(signal_, settings);
  if (raster_ != &signal_.raster()) {
    raster_ = &signal_.raster();
    parts_ = {};
    lines_.clear();
  }
  field_ += std::ssize(signal_.lines()) < raster_->lines * 3 / 4 ? 1 : 2;
  for (PartAverage& part : parts_) part.forget_before(field_ + 1 - 2 * int64_t{settings.average});
  wants_noise_ = settings.noise_line != 0;
  if (!signal_.has_sync()) return reading(false);

  if (search(settings, false)) {
    in_interval_ = field_;
  } else if (!has_only_top && search(settings, true)) {
    in_picture_ = field_;
  }
  if (wants_noise_ || !lines_.empty()) {
    std::vector<double> noise = noise_.measure(signal_, static_cast<int>(settings.noise_line));
    if (!noise.empty()) parts_[static_cast<int>(Part::noise)].add(std::move(noise), field_);
  }
  return reading(false);
}

// The first line of each kind in each field counts: a second may have been inserted further along
// the chain, and the two must not be mixed.
bool VitsMeter::search(const VitsSettings& settings, bool in_picture) {
  const CompositeSignal& signal = signal_;
  const double subcarrier = subcarrier_of(signal);
  const Smoother smoother(1 / subcarrier);
  std::bitset<16> taken;
  std::array<int, 2> repeats = {};
  for (const CompositeLine& line : signal.lines()) {
    const auto number = static_cast<unsigned>(line.number);
    if (!line.has_sync || line.is_half || line.is_picture != in_picture ||
        repeats[line.field] > kMostRepeats || number < settings.first_line ||
        (settings.last_line != 0 && number > settings.last_line) ||
        signal.position(line, raster_->picture_end_us()) > signal.stream().size()) {
      continue;
    }
    const LineProbe probe(signal, line, smoother, subcarrier);
    std::optional<Parts> parts = read_bar_line(probe);
    if (!parts) parts = read_multiburst_line(probe);
    if (!parts) parts = read_chroma_line(probe);
    if (!parts) continue;
    if (taken[2 * kind_of(*parts) + line.field]) {
      ++repeats[line.field];
      continue;
    }
    taken.set(2 * kind_of(*parts) + line.field);
    lines_[line.number] = field_;
    for (int i = 0; i < kParts; ++i) {
      if (!parts->all[i].empty()) parts_[i].add(std::move(parts->all[i]), field_);
    }
  }
  return taken.any();
}

void VitsMeter::restart() {
  restart_field_ = field_ += 2;
  for (PartAverage& part : parts_) part.forget_before(field_);
}

VitsReading VitsMeter::whole_stream() const { return reading(true); }

VitsReading VitsMeter::reading(bool is_whole) const {
  const auto counts = [&](int64_t field) { return is_whole || field + 2 > field_; };
  VitsReading result;
  for (const auto& [number, field] : lines_) {
    result.found |= counts(field);
    if (counts(field) && number != 0) result.lines.push_back(number);
  }
  if (!result.found && !wants_noise_) return result;
  Parts means;
  for (int i = 0; i < kParts; ++i) {
    if (!counts(parts_[i].last_field())) continue;
    means.all[i] = is_whole ? parts_[i].whole_mean() : parts_[i].latest_mean();
  }
  result.figures = figures_of(means, test_lines_of(*raster_));
  return result;
}

}  // namespace testsignal

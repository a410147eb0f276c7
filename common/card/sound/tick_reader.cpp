#include "common/card/sound/tick_reader.h"

#include "common/readers/fit.h"

namespace testsignal {
namespace {

// Short enough to pass a tick whose pitch is 5 % off, and long enough to keep the tones out.
constexpr double kWindowSeconds = 0.005;
constexpr double kHopSeconds = 0.001;
constexpr int kTickHops = 10;        // Either side of a tick's middle.
constexpr float kLeastTick = 1e-4F;  // Of the sound's power. A tick has 2e-3 of it.
constexpr float kLeastEnergy = 1e-12F;
constexpr float kLeastProminence = 6;
constexpr double kPeriodTolerance = 0.3;
constexpr double kSlipSeconds = 0.003;

}  // namespace

TickReader::TickReader(int rate)
    : rate_(rate), hop_(nearest(rate * kHopSeconds)), window_(nearest(rate * kWindowSeconds)) {
  for (int i = 0; i < window_; ++i) {
    const double weight = (1 - std::cos(kTurn * (i + 0.5) / window_)) / window_;
    for (const int hz : kTickHz) {
      taps_.push_back(static_cast<float>(weight * std::cos(kTurn * hz * i / rate)));
      taps_.push_back(static_cast<float>(-weight * std::sin(kTurn * hz * i / rate)));
    }
  }
}

void TickReader::read(std::span<const float> samples, Found& found) {
  pending_.insert(pending_.end(), samples.begin(), samples.end());
  ptrdiff_t done = 0;
  for (; done + window_ <= std::ssize(pending_); done += hop_) add_hop(&pending_[done], found);
  pending_.erase(pending_.begin(), pending_.begin() + done);
}

void TickReader::add_hop(const float* window, Found& found) {
  constexpr float kFollowing = 0.02F;
  std::array<float, 4> sums{};
  for (int i = 0; i < window_; ++i) {
    for (int part = 0; part < 4; ++part) sums[part] += window[i] * taps_[4 * i + part];
  }
  float squares = 0;
  for (int i = 0; i < hop_; ++i) squares += window[i] * window[i];
  power_ += kFollowing * (squares / hop_ + kLeastEnergy - power_);

  Hop hop = {{std::complex(sums[0], sums[1]), std::complex(sums[2], sums[3])}, 0};
  hop.energy = std::norm(hop.carriers[0]) + std::norm(hop.carriers[1]);
  hops_.push_back(hop);
  ++hops_done_;
  if (hops_.size() <= 2 * kTickHops) return;
  if (const std::optional<Tick> tick = tick_in_middle()) {
    ticks_.push_back(*tick);
    if (ticks_.size() > kTicks) ticks_.pop_front();
    look_for_slip(found);
    look_for_word(found);
  }
  hops_.pop_front();
}

std::optional<TickReader::Tick> TickReader::tick_in_middle() const {
  const float peak = hops_[kTickHops].energy;
  if (peak < kLeastTick * power_ || peak < kLeastEnergy ||
      peak < kLeastProminence * std::min(hops_.front().energy, hops_.back().energy)) {
    return std::nullopt;
  }
  std::array<double, 2> energies{};
  for (int i = 0; i <= 2 * kTickHops; ++i) {
    if (i < kTickHops ? hops_[i].energy >= peak : hops_[i].energy > peak) return std::nullopt;
    for (const int bit : {0, 1}) energies[bit] += std::norm(hops_[i].carriers[bit]);
  }
  const int bit = energies[1] > energies[0] ? 1 : 0;
  double moment = 0;
  std::complex<double> turn;
  for (int i = 0; i <= 2 * kTickHops; ++i) {
    moment += (i - kTickHops) * static_cast<double>(std::norm(hops_[i].carriers[bit]));
    if (i > 0) turn += hops_[i].carriers[bit] * std::conj(hops_[i - 1].carriers[bit]);
  }
  const double cycles = 1.0 * kTickHz[bit] * hop_ / rate_;  // In a hop.
  const double hops = static_cast<double>(hops_done_ - 1 - kTickHops) + moment / energies[bit];
  return Tick{hops * hop_ + (window_ - 1) / 2.0, bit,
              1 + std::remainder(std::arg(turn) / kTurn - cycles, 1) / cycles};
}

void TickReader::look_for_word(Found& found) {
  if (ticks_.size() < kTicks) return;
  const double period = kTickPeriodSeconds * rate_;
  uint32_t bits = 0;
  double place = 0;
  double pitch = 0;
  for (size_t i = 0; i < kTicks; ++i) {
    if (i > 0 &&
        std::abs(ticks_[i].place - ticks_[i - 1].place - period) > kPeriodTolerance * period)
      return;
    bits = bits << 1 | ticks_[i].bit;
    place += ticks_[i].place / kTicks;
    pitch += ticks_[i].pitch / kTicks;
  }
  const std::optional<SoundWord> word = decode_sound_word(bits);
  if (!word) return;

  // A slip by whole ticks shows only here.
  if (last_word_) {
    const int seconds = (word->second - last_word_->word.second) & (kSoundWrapSeconds - 1);
    const double second =
        (ticks_.back().place - ticks_.front().place) / ((kTicks - 1) * kTickPeriodSeconds);
    const double elapsed = place - last_word_->place;
    if (std::abs(elapsed - seconds * second) > period / 2 + 0.002 * elapsed) {
      found.slips.push_back({last_word_->place + (1 - kWordMiddleSeconds) * rate_});
    }
  }
  last_word_ = {*word, place, pitch};
  found.words.push_back(*last_word_);
}

// The last ticks keep a steady period, as did some before them, but not the same beat.
void TickReader::look_for_slip(Found& found) const {
  constexpr size_t kSteady = 4;
  if (ticks_.size() < 2 * kSteady + 1) return;
  const auto place = [&](size_t back) { return ticks_[ticks_.size() - 1 - back].place; };
  const double nominal = kTickPeriodSeconds * rate_;
  std::vector<double> periods;
  for (size_t i = 1; i < ticks_.size(); ++i) {
    const double interval = place(i - 1) - place(i);
    if (std::abs(interval - nominal) < kPeriodTolerance * nominal) periods.push_back(interval);
  }
  if (periods.size() < kSteady) return;
  const double period = median(periods);
  const auto keeps_beat = [&](size_t later, size_t earlier) {
    const double interval = place(later) - place(earlier);
    return std::abs(std::remainder(interval, period)) < kSlipSeconds * rate_ + 0.004 * interval;
  };
  for (size_t i = 1; i < kSteady; ++i) {
    if (!keeps_beat(i - 1, i) || !keeps_beat(kSteady + i, kSteady + i + 1)) return;
  }
  if (keeps_beat(kSteady - 1, kSteady + 1)) return;
  // A codec at a low rate can smear one tick by as much. A slip moves all the later ones.
  double moved = 0;
  for (size_t i = 0; i < kSteady; ++i)
    moved += std::abs(std::remainder(place(i) - place(kSteady + 1 + i), period)) / kSteady;
  if (moved > kSlipSeconds * rate_) found.slips.push_back({place(kSteady)});
}

}  // namespace testsignal

#include "common/card/verdict/time/cadence.h"

#include <numeric>
#include <utility>

#include "common/maths.h"

namespace testsignal {
namespace {

constexpr size_t kWaitingFrames = 24;
constexpr size_t kStepsForUnit = 6;
// A converter rounds timestamps that were already rounded, so a tie can fall either way.
constexpr double kTieSeconds = 0.0015;
constexpr double kSameRate = 0.006;
constexpr double kUsualRates[] = {24, 25, 30, 48, 50, 60, 100, 120, 15, 12.5, 12, 10};

bool is_whole(double number) { return std::abs(number - std::round(number)) < 1e-6; }

int64_t common_step(const std::deque<int64_t>& steps) {
  if (steps.size() < kStepsForUnit) return 1;
  return std::accumulate(steps.begin(), steps.end(), int64_t{0},
                         [](int64_t a, int64_t b) { return std::gcd(a, b); });
}

// The rate of the timestamps, counting the frames that fit in their gaps. Nothing if they are not
// steady.
std::optional<double> steady_rate(const std::vector<double>& intervals) {
  if (intervals.empty()) return std::nullopt;
  const double usual = median(intervals);
  double sum = 0;
  double slots = 0;
  size_t count = 0;
  for (const double interval : intervals) {
    const double periods = usual > 0 ? std::round(interval / usual) : 0;
    if (periods < 1 || std::abs(interval - periods * usual) > periods * kTieSeconds) continue;
    sum += interval;
    slots += periods;
    ++count;
  }
  return sum > 0 && 4 * count >= 3 * intervals.size() ? std::optional(slots / sum) : std::nullopt;
}

}  // namespace

void Cadence::add(const TimedFrame& frame, const Output& output, LipSync& sync) {
  if (output.labelled_rate != output_.labelled_rate) finish(sync);
  output_ = output;
  order_.add(frame);
  if (order_.waiting().size() > kWaitingFrames) take_next(sync);
}

void Cadence::finish(LipSync& sync) {
  while (!order_.waiting().empty()) take_next(sync);
  if (run_) {
    run_->last_slot = std::max(run_->first_slot, run_->last_slot - spare_slots());
    close_run();
  }
  order_.restart();
  findings_.offsets.step();
  sync.step_pictures();
  rate_chosen_ = steps_vary_ = false;
  run_.reset();
  band_.reset();
  only_step_.reset();
  steps_.clear();
  absent_ = {};
  unit_ = 1;
  runs_ = 0;
}

int64_t Cadence::spare_slots() const {
  return static_cast<int64_t>(std::ceil(output_.spare_frames * std::max(1.0, 1 / ratio())));
}

// A file's label can be the mean rate of frames of which some are missing, so steady timestamps
// win.
void Cadence::choose_rate() {
  const std::deque<TimedFrame>& frames = order_.waiting();
  std::vector<double> intervals;
  for (size_t i = 1; i < frames.size(); ++i)
    intervals.push_back(frames[i].time - frames[i - 1].time);
  const std::optional<double> steady = steady_rate(intervals);
  const double label = output_.labelled_rate;
  const double span = frames.back().time - frames.front().time;
  const double measured = steady.value_or(label > 0  ? label
                                          : span > 0 ? static_cast<double>(intervals.size()) / span
                                                     : card_.frame_rate.value());

  std::vector<double> known = {card_.frame_rate.value(), card_.instant_rate()};
  for (const double usual : kUsualRates) known.insert(known.end(), {usual, usual / 1.001});
  const auto is_usual = [&](double rate) {
    return std::any_of(known.begin(), known.end(),
                       [&](double other) { return std::abs(rate / other - 1) < 1e-4; });
  };
  known.insert(is_usual(label) ? known.begin() : known.end(), {label, label / 2});
  // Each timestamp may be a millisecond out.
  const double tolerance = steady ? kSameRate + kTieSeconds / span : label > 0 ? 1e-4 : 0.1;
  const auto match = std::find_if(known.begin(), known.end(), [&](double rate) {
    return std::abs(rate / measured - 1) < tolerance;
  });
  findings_.frame_rate = match != known.end() ? *match : measured;
  // One rate can be spelled in several ways.
  if (std::abs(ratio() / std::round(ratio()) - 1) < 1e-5)
    findings_.frame_rate = card_.instant_rate() / std::round(ratio());
  half_arrive_ = !output_.has_fields && std::abs(label / findings_.frame_rate - 2) < 1e-3;
  rate_chosen_ = true;
}

void Cadence::choose_unit() {
  std::deque<int64_t> ahead;
  const TimedFrame* first = nullptr;
  const TimedFrame* last = nullptr;
  for (const TimedFrame& frame : order_.waiting()) {
    if (!frame.shows) continue;
    if (last != nullptr && frame.shows->instant != last->shows->instant &&
        ahead.size() < kStepsForUnit) {
      ahead.push_back(frame.shows->instant - last->shows->instant);
    }
    first = first != nullptr ? first : &frame;
    last = &frame;
  }
  const int64_t step = std::max(common_step(ahead), common_step(steps_));
  const double elapsed = last->time - first->time;
  const double speed = static_cast<double>(last->shows->instant - first->shows->instant) /
                       card_.instant_rate() / elapsed;
  const bool keeps_time =
      ahead.size() < kStepsForUnit ? unit_ > 1 || half_arrive_ : speed > 0.75 && speed < 1.3;
  const bool whole_frames = card_.interlaced() && step % 2 == 0;
  const bool sparse = keeps_time && static_cast<double>(step) > std::max(1.0, 1.1 * ratio());
  unit_ = sparse ? step : whole_frames && !is_whole(ratio() / 2) && keeps_time ? 2 : 1;

  // Taking whole frames of an interlaced source is right for a rate that cannot hold its fields.
  const double pictures = findings_.frame_rate * (output_.has_fields ? 2 : 1);
  const bool frames_will_do = card_.interlaced() && step == 2 &&
                              (output_.has_fields || pictures < 0.9 * card_.instant_rate());
  if ((sparse && !frames_will_do) ||
      (half_arrive_ && keeps_time && step > 1 && !card_.interlaced())) {
    findings_.halved.add(first->time);
    findings_.halved_step = step;
  }
}

void Cadence::take_next(LipSync& sync) {
  if (!rate_chosen_) choose_rate();
  const TimedFrame frame = order_.waiting().front();
  if (frame.shows) choose_unit();
  order_.pop();
  ++slot_;
  if (!frame.shows) {
    if (!frame.holds_card && run_) absent_.add(frame.time);
    return;
  }
  ++findings_.frames;
  const Showing& shows = *frame.shows;
  since_mixed_ = shows.mixed ? 0 : since_mixed_ + (since_mixed_ < INT_MAX ? 1 : 0);
  const double offset = shows.mean / card_.instant_rate() - frame.time;
  findings_.offsets.add(frame.time, offset);
  if (run_ && run_->last_slot + 1 == slot_) {
    const int64_t step = shows.instant - run_->instant;
    steps_vary_ = steps_vary_ || step != only_step_.value_or(step);
    only_step_ = step;
  }
  if (run_ && run_->instant == shows.instant && absent_.count == 0) return hold();

  // FFmpeg's -r shows each of the first frames, until it has fallen behind by as much as it allows.
  const bool settling = run_ && ratio() > 1.01 && runs_ == slot_ - opening_slot_ &&
                        shows.instant - run_->instant <= (card_.interlaced() ? 2 : 1) &&
                        static_cast<double>(runs_) * (ratio() - 1) < 2 * ratio() && !is_uniform();
  const bool filled_in =
      runs_ == 1 && run_->last_slot - run_->first_slot <= spare_slots() && !run_->frozen &&
      static_cast<double>(run_->last_slot - run_->first_slot) >= std::ceil(1 / ratio());
  if (filled_in || settling) {
    band_.reset();
    if (filled_in) run_->last_slot = run_->first_slot;
    sync.forget_pictures();
  }
  if (runs_++ == 0) opening_slot_ = slot_;

  bool stepped = run_ && close_run();
  if (absent_.count > 0) {
    findings_.foreign.add(absent_.first_time, absent_.count);
    absent_ = {};
    band_.reset();
    stepped = true;
  }
  if (run_) {
    const int64_t step = shows.instant - run_->instant;
    if (static_cast<double>(step) < -2 * std::max(ratio(), 2.0)) {
      findings_.jumps_back.add(frame.time);
      band_.reset();
      stepped = true;
    }
    if (step != 0) steps_.push_back(step);
    if (steps_.size() > kStepsForUnit) steps_.pop_front();
  }
  run_ = {shows.instant, slot_, slot_, frame.time};
  if (test(shows.instant, slot_, frame.time) || stepped) sync.step_pictures();
  sync.add_picture(frame.time, offset);
}

void Cadence::hold() {
  run_->last_slot = slot_;
  const double usual = static_cast<double>(unit_) / card_.instant_rate();
  const double held = static_cast<double>(slot_ - run_->first_slot + 1) / findings_.frame_rate;
  if (held - usual <= std::max(output_.max_freeze_seconds, 2 * usual)) return;
  if (!std::exchange(run_->frozen, true)) findings_.frozen.add(run_->time);
  findings_.longest_freeze = std::max(findings_.longest_freeze, held);
}

// Returns whether the cadence broke.
bool Cadence::close_run() {
  if (run_->frozen) {
    band_.reset();
    return true;
  }
  return run_->last_slot > run_->first_slot &&
         test(run_->instant, run_->last_slot, run_->time + 1 / findings_.frame_rate);
}

bool Cadence::is_uniform() const {
  if (steps_vary_ || !only_step_ || *only_step_ <= 0) return false;
  int64_t instant = run_->instant;
  for (const TimedFrame& frame : order_.waiting()) {
    instant += *only_step_;
    if (frame.shows && frame.shows->instant != instant) return false;
  }
  return findings_.frames + order_.waiting().size() > kStepsForUnit;
}

// Returns whether the cadence broke.
bool Cadence::test(int64_t instant, int64_t slot, double time) {
  const double per_frame = ratio();
  const auto unit = static_cast<double>(unit_);
  const bool plain = per_frame == 1 && unit_ == 1;
  const bool blending =
      since_mixed_ < static_cast<int>(kWaitingFrames) ||
      std::any_of(order_.waiting().begin(), order_.waiting().end(),
                  [](const TimedFrame& frame) { return frame.shows && frame.shows->mixed; });
  const double width =
      (plain ? 0.25 : unit + kTieSeconds * card_.instant_rate()) + (blending ? 1 : 0);
  findings_.converts = findings_.converts || !is_whole(per_frame) || unit_ > 1;
  findings_.allowance_seconds =
      std::max(findings_.allowance_seconds, (plain ? 0 : width) / card_.instant_rate());

  const double lead = static_cast<double>(instant) - static_cast<double>(slot) * per_frame;
  auto [low, high] = band_.value_or(std::pair(lead, lead));
  findings_.error_seconds = (lead - (low + high) / 2) / card_.instant_rate();
  // The band was wider, and has not been left.
  if (high - low > width) low = high = std::clamp(lead, low, high);
  if (lead <= low + width && lead >= high - width) {
    band_ = {std::min(low, lead), std::max(high, lead)};
    return false;
  }
  band_ = {lead, lead};
  if (is_uniform()) {
    findings_.off_speed.add(time);
    return false;
  }
  // The source has run out, so its last instant has to do.
  if (lead < low && std::ssize(order_.waiting()) < spare_slots() && run_->first_slot == slot &&
      per_frame > 1)
    return true;
  ++findings_.departures;
  // What a faultless cadence spans.
  const double natural = is_whole(per_frame / unit)   ? 0
                         : is_whole(unit / per_frame) ? unit - per_frame
                                                      : 0.85 * unit;
  const auto frames = [](double count) {
    return static_cast<uint64_t>(std::max(1.0, std::round(count)));
  };
  if (lead > high) {
    findings_.dropped.add(time, frames((lead - low - natural) / std::max(per_frame, unit)));
  } else {
    findings_.repeated.add(time, frames((high - lead - natural) / per_frame));
  }
  return true;
}

}  // namespace testsignal

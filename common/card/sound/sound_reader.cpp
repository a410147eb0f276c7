#include "common/card/sound/sound_reader.h"

#include <utility>

#include "common/maths.h"

namespace testsignal {
namespace {

// Containers round timestamps to a millisecond, and the count of samples is then the better clock.
constexpr double kRoundedSeconds = 0.0015;
constexpr double kHoleSeconds = 0.03;

constexpr double kPartSeconds = 0.1;
constexpr double kKeptSeconds = 1;
constexpr double kToneSeconds = 0.3;
constexpr double kWordlessSeconds = 1.5;

constexpr double kBlockSeconds = 0.0025;
constexpr int kBlocksToSettle = 40;
constexpr float kSilentShare = 0.01F;  // Of the usual power.
constexpr float kLeastPower = 1e-8F;
constexpr int kLeastSilentBlocks = 2;
// A codec rings on for less than this after the sound's end.
constexpr double kResumedSeconds = 0.06;

}  // namespace

SoundReader::SoundReader(int rate, int channels)
    : rate_(rate), block_(nearest(rate * kBlockSeconds)), channels_(channels, Channel(rate)) {}

void SoundReader::read(std::span<const float> samples, std::optional<double> time, Heard& heard) {
  if (time || anchors_.empty()) follow_time(time.value_or(0), heard);
  const size_t part = channels_.size() * nearest(rate_ * kPartSeconds);
  for (size_t done = 0; done < samples.size(); done += part) {
    read_part(samples.subspan(done, std::min(part, samples.size() - done)), heard);
  }
}

void SoundReader::follow_time(double time, Heard& heard) {
  if (!anchors_.empty()) {
    const double late = time - end_time();
    if (std::abs(late) <= kRoundedSeconds) return;
    if (late > kHoleSeconds && first_sound_)
      heard.gaps.push_back({Heard::Gap::Kind::hole, end_time(), late});
    if (anchors_.back().sample == count_) anchors_.pop_back();
  }
  anchors_.push_back({count_, time});
  while (anchors_.size() > 1 && anchors_[1].sample < count_ - 2 * rate_) anchors_.pop_front();
}

double SoundReader::time_at(double sample) const {
  if (anchors_.empty()) return 0;
  auto anchor = anchors_.rbegin();
  while (anchor + 1 != anchors_.rend() && static_cast<double>(anchor->sample) > sample) ++anchor;
  return anchor->time + (sample - static_cast<double>(anchor->sample)) / rate_;
}

void SoundReader::read_part(std::span<const float> samples, Heard& heard) {
  constexpr float kLoudest = 1000;
  const size_t frames = samples.size() / channels_.size();
  const auto kept = static_cast<ptrdiff_t>(rate_ * kKeptSeconds);
  std::vector<TickReader::Found> found(channels_.size());
  for (int number = 0; number < channels(); ++number) {
    std::vector<float>& recent = channels_[number].recent;
    if (std::ssize(recent) > 2 * kept) recent.erase(recent.begin(), recent.end() - kept);
    for (size_t frame = 0; frame < frames; ++frame) {
      const float sample = samples[frame * channels_.size() + number];
      recent.push_back(std::abs(sample) < kLoudest ? sample : 0);  // Also what is not a number.
    }
    const std::span<const float> fresh = std::span(recent).last(frames);
    channels_[number].ticks.read(fresh, found[number]);
    watch_for_silence(number, fresh, heard);
  }
  count_ += static_cast<int64_t>(frames);

  std::optional<TickReader::Word> leading;
  for (int number = 0; number < channels(); ++number) {
    for (const TickReader::Slip& slip : found[number].slips) {
      heard.gaps.push_back({Heard::Gap::Kind::slip, time_at(slip.place), 0, number});
    }
    for (const TickReader::Word& word : found[number].words) {
      take_word(number, word, heard);
      if (heard.times.back().leads) leading = word;
    }
  }
  if (leading) take_mix(*leading, heard);
}

void SoundReader::watch_for_silence(int number, std::span<const float> samples, Heard& heard) {
  Channel& channel = channels_[number];
  int filled = static_cast<int>(count_ % block_);
  for (size_t i = 0; i < samples.size(); ++i) {
    channel.block_squares += samples[i] * samples[i];
    if (++filled < block_) continue;
    filled = 0;
    end_block(number, time_at(static_cast<double>(count_ + static_cast<int64_t>(i) + 1 - block_)),
              heard);
  }
}

void SoundReader::end_block(int number, double time, Heard& heard) {
  constexpr float kFollowing = 0.05F;
  Channel& channel = channels_[number];
  const float power = std::exchange(channel.block_squares, 0) / block_;
  const bool settled = channel.sounding_blocks >= kBlocksToSettle;
  if (power < std::max(kLeastPower / 100, kSilentShare * channel.usual_power) ||
      (!settled && power < kLeastPower)) {
    if (!settled) {
      channel.sounding_blocks = 0;
      channel.usual_power = 0;
    } else {
      channel.silent_since = channel.silent_since.value_or(time);
      channel.last_silence = time;
      ++channel.silent_blocks;
    }
    return;
  }
  channel.usual_power += kFollowing * (power - channel.usual_power);
  if (!settled && ++channel.sounding_blocks == kBlocksToSettle && !first_sound_) {
    first_sound_ = time - kBlocksToSettle * kBlockSeconds;
  }
  if (!channel.silent_since || std::abs(time - channel.last_silence) < kResumedSeconds) return;
  const double since = *std::exchange(channel.silent_since, std::nullopt);
  if (const int64_t blocks = std::exchange(channel.silent_blocks, 0);
      blocks >= kLeastSilentBlocks) {
    heard.gaps.push_back({Heard::Gap::Kind::silence, since, 1.0 * blocks * block_ / rate_, number});
  }
}

void SoundReader::take_word(int number, const TickReader::Word& word, Heard& heard) {
  Channel& channel = channels_[number];
  channel.last_word = word.place;
  read_tones_at(channel, word);
  const bool leads =
      std::none_of(channels_.begin(), channels_.begin() + number, [&](const Channel& other) {
        return word.place - other.last_word < kWordlessSeconds * rate_;
      });
  heard.times.push_back({time_at(word.place), word.word.second + kWordMiddleSeconds, leads});
}

// A channel without ticks is read at the leading one's time.
void SoundReader::take_mix(const TickReader::Word& word, Heard& heard) {
  Heard::Mix mix = {time_at(word.place), word.word.level_dbfs, {}, {}};
  for (Channel& channel : channels_) {
    if (word.place - channel.last_word > kWordlessSeconds * rate_) read_tones_at(channel, word);
    mix.channels.push_back(channel.tones);
    mix.interrupted.push_back(std::abs(channel.last_silence - mix.time) < kKeptSeconds);
  }
  heard.mixes.push_back(std::move(mix));
}

void SoundReader::read_tones_at(Channel& channel, const TickReader::Word& word) const {
  const int64_t length = nearest(rate_ * kToneSeconds);
  const int64_t first =
      std::llround(word.place) - length / 2 - (count_ - std::ssize(channel.recent));
  if (first < 0 || first + length > std::ssize(channel.recent)) return;
  channel.tones = read_tones(std::span(channel.recent).subspan(first, length), rate_, word.pitch);
}

}  // namespace testsignal

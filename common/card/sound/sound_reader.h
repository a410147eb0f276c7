// Listens to every channel for the card's sound: its time, its tones, and holes in it.
#pragma once

#include "common/card/sound/tick_reader.h"
#include "common/card/sound/tones.h"

namespace testsignal {

constexpr int kMaxHeardChannels = 64;

// Times are running times, in seconds.
struct Heard {
  struct Time {
    double time;
    double source_time;  // It wraps at kSoundWrapSeconds.
    bool leads;          // It comes from the first channel that has ticks.
  };
  // One for each second of the leading channel.
  struct Mix {
    double time;
    double level_dbfs;  // As the source set it.
    std::vector<Tones> channels;
    std::vector<bool> interrupted;  // The channel has had sound, and was silent in this second.
  };
  struct Gap {
    enum class Kind { silence, hole, slip };  // A hole is in the timestamps.
    Kind kind;
    double time;
    double length = 0;
    int channel = 0;
  };

  std::vector<Time> times;
  std::vector<Mix> mixes;
  std::vector<Gap> gaps;
};

class SoundReader {
 public:
  SoundReader(int rate, int channels);

  // Interleaved samples, the first of which is at `time`; or, without it, follows the last.
  void read(std::span<const float> samples, std::optional<double> time, Heard& heard);

  int channels() const { return static_cast<int>(channels_.size()); }
  double end_time() const { return time_at(static_cast<double>(count_)); }
  // When the first sound of any channel came.
  std::optional<double> first_sound() const { return first_sound_; }
  // When a channel that had sound fell silent, if it still is.
  std::optional<double> silent_since(int channel) const { return channels_[channel].silent_since; }

 private:
  struct Channel {
    explicit Channel(int rate) : ticks(rate) {}
    TickReader ticks;
    std::vector<float> recent;
    Tones tones;
    double last_word = -1e18;  // Its place.

    float block_squares = 0;
    float usual_power = 0;
    int sounding_blocks = 0;
    int64_t silent_blocks = 0;
    std::optional<double> silent_since;
    double last_silence = -1e18;  // A time.
  };
  struct Anchor {
    int64_t sample;
    double time;
  };

  void follow_time(double time, Heard& heard);
  double time_at(double sample) const;
  void read_part(std::span<const float> samples, Heard& heard);
  void watch_for_silence(int number, std::span<const float> samples, Heard& heard);
  void end_block(int number, double time, Heard& heard);
  void take_word(int number, const TickReader::Word& word, Heard& heard);
  void take_mix(const TickReader::Word& word, Heard& heard);
  void read_tones_at(Channel& channel, const TickReader::Word& word) const;

  int rate_;
  int block_;
  std::vector<Channel> channels_;
  int64_t count_ = 0;
  std::deque<Anchor> anchors_;
  std::optional<double> first_sound_;
};

}  // namespace testsignal

// The card's sound as figures. docs/card-format.md defines it; recordings hold it, so nothing here
// may change for version 1.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace testsignal {

// Each channel has a tone of its own, and none is at another's octave. The fourth is low enough for
// the LFE channel of 5.1 and 7.1.
constexpr std::array<int, 16> kChannelToneHz = {500, 300, 700, 50,  420, 620, 380, 580,
                                                220, 340, 460, 540, 660, 260, 740, 780};
constexpr int kLowChannel = 3;
// The tone's octave, which makes its rise steeper than its fall, and so shows its polarity.
constexpr double kOctaveShare = 0.125;

// At the start of each second the pip takes the tone's place, but for the low channel's.
constexpr int kPipHz = 1000;
constexpr double kPipSeconds = 0.08;
constexpr double kPipEdgeSeconds = 0.005;

// Soft ticks of two pitches spell a word in each second.
constexpr int kTicks = 23;
constexpr double kFirstTickSeconds = 0.1;  // To its middle.
constexpr double kTickPeriodSeconds = 0.04;
constexpr double kTickSeconds = 0.016;
constexpr std::array<int, 2> kTickHz = {2400, 3200};
constexpr double kTickShare = 0.0625;

constexpr int kSoundWrapSeconds = 256;
constexpr double kSoundLevelStepDb = 0.5;
constexpr double kLowestSoundLevelDb = -60;
constexpr double kHighestSoundLevelDb = -1;

constexpr int kMinSoundRate = 8000;
constexpr int kMaxSoundRate = 384000;

struct SoundWord {
  int second = 0;  // Below kSoundWrapSeconds.
  double level_dbfs = -18;
};

// The first tick is the highest of kTicks bits. The level is rounded to its step.
uint32_t encode_sound_word(const SoundWord& word);
std::optional<SoundWord> decode_sound_word(uint32_t bits);

}  // namespace testsignal

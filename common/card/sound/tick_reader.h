// Finds the ticks in one channel, and reads the words that they spell.
#pragma once

#include <complex>
#include <deque>
#include <span>
#include <vector>

#include "common/card/sound/sound_code.h"

namespace testsignal {

// Places are in samples since the reader was made.
class TickReader {
 public:
  struct Word {
    SoundWord word;
    double place;  // Of the middle tick.
    double pitch;  // 1 unless the sound was played faster or slower.
  };
  // Samples were lost or added.
  struct Slip {
    double place;
  };
  struct Found {
    std::vector<Word> words;
    std::vector<Slip> slips;
  };

  explicit TickReader(int rate);

  void read(std::span<const float> samples, Found& found);

 private:
  struct Hop {
    std::array<std::complex<float>, 2> carriers;
    float energy;  // Of both.
  };
  struct Tick {
    double place;
    int bit;
    double pitch;
  };

  void add_hop(const float* window, Found& found);
  std::optional<Tick> tick_in_middle() const;
  void look_for_word(Found& found);
  void look_for_slip(Found& found) const;

  int rate_;
  int hop_;
  int window_;
  std::vector<float> taps_;  // For each sample of the window: both carriers' cosine and sine.
  std::vector<float> pending_;
  int64_t hops_done_ = 0;
  float power_ = 0;  // Of all the sound, lately.
  std::deque<Hop> hops_;
  std::deque<Tick> ticks_;
  std::optional<Word> last_word_;
};

// Where in its second a word's middle tick is.
constexpr double kWordMiddleSeconds = kFirstTickSeconds + (kTicks - 1) * kTickPeriodSeconds / 2;

}  // namespace testsignal

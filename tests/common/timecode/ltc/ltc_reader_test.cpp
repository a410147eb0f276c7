// Noise and damage never give a wrong timecode. TESTSIGNAL_FULL=1 tries a million words.

#include "common/timecode/ltc/ltc_reader.h"

#include <algorithm>
#include <random>

#include "common/text.h"
#include "common/timecode/ltc/ltc_signal.h"
#include "tests/support/check.h"

using namespace testsignal;

namespace {

constexpr int kSampleRate = 24000;
constexpr int kWordsInTake = 100;
constexpr FrameRate kRates[] = {{24000, 1001}, {24, 1}, {25, 1}, {30000, 1001}, {30, 1}};

enum class Damage { only_noise, hiss, clicks, dropouts, turned_bits, one_bit, two_bits, count };

// A hundred words from anywhere in the day.
class Take {
 public:
  explicit Take(unsigned seed)
      : random_(seed),
        rate_(kRates[pick(std::size(kRates))]),
        start_(timecode_at(pick(1 << 22), rate_, rate_.has_drop_frame() && pick(2) == 1)),
        user_bits_(random_()),
        signal_(start_, rate_, user_bits_, kSampleRate),
        wave_(signal_.first_sample(kWordsInTake)) {
    signal_.render(0, wave_);
  }

  void damage(Damage kind) {
    if (kind == Damage::only_noise) std::fill(wave_.begin(), wave_.end(), 0);
    if (kind == Damage::only_noise || kind == Damage::hiss)
      return add_noise(0.4 + pick(60) / 100.0);
    const int odds = 1 + pick(3);  // From every word to one in three.
    for (int word = 0; word < kWordsInTake; ++word) {
      if (pick(odds) == 0) damage_word(kind, word);
    }
    for (size_t i = 0, sign = 0; i < wave_.size(); ++i) {
      sign ^= turns_[i];
      if (sign != 0) wave_[i] = -wave_[i];
    }
  }

  // Gives the number of words read. To the reader, a sample rate that is not the tape's is a speed.
  size_t read_and_check(Damage kind, double speed) const {
    LtcReader reader(static_cast<int>(kSampleRate * std::abs(speed)), 1);
    std::vector<float> samples(wave_.begin(), wave_.end());
    if (speed < 0) std::reverse(samples.begin(), samples.end());
    std::vector<LtcWord> words = reader.read(samples);
    for (const LtcWord& word : reader.finish()) words.push_back(word);
    for (LtcWord& word : words) {
      CHECK_EQUAL(word.reverse, speed < 0);
      if (word.reverse)
        word.start = static_cast<double>(samples.size()) - 1 - word.start - word.length;
      const uint64_t frame = signal_.frame_at(std::lrint(word.start + word.length / 2));
      CHECK_EQUAL(to_string(word.timecode), to_string(advance(start_, frame, rate_)));
      CHECK_NEAR(word.start + 0.5, signal_.first_sample(frame), 6);
      // The other kinds can leave a flawless word with other user bits.
      if (kind == Damage::hiss) CHECK_EQUAL(word.user_bits.value_or(user_bits_), user_bits_);
    }
    return words.size();
  }

 private:
  int pick(size_t choices) { return static_cast<int>(random_() % choices); }

  // The sum of four bytes is near enough to normal, and far quicker.
  void add_noise(double deviation) {
    for (double& sample : wave_) {
      const uint32_t bits = random_();
      const int sum = (bits & 255) + (bits >> 8 & 255) + (bits >> 16 & 255) + (bits >> 24);
      sample += (sum - 510) / 147.8 * deviation;
    }
  }

  void damage_word(Damage kind, int word) {
    const double half_bit = kSampleRate * 1.0 * rate_.denominator / rate_.numerator / kLtcHalfBits;
    const auto place = [&](int half_bits) {
      const auto sample = std::lrint((word * kLtcHalfBits + half_bits) * half_bit);
      return std::min<size_t>(sample, wave_.size() - 1);
    };
    const int at = pick(kLtcHalfBits);
    if (kind == Damage::clicks || kind == Damage::dropouts) {
      const size_t end = place(at + 1 + pick(kind == Damage::clicks ? 3 : 40));
      std::fill(&wave_[place(at)], &wave_[end], kind == Damage::clicks ? pick(9) - 4 : 0);
    } else if (kind == Damage::turned_bits) {
      turns_[place(at)] ^= 1;
      turns_[place(at + 1 + pick(8))] ^= 1;
    } else {
      // Turning the signal over from the middle of a bit leaves perfect LTC with that bit changed.
      turns_[place(2 * pick(kLtcDataBits) + 1)] ^= 1;
      if (kind == Damage::two_bits) turns_[place(2 * pick(kLtcDataBits) + 1)] ^= 1;
    }
  }

  std::mt19937 random_;
  FrameRate rate_;
  Timecode start_;
  uint32_t user_bits_;
  LtcSignal signal_;
  std::vector<double> wave_;
  std::vector<uint8_t> turns_ = std::vector<uint8_t>(wave_.size());
};

// The takes have each of the speeds in turn. At least one word in `share` must be read.
void try_damage(int takes, std::span<const double> speeds, unsigned share) {
  for (int kind = 0; kind < static_cast<int>(Damage::count); ++kind) {
    size_t words = 0;
    for (int number = 0; number < takes; ++number) {
      test::set_context(text("damage %d, take %d", kind, number));
      Take take(kind * 100000 + number);
      take.damage(static_cast<Damage>(kind));
      words += take.read_and_check(static_cast<Damage>(kind), speeds[number % speeds.size()]);
    }
    g_print("damage %d: %zu of %d words read\n", kind, words, takes * kWordsInTake);
    CHECK(kind == 0 ? words == 0 : words > takes * kWordsInTake / share);
  }
}

}  // namespace

TEST(ltc_noise_and_damage_give_no_wrong_timecode) {
  try_damage(test::run_length(30, 1430), std::array{1.0}, 4);
}

TEST(ltc_damage_gives_no_wrong_timecode_backwards_or_off_speed) {
  try_damage(test::run_length(18, 1430), std::array{-1.0, 0.35, -0.5, 2.0, -3.0, 7.0}, 5);
}

// In these takes a wrong word lies next to a gap at the turn of a second, and fits another count.
TEST(ltc_damage_does_not_pass_for_another_count) {
  for (const auto& [kind, number, speed] :
       {std::tuple{Damage::hiss, 304, 1.0}, {Damage::clicks, 670, -3.0}}) {
    Take take(static_cast<int>(kind) * 100000 + number);
    take.damage(kind);
    CHECK(take.read_and_check(kind, speed) > 10);
  }
}

TEST(ltc_user_bits_may_change_with_every_word) {
  std::vector<double> wave(kSampleRate);
  for (uint32_t word = 0; word < 25; ++word) {
    LtcSignal({}, {25, 1}, word * 0x01010101, kSampleRate)
        .render(word * 960, std::span(wave).subspan(word * 960, 960));
  }
  const std::vector<LtcWord> words =
      LtcReader(kSampleRate, 1).read(std::vector<float>(wave.begin(), wave.end()));
  CHECK_EQUAL(words.size(), 24);
  for (const LtcWord& word : words) {
    CHECK_EQUAL(word.user_bits.value_or(1), word.timecode.frames * 0x01010101);
  }
}

// At 25 frames a second the flag means nothing, so a count to 25 would explain these words.
TEST(ltc_damaged_drop_frame_flag_is_not_believed) {
  std::vector<double> wave(kSampleRate / 2);
  LtcSignal({1, 0, 0, 0, true}, {30000, 1001}, 0, kSampleRate).render(0, wave);
  const int middle_of_bit_10 = std::lround((2 + 10.5 / kLtcBits) * kSampleRate * 1001 / 30000);
  std::transform(wave.begin() + middle_of_bit_10, wave.end(), wave.begin() + middle_of_bit_10,
                 std::negate());
  const std::vector<LtcWord> words =
      LtcReader(kSampleRate, 1).read(std::vector<float>(wave.begin(), wave.end()));
  CHECK(words.size() >= 11);
  for (const LtcWord& word : words) CHECK(word.timecode.drop_frame);
}

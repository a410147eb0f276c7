// Cadences by formula: frame k shows instant floor(k x ratio + phase).

#include "common/card/verdict/time/cadence.h"

#include <random>

#include "common/text.h"
#include "tests/support/check.h"

using namespace testsignal;
using namespace testsignal::test;

namespace {

constexpr Fraction kRates[] = {{24000, 1001}, {24, 1},  {25, 1}, {30000, 1001},
                               {30, 1},       {48, 1},  {50, 1}, {60000, 1001},
                               {60, 1},       {120, 1}, {15, 1}};

std::vector<int64_t> converted(Fraction from, Fraction to, double phase, int frames) {
  std::vector<int64_t> instants(frames);
  for (int k = 0; k < frames; ++k)
    instants[k] = static_cast<int64_t>(k * from.value() / to.value() + phase + 1e-9);
  return instants;
}

struct Result {
  CadenceFindings found;
  Tally late;
};

// The timestamps are rounded to milliseconds, as Matroska has them.
Result judged(Fraction from, Fraction to, const std::vector<int64_t>& instants) {
  CardDescription card;
  card.frame_rate = from;
  Cadence cadence(card);
  LipSync sync;
  for (size_t k = 0; k < instants.size(); ++k) {
    const Showing shows = {instants[k], static_cast<double>(instants[k])};
    cadence.add({std::round(1000.0 * k / to.value()) / 1000, shows}, {to.value(), false, 0.3, 2},
                sync);
  }
  cadence.finish(sync);
  return {cadence.findings(), cadence.order().late};
}

void for_each_pair(const std::function<void(Fraction, Fraction, double)>& test) {
  std::mt19937 random(32);
  for (const Fraction from : kRates) {
    for (const Fraction to : kRates) {
      const double phase = std::uniform_real_distribution(0.0, 1000.0)(random);
      set_context(text("%g to %g at phase %g", from.value(), to.value(), phase));
      test(from, to, phase);
    }
  }
}

}  // namespace

TEST(every_pair_of_rates_has_a_right_cadence) {
  for_each_pair([](Fraction from, Fraction to, double phase) {
    const auto [found, late] = judged(from, to, converted(from, to, phase, 2200));
    CHECK_EQUAL(found.dropped.count + found.repeated.count + found.off_speed.count + late.count, 0);
    CHECK_EQUAL(found.halved.count + found.frozen.count + found.jumps_back.count, 0);
  });
}

TEST(lost_and_added_frames_are_found_in_every_cadence) {
  for_each_pair([](Fraction from, Fraction to, double phase) {
    // Two frames of the slower rate, since a conversion may itself round by one.
    const int count = 2 * static_cast<int>(std::ceil(to.value() / from.value() - 0.01));
    std::vector<int64_t> instants = converted(from, to, phase, 200);
    instants.erase(instants.begin() + 100, instants.begin() + 100 + count);
    const CadenceFindings lost = judged(from, to, instants).found;
    CHECK(lost.dropped.count > 0 && lost.repeated.count == 0);
    CHECK_NEAR(lost.dropped.first_time, 100 / to.value(), 0.2);

    instants = converted(from, to, phase, 200);
    instants.insert(instants.begin() + 100, count, instants[100]);
    const CadenceFindings added = judged(from, to, instants).found;
    CHECK(added.repeated.count > 0 && added.dropped.count == 0);
  });
}

TEST(at_one_rate_every_frame_is_accounted_for) {
  constexpr Fraction kRate = {30000, 1001};
  std::vector<int64_t> instants = converted(kRate, kRate, 0, 300);
  instants.erase(instants.begin() + 250, instants.begin() + 257);
  std::swap(instants[200], instants[203]);
  instants.insert(instants.begin() + 150, 3, instants[150]);
  instants.erase(instants.begin() + 1);
  const auto [found, late] = judged(kRate, kRate, instants);
  CHECK_EQUAL(found.dropped.count, 8);
  CHECK_EQUAL(found.repeated.count, 3);
  CHECK_EQUAL(late.count, 3);
}

TEST(a_rate_that_was_only_relabelled_is_a_speed_and_no_repeat) {
  const CadenceFindings found =
      judged({30, 1}, {30000, 1001}, converted({30, 1}, {30, 1}, 0, 1500)).found;
  CHECK_EQUAL(found.off_speed.count, 1);
  CHECK_EQUAL(found.dropped.count + found.repeated.count, 0);
  CHECK_NEAR(found.offsets.slope(), 1000.0 / 1001 - 1, 1e-6);
}

TEST(frames_that_are_missing_from_a_stream_without_a_rate_are_counted) {
  CardDescription card;
  Cadence cadence(card);
  LipSync sync;
  for (int64_t instant = 0; instant <= 98; ++instant) {
    if (instant % 7 == 2 || instant % 7 == 5) continue;
    cadence.add({static_cast<double>(instant) / 25, Showing{instant}}, {0, false, 0.3, 2}, sync);
  }
  cadence.finish(sync);
  CHECK_EQUAL(cadence.findings().dropped.count, 28);
}

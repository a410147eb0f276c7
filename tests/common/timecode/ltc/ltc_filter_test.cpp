#include "common/timecode/ltc/ltc_filter.h"

#include <numeric>

#include "tests/support/kernel.h"

using namespace testsignal;

KERNEL(slice_ltc) {
  const int chunks = trial.size(1, 12, 30);
  const LtcBand band = {trial.pick({3, 0, 1}), trial.pick({72, 12, 5})};
  const int count = chunks * kLtcChunk;
  const std::vector<float> samples = trial.values<float>(count + 2 * band.delay + 1, -1, 1);
  std::vector<double> sums(samples.size());
  std::inclusive_scan(samples.begin(), samples.end(), sums.begin(), std::plus(), 0.0);

  std::array<LtcEnvelope, 2> envelopes = {{{0.1F}, {0.1F}}};
  std::vector<float> fast(count), plain(count);
  std::vector<LtcChunk> fast_chunks(chunks), plain_chunks(chunks);
  trial.run(
      count, [&] { slice_ltc(sums.data(), band, envelopes[0], fast.data(), fast_chunks); },
      [&] { slice_ltc_reference(sums.data(), band, envelopes[1], plain.data(), plain_chunks); });
  CHECK_ALL_NEAR(fast, plain, 1e-6);
  for (int chunk = 0; chunk < chunks; ++chunk) {
    CHECK_ALL_NEAR(fast_chunks[chunk].thresholds, plain_chunks[chunk].thresholds, 1e-6);
    CHECK(fast_chunks[chunk].beyond == plain_chunks[chunk].beyond);
  }
}

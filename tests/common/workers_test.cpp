#include "common/workers.h"

#include <latch>
#include <numeric>

#include "common/error.h"
#include "common/text.h"
#include "tests/support/check.h"

using namespace testsignal;
using namespace testsignal::test;

TEST(workers_do_each_row_once_as_their_number_changes) {
  Workers workers;
  for (const int rows : {0, 1, 15, 16, 17, 100, 1080}) {
    for (const unsigned threads : {3, 1, 0, 7, 2}) {
      set_context(text("%d rows on %u threads", rows, threads));
      std::vector<int> done(rows);
      std::vector<int> starts(Workers::bands(threads, rows, 16), -1);
      workers.in_bands(threads, rows, 16, [&](const Workers::Band& band) {
        starts.at(band.index) = band.first;
        for (int y = band.first; y < band.end; ++y) ++done.at(y);
      });
      CHECK(done == std::vector<int>(rows, 1));
      for (const int start : starts) CHECK_EQUAL(start % 16, 0);
    }
  }
}

TEST(workers_run_at_once_and_pass_on_the_topmost_error) {
  Workers workers;
  std::latch together(4);
  const auto work = [&](const Workers::Band& band) {
    together.arrive_and_wait();
    if (band.index >= 2) throw Error(Error::Cause::format, text("row %d", band.first));
  };
  CHECK_EQUAL(error_from([&] { workers.in_bands(4, 40, 1, work); }), "row 20");
  CHECK_EQUAL(error_from([&] { workers.in_bands(4, 40, 1, [](const Workers::Band&) {}); }), "");
}

TEST(a_team_gives_results_in_order_and_works_alone_within_a_task) {
  Workers workers;
  for (const Team& team : {Team(), Team(workers, 1), Team(workers, 3)}) {
    const std::vector<int> sums = team.map(50, [&](int task) {
      const std::vector<int> numbers = team.map(task + 1, [](int number) { return number; });
      return std::accumulate(numbers.begin(), numbers.end(), 0);
    });
    CHECK_EQUAL(sums.size(), size_t{50});
    for (int task = 0; task < 50; ++task) CHECK_EQUAL(sums[task], task * (task + 1) / 2);
  }
}

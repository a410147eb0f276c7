#include "tests/support/kernel.h"

#include <algorithm>
#include <ctime>
#include <map>

#include "common/text.h"

namespace testsignal::test {
namespace {

std::map<std::string, KernelBody>& kernels() {
  static std::map<std::string, KernelBody> all;
  return all;
}

double thread_ns() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) * 1e9 + static_cast<double>(now.tv_nsec);
}

// The best of several batches, each long enough for the clock's own cost to drop out.
double best_ns(const Trial::Call& call) {
  constexpr double kBatchNs = 1e6;
  constexpr int kBatches = 9;
  const auto batch_ns = [&](int calls) {
    const double start = thread_ns();
    for (int i = 0; i < calls; ++i) call();
    return thread_ns() - start;
  };
  call();
  int calls = 1;
  while (batch_ns(calls) < kBatchNs) calls *= 2;
  double best = HUGE_VAL;
  for (int batch = 0; batch < kBatches; ++batch) best = std::min(best, batch_ns(calls));
  return best / calls;
}

std::string table_row(const std::string& name, KernelBody body) {
  std::string row = "| `" + name + "` |";
  std::vector<Trial::Timing> others;
  for_each_simd_target([&] {
    try {
      Trial trial(0, true);
      body(trial);
    } catch (const Trial::Timed& timed) {
      row += text(" %.3f |", timed.kernel.ns_per_sample);
      if (others.empty()) others = timed.others;
    }
  });
  for (const auto& [way, ns] : others) {
    row += way.empty() ? text(" %.2f |", ns) : text(" %s: %.3f.", way.c_str(), ns);
  }
  return row + " |";
}

}  // namespace

int Trial::size(int least, int most, int usual) {
  if (timing_) return usual;
  if (turn_ < 2) return turn_ == 0 ? least : most;
  // The ends of rows are where kernels go wrong, so short ones come up more often.
  return value<int>(least, random_() % 3 == 0 ? std::min(most, least + 32) : most);
}

CodeRows Trial::rows(int count, int width, bool wide,
                     const std::function<int(int x, int y)>& code_at) {
  CodeRows made;
  for (int y = 0; y < count; ++y) {
    const WritableCodeRow row =
        wide ? WritableCodeRow{nullptr, made.words.emplace_back(width).data(), width}
             : WritableCodeRow{made.bytes.emplace_back(width).data(), nullptr, width};
    for (int x = 0; x < width; ++x) row.set(x, code_at(x, y));
    made.rows.push_back({row.narrow, row.wide, width});
  }
  return made;
}

CodeRows Trial::rows(int count, int width, int top) {
  return rows(count, width, top > UINT8_MAX, [&](int, int) { return value<int>(0, top); });
}

void Trial::run(size_t samples, const Call& kernel, const Call& reference) {
  has_run_ = true;
  if (!timing_) {
    kernel();
    reference();
    return;
  }
  const auto timed = [&](const std::string& way, const Call& call) {
    return Timing{way, best_ns(call) / static_cast<double>(samples)};
  };
  Timed result = {timed("", kernel), {timed("", reference)}};
  for (const auto& [way, call] : rivals_) result.others.push_back(timed(way, call));
  throw result;  // NOLINT: a named result is clearer
}

bool add_kernel(const char* name, KernelBody body) { return kernels().emplace(name, body).second; }

void check_kernel(KernelBody body) {
  for_each_simd_target([body] {
    for (int turn = 0; turn < run_length(200, 5000); ++turn) {
      set_context(text("turn %d", turn));
      Trial trial(turn, false);
      body(trial);
      CHECK(trial.has_run());
    }
  });
}

void time_kernels(std::span<char*> names) {
  std::string head = "| Kernel, ns a sample |";
  std::string rule = "|---|";
  for_each_simd_target([&] {
    head += text(" %s |", simd_target());
    rule += "--:|";
  });
  g_print("%s Reference | Other ways |\n%s--:|---|\n", head.c_str(), rule.c_str());
  for (const auto& [name, body] : kernels()) {
    if (names.empty() || std::find(names.begin(), names.end(), name) != names.end()) {
      g_print("%s\n", table_row(name, body).c_str());
    }
  }
}

}  // namespace testsignal::test

// One harness for every Highway kernel. It checks the kernel against its reference, on seeded
// random input and on each instruction set that the machine has, and `./dev bench kernel` times it.
//
//   KERNEL(halve) {
//     const int width = trial.size(1, 200, 1920);
//     const std::vector<float> in = trial.values<float>(width, -1, 1);
//     std::vector<float> fast(width), plain(width);
//     trial.run(width, [&] { halve(in, fast); }, [&] { halve_reference(in, plain); });
//     CHECK_ALL_NEAR(fast, plain, 0);
//   }
#pragma once

#include <random>
#include <span>
#include <vector>

#include "common/video/code_row.h"
#include "tests/support/check.h"

namespace testsignal::test {

// Rows of codes, which this owns. Each has an allocation of its own, so a sanitizer sees overruns.
struct CodeRows {
  std::vector<std::vector<uint8_t>> bytes;
  std::vector<std::vector<uint16_t>> words;
  std::vector<CodeRow> rows;
};

// One run of a KERNEL's body. For timing, size() and pick() give the usual case.
class Trial {
 public:
  using Call = std::function<void()>;
  struct Timing {
    std::string way;
    double ns_per_sample;
  };
  struct Timed {  // Thrown by run() to leave the body, since repeats spoil the results.
    Timing kernel;
    std::vector<Timing> others;
  };

  Trial(int turn, bool timing) : random_(turn), turn_(turn), timing_(timing) {}

  // From `least` to `most`; the first two turns have those.
  int size(int least, int most, int usual);
  // The first is the usual one.
  template <class T>
  T pick(std::initializer_list<T> choices) {
    return std::data(choices)[timing_ ? 0 : random_() % choices.size()];
  }
  template <class T>
  T value(double low, double high) {
    if constexpr (std::is_integral_v<T>) {
      return static_cast<T>(std::uniform_int_distribution(static_cast<int64_t>(low),
                                                          static_cast<int64_t>(high))(random_));
    } else {
      return static_cast<T>(std::uniform_real_distribution(low, high)(random_));
    }
  }
  template <class T>
  std::vector<T> values(size_t count, double low, double high) {
    std::vector<T> all(count);
    for (T& one : all) one = value<T>(low, high);
    return all;
  }
  CodeRows rows(int count, int width, bool wide, const std::function<int(int x, int y)>& code_at);
  // Noise from 0 to `top`, in words if that is above 255.
  CodeRows rows(int count, int width, int top);

  // Another way to do the work, which is only timed. Call it before run().
  void rival(const std::string& way, const Call& call) { rivals_.emplace_back(way, call); }
  // Calls each once, or times them. They work on `samples` samples.
  void run(size_t samples, const Call& kernel, const Call& reference);
  bool has_run() const { return has_run_; }

 private:
  std::mt19937 random_;
  int turn_;
  bool timing_;
  bool has_run_ = false;
  std::vector<std::pair<std::string, Call>> rivals_;
};

using KernelBody = void (*)(Trial&);
bool add_kernel(const char* name, KernelBody body);
void check_kernel(KernelBody body);
// Prints a Markdown table. No `names` stands for all.
void time_kernels(std::span<char*> names);

template <class Actual, class Expected>
void check_all_near(const Actual& actual, const Expected& expected, double tolerance,
                    const char* name, const char* file, int line) {
  if (actual.size() != expected.size()) {
    fail_at(file, line,
            name + (" has " + shown(actual.size())) + " values, not " + shown(expected.size()));
  }
  for (size_t i = 0; i < actual.size(); ++i) {
    if (std::abs(static_cast<double>(actual[i]) - expected[i]) <= tolerance) continue;
    fail_at(file, line,
            name + ("[" + shown(i)) + "] is " + shown(actual[i]) + ", not " + shown(expected[i]));
  }
}

}  // namespace testsignal::test

// Its test is named kernel_NAME.
#define KERNEL(name)                                                                   \
  static void try_##name(::testsignal::test::Trial& trial);                            \
  static const bool listed_##name = ::testsignal::test::add_kernel(#name, try_##name); \
  TEST(kernel_##name) { ::testsignal::test::check_kernel(try_##name); }                \
  static void try_##name(::testsignal::test::Trial& trial)

#define CHECK_ALL_NEAR(actual, expected, tolerance) \
  ::testsignal::test::check_all_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

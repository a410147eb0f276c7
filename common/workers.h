// Threads that share a picture's rows.
#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace testsignal {

constexpr unsigned kMaxThreads = 256;

// Its threads start when first needed, and sleep between calls. One thread at a time may call it.
class Workers {
 public:
  // The rows from `first` up to `end`. `index` is below bands(), for a band's own scratch or tally.
  struct Band {
    int index;
    int first;
    int end;
  };
  using Work = std::function<void(const Band&)>;

  Workers() = default;
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  // `threads` is an n-threads property: 0 stands for one on each core.
  static int bands(unsigned threads, int rows, int grain);

  // Does `work` on each band at once, the first on this thread, and waits for all. Bands start at
  // multiples of `grain`. If any throws, so does this, with what the topmost one threw.
  void in_bands(unsigned threads, int rows, int grain, const Work& work);

 private:
  void serve(int index, uint64_t served);
  void do_band(int index) noexcept;

  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable started_, finished_;
  uint64_t round_ = 0;
  int busy_ = 0;
  bool stopping_ = false;

  // The round's.
  const Work* work_ = nullptr;
  std::vector<Band> bands_;
  std::vector<std::exception_ptr> errors_;
};

}  // namespace testsignal

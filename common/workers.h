// Threads that share a picture's rows.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace testsignal {

constexpr unsigned kMaxThreads = 256;

// Its threads start when first needed, and sleep when no call has come for a moment. One thread at
// a time may call it; a call from within the work is done as one band.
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
  std::atomic<uint64_t> round_ = 0;  // These two change under the lock, and are watched without it.
  std::atomic<int> busy_ = 0;
  bool stopping_ = false;

  // The round's.
  const Work* work_ = nullptr;
  std::vector<Band> bands_;
  std::vector<std::exception_ptr> errors_;
};

// Workers, and how many of them an n-threads property allows. By default, only the calling thread.
class Team {
 public:
  Team() = default;
  Team(Workers& workers, unsigned threads) : workers_(&workers), threads_(threads) {}

  // As Workers has them.
  int bands(int rows, int grain) const { return Workers::bands(threads_, rows, grain); }
  void in_bands(int rows, int grain, const Workers::Work& work) const;
  // For tasks of unequal length: each thread takes the next one when it is free.
  void each(int tasks, const std::function<void(int task)>& work) const;

  // What `work` gives for each task, in their order.
  template <class Work>
  auto map(int tasks, const Work& work) const {
    using Result = decltype(work(0));
    static_assert(!std::is_same_v<Result, bool>, "threads cannot share a vector of bits");
    std::vector<Result> results(tasks);
    each(tasks, [&](int task) { results[task] = work(task); });
    return results;
  }

 private:
  Workers* workers_ = nullptr;
  unsigned threads_ = 1;
};

}  // namespace testsignal

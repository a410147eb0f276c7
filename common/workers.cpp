#include "common/workers.h"

#include <glib.h>

#include <algorithm>
#include <chrono>

namespace testsignal {
namespace {

int grains_in(int rows, int grain) { return rows > 0 ? (rows - 1) / grain + 1 : 0; }

thread_local bool in_band = false;

// A frame's calls come close together, and to wake a thread takes as long as the shorter ones last.
template <class Condition>
void watch_briefly(const Condition& holds) {
  constexpr std::chrono::microseconds kMoment(300);
  const auto end = std::chrono::steady_clock::now() + kMoment;
  while (!holds() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

}  // namespace

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

int Workers::bands(unsigned threads, int rows, int grain) {
  static const unsigned cores = g_get_num_processors();
  const auto wanted = static_cast<int>(std::min(threads > 0 ? threads : cores, kMaxThreads));
  return std::min(wanted, grains_in(rows, grain));
}

void Workers::in_bands(unsigned threads, int rows, int grain, const Work& work) {
  const int count = bands(threads, rows, grain);
  if (count == 0) return;
  if (count == 1 || in_band) return work({0, 0, rows});

  std::unique_lock lock(mutex_);
  for (auto index = static_cast<int>(threads_.size()) + 1; index < count; ++index) {
    threads_.emplace_back(&Workers::serve, this, index, round_.load());
  }
  const int64_t grains = grains_in(rows, grain);
  const auto edge = [&](int index) {
    return static_cast<int>(std::min<int64_t>(grains * index / count * grain, rows));
  };
  bands_.clear();
  for (int index = 0; index < count; ++index)
    bands_.push_back({index, edge(index), edge(index + 1)});
  errors_.assign(count, nullptr);
  work_ = &work;
  busy_ = count - 1;
  ++round_;
  lock.unlock();
  started_.notify_all();

  do_band(0);
  const auto finished = [this] { return busy_ == 0; };
  watch_briefly(finished);
  lock.lock();
  finished_.wait(lock, finished);
  for (const std::exception_ptr& error : errors_) {
    if (error) std::rethrow_exception(error);
  }
}

void Workers::serve(int index, uint64_t served) {
  while (true) {
    std::unique_lock lock(mutex_);
    started_.wait(lock, [&] { return stopping_ || round_ != served; });
    if (stopping_) return;
    served = round_;
    if (index >= static_cast<int>(bands_.size())) continue;
    lock.unlock();
    do_band(index);
    lock.lock();
    const bool last = --busy_ == 0;
    lock.unlock();
    if (last) finished_.notify_one();
    watch_briefly([&] { return round_ != served; });
  }
}

void Workers::do_band(int index) noexcept {
  in_band = true;
  try {
    (*work_)(bands_[index]);
  } catch (...) {
    errors_[index] = std::current_exception();
  }
  in_band = false;
}

void Team::in_bands(int rows, int grain, const Workers::Work& work) const {
  if (workers_ != nullptr) return workers_->in_bands(threads_, rows, grain, work);
  if (rows > 0) work({0, 0, rows});
}

void Team::each(int tasks, const std::function<void(int task)>& work) const {
  std::atomic<int> next = 0;
  in_bands(tasks, 1, [&](const Workers::Band&) {
    for (int task = next++; task < tasks; task = next++) work(task);
  });
}

}  // namespace testsignal

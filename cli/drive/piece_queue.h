// Hands pieces from the threads that make them to the one that uses them.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <optional>

#include "cli/drive/piece.h"

namespace testsignal::cli {

class PieceQueue {
 public:
  // It always has room for one piece.
  explicit PieceQueue(size_t most_bytes) : most_bytes_(most_bytes) {}

  // Waits for room. False once the queue is closed.
  bool push(Piece piece);
  // No more will come. pop() throws `failure` after the last piece.
  void close(const std::exception_ptr& failure = nullptr);
  // Nothing if a tenth of a second brings no piece.
  std::optional<Piece> pop();
  // Closed, and empty.
  bool is_drained();

 private:
  size_t most_bytes_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Piece> pieces_;
  size_t bytes_ = 0;
  bool closed_ = false;
  std::exception_ptr failure_;
};

}  // namespace testsignal::cli

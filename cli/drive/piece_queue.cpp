#include "cli/drive/piece_queue.h"

#include <utility>

namespace testsignal::cli {
namespace {

// Small pieces cost more than their data.
constexpr size_t kLeastBytes = 4096;

size_t bytes_of(const Piece& piece) {
  return std::max(gst_buffer_get_size(piece.buffer.get()), kLeastBytes);
}

}  // namespace

bool PieceQueue::push(Piece piece) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return closed_ || bytes_ < most_bytes_; });
  if (closed_) return false;
  bytes_ += bytes_of(piece);
  pieces_.push_back(std::move(piece));
  changed_.notify_all();
  return true;
}

void PieceQueue::close(const std::exception_ptr& failure) {
  const std::lock_guard lock(mutex_);
  if (!std::exchange(closed_, true)) failure_ = failure;
  changed_.notify_all();
}

std::optional<Piece> PieceQueue::pop() {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, std::chrono::milliseconds(100),
                    [&] { return closed_ || !pieces_.empty(); });
  if (pieces_.empty()) {
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return std::nullopt;
  }
  Piece piece = std::move(pieces_.front());
  pieces_.pop_front();
  bytes_ -= bytes_of(piece);
  changed_.notify_all();
  return piece;
}

bool PieceQueue::is_drained() {
  const std::lock_guard lock(mutex_);
  return closed_ && pieces_.empty() && !failure_;
}

}  // namespace testsignal::cli

// The terminal: progress, colour and Ctrl-C.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <thread>

namespace testsignal::cli {

// From here on, the first SIGINT or SIGTERM only asks the work to stop.
void catch_interrupts();
bool is_interrupted();
// Makes a thread that waits in a system call, such as a read from a pipe, come back from it.
void nudge(std::thread& thread);

bool wants_colour();
// To the standard error, after the command's name.
void complain(const std::string& sentence);

// One line on the standard error that is redrawn, and gone at the end. Only on a terminal.
class Progress {
 public:
  explicit Progress(std::string doing) : doing_(std::move(doing)) {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void show(double seconds, std::optional<double> total);

 private:
  std::string doing_;
  int64_t shown_us_ = 0;
};

}  // namespace testsignal::cli

#include "cli/console.h"

#include <glib.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdio>

#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

constexpr int64_t kRedrawUs = 200000;
constexpr int kNudge = SIGUSR1;

std::atomic<bool> interrupted = false;

}  // namespace

void catch_interrupts() {
  struct sigaction action = {};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = SA_RESETHAND;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  // A limit on the size of files then shows as an error of writing, as a full disk does.
  action = {};
  action.sa_handler = [](int) {};
  sigaction(SIGXFSZ, &action, nullptr);
  sigaction(kNudge, &action, nullptr);
}

bool is_interrupted() { return interrupted; }

void nudge(std::thread& thread) { pthread_kill(thread.native_handle(), kNudge); }

bool wants_colour() {
  return isatty(STDOUT_FILENO) != 0 && g_getenv("NO_COLOR") == nullptr &&
         g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

void complain(const std::string& sentence) {
  std::fprintf(stderr, "gst-testsignal: %s\n", printable(sentence).c_str());
}

Progress::~Progress() {
  if (shown_us_ != 0) std::fputs("\r\033[K", stderr);
}

void Progress::show(double seconds, std::optional<double> total) {
  static const bool is_terminal = isatty(STDERR_FILENO) != 0;
  const int64_t now_us = g_get_monotonic_time();
  if (!is_terminal || now_us - shown_us_ < kRedrawUs) return;
  shown_us_ = now_us;
  const std::string share = total ? text(", %.0f %%", std::min(100 * seconds / *total, 100.0)) : "";
  std::fprintf(stderr, "\r%s: %.0f s%s\033[K", printable(doing_).c_str(), seconds, share.c_str());
}

}  // namespace testsignal::cli

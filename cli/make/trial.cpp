#include "cli/make/trial.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <set>

#include "cli/check/check.h"
#include "cli/console.h"
#include "cli/make/make.h"
#include "cli/make/signals.h"
#include "cli/output_file.h"
#include "cli/report/wording.h"
#include "common/text.h"

namespace testsignal::cli {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLinesShown = 12;
constexpr size_t kBytesKept = 16384;
constexpr gint64 kGraceUs = 3 * G_USEC_PER_SEC;

// A folder of its own, which is gone at the end unless the user named it.
class Workshop {
 public:
  explicit Workshop(const std::string& kept) : is_kept_(!kept.empty()) {
    if (is_kept_) {
      fs::create_directories(kept);
      path = fs::absolute(kept);
      return;
    }
    std::string name = fs::path(g_get_tmp_dir()) / "gst-testsignal-XXXXXX";
    if (g_mkdtemp(name.data()) == nullptr) {
      throw Error(Error::Cause::open,
                  text("cannot make a folder in '%s': %s", g_get_tmp_dir(), g_strerror(errno)));
    }
    path = fs::absolute(name);
  }
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ~Workshop() {
    std::error_code ignored;
    if (!is_kept_) fs::remove_all(path, ignored);
  }

  fs::path path;

 private:
  bool is_kept_;
};

// Puts `stem` in the place of `mark` in each word, and gives the one file that is then named. The
// characters after the mark are part of its name, and `usual` stands in if there are none.
std::string fill(std::vector<std::string>& words, const std::string& mark, const std::string& stem,
                 const std::string& usual) {
  std::set<std::string> files;
  for (std::string& word : words) {
    for (size_t at = 0; (at = word.find(mark, at)) != std::string::npos; at += stem.size()) {
      size_t end = at + mark.size();
      while (end < word.size() && (g_ascii_isalnum(word[end]) || std::strchr("._%-", word[end])))
        ++end;
      const std::string ending = word.substr(at + mark.size(), end - at - mark.size());
      const std::string file = stem + (ending.empty() ? usual : ending);
      word.replace(at, end - at, file);
      files.insert(file);
    }
  }
  if (files.size() != 1) {
    throw Error(Error::Cause::settings,
                "the command must name one " + mark + ", as in: ffmpeg -i {in} {out}.mp4");
  }
  return *files.begin();
}

std::string last_lines(std::string output) {
  std::replace(output.begin(), output.end(), '\r', '\n');
  std::replace(output.begin(), output.end(), '\t', ' ');
  std::erase(output, '\0');
  const Owned<gchar*, g_strfreev> split(g_strsplit(output.c_str(), "\n", -1));
  std::vector<std::string> lines(split.get(), split.get() + g_strv_length(split.get()));
  std::erase(lines, "");
  if (lines.size() > kLinesShown) lines.erase(lines.begin(), lines.end() - kLinesShown);
  return lines.empty() ? "" : ". Its last lines:\n  " + joined(lines, "\n  ");
}

// Reads what is there within `wait_ms`. False if there was nothing.
bool read_some(int descriptor, int wait_ms, std::string& output) {
  pollfd waiting = {descriptor, POLLIN, 0};
  char bytes[4096];
  const ssize_t count = poll(&waiting, 1, wait_ms) > 0 ? read(descriptor, bytes, sizeof bytes) : -1;
  if (count == 0) g_usleep(wait_ms * 100UL);
  if (count <= 0) return false;
  output.append(bytes, count);
  output.erase(0, output.size() - std::min(output.size(), kBytesKept));
  return true;
}

// Runs the command with no shell and no input, and gives its last lines. Throws if it fails.
std::string run(std::vector<std::string> words) {
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(), [](auto& w) { return w.data(); });
  GPid child = 0;
  int descriptor = -1;
  GError* failure = nullptr;
  const auto flags = static_cast<GSpawnFlags>(G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD);
  const GSpawnChildSetupFunc join_outputs = [](gpointer) { dup2(STDOUT_FILENO, STDERR_FILENO); };
  if (!g_spawn_async_with_pipes(nullptr, arguments.data(), nullptr, flags, join_outputs, nullptr,
                                &child, nullptr, &descriptor, nullptr, &failure)) {
    const Owned<GError, g_error_free> error(failure);
    throw Error(
        Error::Cause::open,
        "cannot run '" + words[0] + "': " +
            (error->code == G_SPAWN_ERROR_NOENT ? "there is no such command" : error->message));
  }
  const Owned<FILE, fclose> pipe(fdopen(descriptor, "r"));

  Progress progress("Running " + words[0]);
  const gint64 start_us = g_get_monotonic_time();
  std::optional<gint64> stopped_us;
  std::string output;
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    read_some(descriptor, 100, output);
    const gint64 now_us = g_get_monotonic_time();
    progress.show(static_cast<double>(now_us - start_us) / G_USEC_PER_SEC, std::nullopt);
    if (is_interrupted() && !stopped_us) {
      kill(child, SIGTERM);
      stopped_us = now_us;
    }
    if (stopped_us && now_us - *stopped_us > kGraceUs) kill(child, SIGKILL);
  }
  // A pipe holds only so much, but a child of the command may go on writing to it.
  for (int i = 0; i < 64 && read_some(descriptor, 0, output); ++i) continue;

  if (is_interrupted()) throw Error(Error::Cause::open, "it was interrupted");
  if (WIFEXITED(status) && WEXITSTATUS(status) == 0) return last_lines(output);
  const std::string ending = WIFEXITED(status) ? text("exited with %d", WEXITSTATUS(status))
                                               : text("was ended by signal %d", WTERMSIG(status));
  throw Error(Error::Cause::open, "the command " + ending + last_lines(output));
}

}  // namespace

Verdict trial(const Options& options) {
  const Workshop workshop(options.keep);
  std::vector<std::string> words = options.command;
  Options making = options;
  making.file =
      fill(words, "{in}", workshop.path / "in", options.signal == "ltc" ? ".wav" : ".mkv");
  making.signal = options.signal.empty() ? "card" : options.signal;
  Options checking = options;
  checking.file = fill(words, "{out}", workshop.path / "out", "");
  checking.signal = signal_named(making.signal).reader;
  checking.seconds.reset();

  // Each setting is the source's if it has the property, and otherwise the analyzers'.
  const std::vector<std::string> sources = sources_of(making);
  std::erase_if(checking.settings, [&](const Setting& setting) {
    return std::any_of(sources.begin(), sources.end(), [&](const std::string& source) {
      return !settings_for(source, {setting}).empty();
    });
  });
  check_options(checking);
  check_replaceable(checking.file, options.force);
  fs::remove(checking.file);
  make(making);

  Verdict verdict;
  try {
    const std::string last = run(words);
    if (!fs::exists(checking.file) && checking.file.find('%') == std::string::npos) {
      throw Error(Error::Cause::open, "the command wrote nothing to {out}" + last);
    }
    verdict = check(checking);
  } catch (const Error& error) {
    verdict.error = error.what();
  }
  verdict.input = joined(options.command, " ");
  return verdict;
}

}  // namespace testsignal::cli

// gst-testsignal: makes a test signal, tries a chain on it, or checks a file. See docs/command.md.

#include <filesystem>

#include "cli/check/check.h"
#include "cli/console.h"
#include "cli/make/make.h"
#include "cli/make/trial.h"
#include "cli/media/av.h"
#include "cli/media/rtp_input.h"
#include "cli/output_file.h"

namespace testsignal::cli {
namespace {

constexpr int kUnmeasured = 2;
constexpr int kInterrupted = 130;

void print(const std::string& words) {
  if (std::fputs(words.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw Error(Error::Cause::write, std::string("cannot print: ") + g_strerror(errno));
  }
}

// Before the work, so that a bad path does not come to light after hours of it.
std::unique_ptr<OutputFile> open_report(const std::string& path, const Options& options,
                                        std::string_view our_mark) {
  if (path.empty()) return nullptr;
  std::error_code ignored;
  if (std::filesystem::equivalent(path, options.file, ignored)) {
    throw Error(Error::Cause::open, "'" + path + "' is the input, and cannot be a report too");
  }
  check_replaceable(path, options.force, our_mark);
  return std::make_unique<OutputFile>(path);
}

int judge(const Options& options) {
  const auto page = open_report(options.html, options, R"(content="gst-testsignal")");
  const auto junit = open_report(options.junit, options, R"(name="gst-testsignal")");
  // The readings are written as they come, so only their path is checked here.
  open_report(options.readings, options, R"({"version":1,"type":)");
  const Verdict verdict =
      options.action == Options::Action::trial ? trial(options) : check(options);

  if (options.json) {
    print(to_json(verdict));
  } else if (!verdict.signal.empty()) {
    print(to_terminal(verdict, wants_colour()));
  }
  if (!verdict.error.empty()) complain("cannot measure '" + verdict.input + "': " + verdict.error);
  if (page) page->commit(to_html(verdict));
  if (junit) junit->commit(to_junit(verdict));
  const bool was_stopped = is_interrupted() && !verdict.error.empty();
  return was_stopped ? kInterrupted : static_cast<int>(verdict.outcome());
}

int run(const Options& options) {
  if (options.action == Options::Action::help || options.action == Options::Action::version) {
    print(options.action == Options::Action::help ? kHelp
                                                  : "gst-testsignal " TESTSIGNAL_VERSION "\n");
    return 0;
  }
  av_log_set_level(g_getenv("GST_DEBUG") != nullptr ? AV_LOG_WARNING : AV_LOG_QUIET);
  start_gstreamer(options.action == Options::Action::check && describes_raw_video(options.file));
  catch_interrupts();
  if (options.action != Options::Action::make) return judge(options);
  check_settings(sources_of(options), options.settings);
  print(make(options) + '\n');
  return 0;
}

}  // namespace
}  // namespace testsignal::cli

int main(int count, char** words) {
  namespace cli = testsignal::cli;
  try {
    return cli::run(cli::parse_options({words + 1, words + count}));
  } catch (const std::exception& error) {
    cli::complain(error.what());
    return cli::is_interrupted() ? cli::kInterrupted : cli::kUnmeasured;
  }
}
